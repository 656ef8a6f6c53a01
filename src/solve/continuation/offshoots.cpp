#include "solve/continuation/offshoots.hpp"

#include "solve/continuation/stretch.hpp"

namespace overtone::solve {
namespace {

/// Numbers with no pattern that a structure could share.
Matrix patternless(const Matrix& like) {
  const auto count = static_cast<double>(like.size());
  return Vector(Vector::LinSpaced(like.size(), 1.0, count).array().square().sin())
      .reshaped(like.rows(), like.cols());
}

/// Whether the chord between two rows is the end of a branch.
using Arrival = std::function<bool(const State& from, const State& to)>;

/// Adds rows to `rows` from its last one on, but not that of the chord which `has_arrived`.
Outcome extend(Newton& newton, const Path& path, std::vector<Solution>& rows,
               const State& direction, double first_step, const Arrival& has_arrived) {
  Continuation continuation(newton, path);
  std::optional<Position> position = continuation.begin(rows.back().state, &direction);
  if (!position) return Outcome::no_convergence;
  position->length = std::min(position->length, first_step);
  Outcome outcome = Outcome::under_way;
  while (outcome == Outcome::under_way) {
    continuation.remember(position->point);
    outcome = continuation.advance(*position, [&](const Solution& row) {
      if (has_arrived(rows.back().state, row.state)) return false;
      rows.push_back(row);
      return true;
    });
  }
  return outcome;
}

bool has_broken(Outcome outcome) {
  return outcome != Outcome::reached_end && outcome != Outcome::left_at_start &&
         outcome != Outcome::cancelled && outcome != Outcome::closed;
}

/// Appends `end`, and the stops on the way to it.
void close_with(Newton& newton, const Path& path, std::vector<Solution>& rows, Solution end) {
  std::ranges::move(Stretch(newton, path, rows.back().state, end.state).stops(),
                    std::back_inserter(rows));
  rows.push_back(std::move(end));
}

/// Makes a closed loop begin and end where the parameter moves fastest, far from any fold.
void begin_between_folds(const Path& path, std::vector<Solution>& rows) {
  rows.pop_back();
  const auto value = [&](std::size_t row) { return rows[row % rows.size()].state[path.parameter]; };
  std::size_t best = 0;
  double fastest = 0.0;
  for (std::size_t row = 1; row <= rows.size(); ++row) {
    const double pace = (value(row) - value(row - 1)) * (value(row + 1) - value(row));
    if (pace <= fastest || std::ranges::count(path.stops, value(row)) > 0) continue;
    fastest = pace;
    best = row % rows.size();
  }
  std::ranges::rotate(rows, rows.begin() + static_cast<std::ptrdiff_t>(best));
  rows.push_back(Solution(rows.front()));
}

}  // namespace

std::vector<State> images_of(const Discretisation& discretisation, const State& state) {
  std::vector<State> images;
  for (int half = 0; half < 2 * discretisation.forced; ++half) {
    const double angle = std::numbers::pi * half / discretisation.forced;
    images.push_back(
        {(half % 2 == 0 ? 1.0 : -1.0) * advanced(discretisation.harmonics, state.motion, angle),
         state.scalars});
  }
  return images;
}

Discretisation lengthened(Discretisation discretisation, int periods) {
  std::vector<int> orders;
  for (int order = 0; order <= periods * discretisation.harmonics.highest(); ++order) {
    if (order % periods != 0 || discretisation.harmonics.find(order / periods))
      orders.push_back(order);
  }
  discretisation.harmonics = Harmonics(std::move(orders));
  discretisation.samples *= periods;
  discretisation.forced *= periods;
  return discretisation;
}

State in_layout(State state, const Discretisation& from, const Discretisation& to) {
  Matrix motion = Matrix::Zero(state.motion.rows(), to.harmonics.coefficients());
  for (const auto& [order, first, width] : to.harmonics) {
    if (order * from.forced % to.forced != 0) continue;
    if (const auto source = from.harmonics.find(order * from.forced / to.forced))
      motion.middleCols(first, width) = state.motion.middleCols(source->first, width);
  }
  state.motion = std::move(motion);
  state[Scalar::omega] *= static_cast<double>(from.forced) / to.forced;
  return state;
}

std::optional<State> direction_at(Newton& newton, const Equations& equations, Scalar parameter,
                                  const State& state) {
  // Along a branch the phase changes, or the amplitude, or both.
  State normal = state.zero_like();
  normal.motion = differentiate(newton.residual().harmonics(), state.motion) + 0.37 * state.motion;
  std::optional<Tangent> tangent =
      newton.tangent(equations.with(parameter, plane(normal, 0.0)), state, {.exact = true});
  return tangent ? std::optional(std::move(tangent->direction)) : std::nullopt;
}

std::vector<Solution> OffshootFollower::step_off(const State& junction, bool doubles) const {
  // The Jacobian is all but singular, so inverse iteration finds its null vector at once.
  State null = junction.zero_like();
  null.motion = patternless(junction.motion);
  for (int iteration = 0; iteration < 3; ++iteration) {
    for (const auto& [order, first, width] : newton.residual().harmonics()) {
      if (doubles && order % 2 == 0) null.motion.middleCols(first, width).setZero();
    }
    null.motion.normalize();
    if (iteration == 2) break;
    const RightSide side{null.motion, Vector::Zero(std::ssize(path.equations.unknowns))};
    null.motion = newton.solve_linearised(path.equations, junction, {&side, 1})[0].motion;
  }
  if (!null.motion.allFinite()) return {};

  const Metric metric(newton.residual(), junction, path.parameter, path.width());
  std::vector<Solution> firsts;
  // On the other side of a period doubling lies the same motion, one period of the load later.
  for (const double side : doubles ? std::vector{1.0} : std::vector{1.0, -1.0}) {
    for (const double distance : {2e-3, 1e-2, 4e-2}) {
      const State guess = junction + side * distance * junction.motion.norm() * null;
      std::optional<Solution> found =
          newton
              .solve(path.equations.with(path.parameter, plane(null, null.dot(guess))), guess,
                     {.rough_guess = true, .exact = true})
              .solution;
      if (!found || metric.coarse_length(found->state - guess) > 0.2) continue;
      firsts.push_back(std::move(*found));
      break;
    }
  }
  return firsts;
}

Offshoot OffshootFollower::leave(const Solution& junction, const Solution& first) const {
  const Discretisation& layout = newton.residual().discretisation();
  Offshoot offshoot{{junction}};
  std::vector<Solution>& rows = offshoot.rows;
  close_with(newton, path, rows, first);
  const auto [low, high] = std::minmax(path.from, path.to);
  if (first.state[path.parameter] <= low || first.state[path.parameter] >= high) return {};

  // Where the branch has broken a symmetry, it ends as the broken part passes through zero again.
  // Beyond that it would run over its own image.
  std::size_t symmetry = 0;
  const std::vector<State> images = images_of(layout, junction.state);
  const auto broken = [&](const State& state) -> Matrix {
    return state.motion - images_of(layout, state)[symmetry].motion;
  };
  for (symmetry = images.size() - 1; symmetry > 0; --symmetry) {
    if ((images[symmetry].motion - junction.state.motion).norm() < 0.1 * broken(first.state).norm())
      break;
  }
  std::optional<Solution> end;
  const auto has_arrived = [&](const State& from, const State& to) {
    const Metric metric(newton.residual(), to, path.parameter, path.width(), 1.0);
    const bool is_restored = broken(from).cwiseProduct(broken(to)).sum() < 0.0;
    for (const Solution& other : junctions) {
      for (const State& image : images_of(layout, other.state)) {
        if (is_restored ? metric.length(image - to) > 2.0 * metric.length(to - from) + 0.03
                        : symmetry > 0 || rows.size() < 4 ||
                              distance_from_chord(metric, from, to, image) > 0.1)
          continue;
        (end = other)->state = image;
        return true;
      }
    }
    return is_restored;
  };
  const State away = first.state - junction.state;
  const Outcome outcome =
      extend(newton, path, rows, away,
             Metric(newton.residual(), first.state, path.parameter, path.width()).length(away),
             has_arrived);
  if (end) {
    // Rows that are all but on the junction could lie on either side of it.
    while (rows.size() > 2 &&
           (rows.back().state.motion - end->state.motion).norm() < 1e-3 * end->state.motion.norm())
      rows.pop_back();
    close_with(newton, path, rows, std::move(*end));
  }
  if (has_broken(outcome)) offshoot.broken_at = rows.back().state[path.parameter];
  return offshoot;
}

Offshoot OffshootFollower::go_through(const Solution& seed) const {
  const std::optional<State> direction =
      direction_at(newton, path.equations, path.parameter, seed.state);
  if (!direction) return {{}, seed.state[path.parameter]};
  Offshoot offshoot{{seed}};
  std::vector<Solution>& rows = offshoot.rows;
  const double value = seed.state[path.parameter];
  const Metric metric(newton.residual(), seed.state, path.parameter, path.width(), 0.01);
  for (const double side : {1.0, -1.0}) {
    const double inward = value == path.from ? path.to - value : path.from - value;
    if ((value == path.from || value == path.to) &&
        side * (*direction)[path.parameter] * inward < 0.0)
      continue;
    const std::size_t before = rows.size();
    const Outcome outcome = extend(
        newton, path, rows, side * *direction, 0.01, [&](const State& from, const State& to) {
          return rows.size() > before + 3 &&
                 distance_from_chord(metric, from, to, seed.state) < 0.5 &&
                 Stretch(newton, path, from, to).holds(seed.state);
        });
    if (outcome == Outcome::cancelled) {
      if (metric.length(rows.back().state - seed.state) < 1e-4) rows.pop_back();
      close_with(newton, path, rows, seed);
      begin_between_folds(path, rows);
    }
    if (outcome == Outcome::cancelled || outcome == Outcome::closed) break;
    if (has_broken(outcome)) offshoot.broken_at = rows.back().state[path.parameter];
    std::ranges::reverse(rows);
  }
  return offshoot;
}

std::optional<Solution> OffshootFollower::enter_range(const Solution& seed) const {
  const double value = seed.state[path.parameter];
  const auto [low, high] = std::minmax(path.from, path.to);
  if (value >= low && value <= high) return seed;
  Path outside{path.equations, path.parameter, value < low ? 0.5 * value : 2.0 * value,
               value < low ? low : high};
  outside.most_steps = 400;
  outside.weakest_harmonic = 0.01;
  const std::optional<State> direction =
      direction_at(newton, path.equations, path.parameter, seed.state);
  for (const double side : {1.0, -1.0}) {
    std::vector<Solution> rows = {seed};
    if (direction &&
        extend(newton, outside, rows, side * *direction, 0.01,
               [](const State&, const State&) { return false; }) == Outcome::reached_end)
      return rows.back();
  }
  return std::nullopt;
}

}  // namespace overtone::solve
