#include "solve/continuation/continuation.hpp"

#include <algorithm>
#include <map>

#include "solve/continuation/zeros.hpp"

namespace overtone::solve {
namespace {

// Steps are lengths in the Metric.
constexpr double first_step = 0.02;
constexpr double largest_step = 0.5;
/// Shorter steps are solved exactly, as an inexact tangent may be what keeps them so short.
constexpr double exact_step = 3e-3;
constexpr double leap_step = 1e-2;
/// A turn of the tangent shortens no step below this, as it may be that of a ripple.
constexpr double ripple_step = 0.04;
constexpr double smallest_step = 1e-6;
/// Below this a curve has a corner or a jump, which no shorter step would draw better.
constexpr double finest_interpolation_step = 1e-4;
/// As the distance between two unit directions.
constexpr double sharp_turn = 0.6;
constexpr long most_steps_in_place = 300;

/// Parts of the path's tolerance, since the error of a straight line is only estimated.
struct InterpolationErrors {
  double target, limit;
};

/// In the sampled scheme, each asperity or slider that begins to slip puts a corner on the curve.
/// A line may stray twice as far from a corner as from the cubic that has the same ends.
InterpolationErrors allowed_errors(const Model& model) {
  const bool has_corners = std::ranges::any_of(
      model.groups, [](const auto& group) { return group.scheme() == kernels::Scheme::sampled; });
  return has_corners ? InterpolationErrors{0.28, 0.4} : InterpolationErrors{0.42, 0.75};
}

/// Whether two directions of a branch, at neighbouring points, go the same way along it, however
/// sharply it turns between them. Across a corner the Jacobian jumps by a n', where n is normal to
/// the surface on which a contact changes state. The branch passes through that surface, so n'
/// times either direction has the same sign.
bool jumps_agree(Residual& residual, const State& first, const State& first_direction,
                 const State& second, const State& second_direction, Jacobian jacobian) {
  std::ignore = residual.evaluate(first, jacobian);
  Matrix first_jump = residual.derivative(first_direction);
  Matrix second_jump = residual.derivative(second_direction);
  std::ignore = residual.evaluate(second, jacobian);
  first_jump -= residual.derivative(first_direction);
  second_jump -= residual.derivative(second_direction);
  return first_jump.cwiseProduct(second_jump).sum() >= 0.0;
}

}  // namespace

struct Continuation::Step {
  Arc arc;
  Solution end;  ///< But for its state, which is the arc's.
  int orientation = 0;
  std::vector<Solution> rows;
  Outcome outcome = Outcome::under_way;
};

/// The path's equations, in the plane `through` a state that is normal to `direction`.
Equations Continuation::across(const Metric& metric, const State& direction,
                               const State& through) const {
  State normal = metric.normal_to(direction);
  const double offset = normal.dot(through);
  return path_.equations.with(path_.parameter, plane(std::move(normal), offset));
}

Continuation::Step Continuation::step_to(const Position& position, const Metric& metric,
                                         Solution end, const Tangent& onward) const {
  const double chord = metric.length(end.state - position.point);
  return {{position.point, std::move(end.state), chord * metric.unit(position.direction),
           chord * metric.unit(onward.direction)},
          {{}, end.residual, std::move(end.element_sums)},
          onward.orientation};
}

double Continuation::longest_step(const State& point, const State& tangent) const {
  const double value = point[path_.parameter];
  const double rate = tangent[path_.parameter];
  double reach = path_.width() / 16.0;
  const Index first = newton_.residual().harmonics().cosine(1),
              higher = point.motion.cols() - first - 2;
  const bool is_harmonic =
      point.motion.rightCols(higher).norm() <= 1e-12 * point.motion.middleCols(first, 2).norm();
  for (const auto& [at, half_width, is_of_higher_harmonic] : path_.resonances) {
    if (is_of_higher_harmonic && is_harmonic) continue;
    const double ahead = std::copysign(1.0, rate) * (at - value);
    if (ahead > -half_width) reach = std::min(reach, std::max(0.8 * ahead, half_width));
  }
  return std::min(largest_step, reach / std::abs(rate));
}

std::optional<Position> Continuation::begin(const State& start, const State* direction) {
  State onward = start.zero_like();
  onward[path_.parameter] = path_.to - path_.from;
  if (direction != nullptr) onward = metric_at(start).normal_to(*direction);
  std::optional<Tangent> tangent =
      newton_.tangent(path_.equations.with(path_.parameter, plane(onward, 0.0)), start,
                      {.history = &history_, .tangent_doubt = 0.03});
  if (!tangent) return std::nullopt;
  return Position{{tangent->orientation, first_step}, start, std::move(tangent->direction)};
}

/// For a system whose tangents come without an orientation: whether the last one, at `point`, leads
/// on along the branch and not back.
bool Continuation::goes_on(const Position& position, const Metric& metric, const State& point,
                           const State& direction, const NewtonOptions& options) {
  if (const int orientation = newton_.last_orientation(); orientation != 0) {
    return newton_.tangent(across(metric, position.direction, position.point), position.point,
                           options) &&
           newton_.last_orientation() == orientation;
  }
  return metric.coarse_turn(direction, -1.0 * position.direction) > 0.1 &&
         jumps_agree(newton_.residual(), position.point, position.direction, point, direction,
                     options.exact ? Jacobian::exact : Jacobian::coarse);
}

/// Solves in the plane through `predicted` that is normal to `tangent`.
std::optional<Continuation::Step> Continuation::correct(const Position& position,
                                                        const Metric& metric,
                                                        const State& predicted,
                                                        const State& tangent, bool exact) {
  // An event may read the tangent, whose sign beside a fold only an exact Jacobian gets right.
  const NewtonOptions options{
      .for_interpolation = true, .exact = exact || !path_.events.empty(), .is_impatient = !exact};
  const Equations equations = across(metric, tangent, predicted);
  NewtonOptions with_history = options;
  with_history.history = &history_;
  std::optional<Solution> solution = newton_.solve(equations, predicted, with_history).solution;
  if (!solution || solution->state[Scalar::omega] <= 0.0) return std::nullopt;
  // A long correction may have landed on another part of the branch.
  const double distance = metric.coarse_length(predicted - position.point);
  if (metric.coarse_length(solution->state - predicted) >
      std::max(0.25 * distance, std::clamp(distance, 1e-3, 5e-3))) {
    return std::nullopt;
  }
  // On an arc of a circle, the chord lies halfway between the directions at its ends.
  const State expected = 2.0 * metric.unit(solution->state - position.point) - tangent;
  std::optional<Tangent> onward = newton_.last_tangent(&expected);
  if (onward && onward->orientation == 0 &&
      std::max(metric.coarse_turn(onward->direction, position.direction),
               metric.coarse_turn(onward->direction, tangent)) > sharp_turn) {
    onward = newton_.tangent(equations, solution->state, options);
    if (onward && !goes_on(position, metric, solution->state, onward->direction, options))
      return std::nullopt;
  }
  if (!onward) return std::nullopt;
  // An orientation that is known, and has not changed, vouches for the direction.
  if ((onward->orientation == 0 || onward->orientation != position.orientation) &&
      trail_.leads_back(solution->state, onward->direction, metric))
    return std::nullopt;
  return step_to(position, metric, std::move(*solution), *onward);
}

/// From the event's `values` at the ends of the arc.
std::optional<std::pair<double, Solution>> Continuation::locate(const Arc& arc,
                                                                const Metric& metric,
                                                                const Event& event,
                                                                std::array<double, 2> values) {
  std::optional<std::pair<double, Solution>> zero;
  const auto value_at = [&](double position) -> std::optional<double> {
    const State guess = arc.at(position);
    std::optional<Solution> row =
        newton_.solve(across(metric, arc.to - arc.from, guess), guess, {.exact = true}).solution;
    const std::optional<Tangent> tangent = row ? newton_.last_tangent() : std::nullopt;
    if (!tangent) return std::nullopt;
    return event(zero.emplace(position, std::move(*row)).second.state,
                 metric.unit(tangent->direction));
  };
  return find_zero(value_at, {0.0, 1.0}, values, {1e-9, 1e-8, 60}) ? zero : std::nullopt;
}

/// Fills in the step's rows: its stops and events, and its end. They end early if the branch leaves
/// the range.
bool Continuation::solve_rows(Step& step, const Metric& metric, bool exact) {
  const Arc& arc = step.arc;
  const Scalar parameter = path_.parameter;
  const double reach = std::abs(arc.to[parameter] - arc.from[parameter]) +
                       std::abs(arc.from_slope[parameter]) + std::abs(arc.to_slope[parameter]);
  std::vector<std::pair<double, double>> crossings;  // Positions and values.
  const auto add_crossings = [&](double value) {
    if (std::abs(value - arc.from[parameter]) > reach) return;
    for (const double position : arc.crossings(parameter, value))
      crossings.emplace_back(position, value);
  };
  for (const double stop : path_.stops) add_crossings(stop);
  add_crossings(path_.from);
  add_crossings(path_.to);
  std::ranges::sort(crossings);
  crossings.erase(std::unique(crossings.begin(), crossings.end()), crossings.end());

  std::multimap<double, Solution> rows;  // By their position.
  double last = 1.0;
  const double chord = metric.coarse_length(arc.to - arc.from);
  for (const auto& [position, value] : crossings) {
    State guess = arc.at(position);
    guess[parameter] = value;
    std::optional<Solution> row =
        newton_
            .solve(
                path_.equations, guess,
                {.for_interpolation = path_.is_joint(value), .exact = exact, .history = &history_})
            .solution;
    if (!row || metric.coarse_length(row->state - guess) > std::max(0.25 * chord, 1e-4))
      return false;
    rows.emplace(position, std::move(*row));
    if (value != path_.from && value != path_.to) continue;
    step.outcome = value == path_.to ? Outcome::reached_end : Outcome::left_at_start;
    last = position;
    break;
  }
  if (step.outcome == Outcome::under_way &&
      (crossings.empty() || crossings.back().second != arc.to[parameter]))
    rows.emplace(1.0, Solution{arc.to, step.end.residual, step.end.element_sums});
  for (int number = 1; const Event& event : path_.events) {
    const std::array values = {event(arc.from, metric.unit(arc.from_slope)),
                               event(arc.to, metric.unit(arc.to_slope))};
    if (values[0] != 0.0 && (values[0] > 0.0 ? values[1] <= 0.0 : values[1] >= 0.0)) {
      auto zero = locate(arc, metric, event, values);
      if (!zero) return false;
      zero->second.event = number;
      if (zero->first <= last) rows.insert(rows.lower_bound(zero->first), std::move(*zero));
    }
    ++number;
  }
  for (auto& [position, row] : rows) step.rows.push_back(std::move(row));
  return true;
}

/// Passes over what is too small to draw: a cluster of corners, or the gap in a branch where a
/// force jumps, as at the onset of yield. Ever shorter steps would only find their edge. As a last
/// resort it may land anywhere nearby, and beyond a bifurcation.
std::optional<Continuation::Step> Continuation::leap(Position& position, const Metric& metric,
                                                     const State& heading, double length,
                                                     bool is_last_resort) {
  const State along = metric.unit(heading);
  length = std::min(length, longest_step(position.point, along));
  const State predicted = position.point + length * along;
  std::optional<Solution> solution = newton_
                                         .solve(across(metric, along, predicted), predicted,
                                                {.rough_guess = is_last_resort,
                                                 .for_interpolation = true,
                                                 .is_impatient = !is_last_resort})
                                         .solution;
  if (!solution || solution->state[Scalar::omega] <= 0.0 ||
      metric.length(solution->state - predicted) > (is_last_resort ? 4.0 : 1.0) * length ||
      metric.coarse_length(solution->state - predicted) > 0.03)
    return std::nullopt;
  const std::optional<Tangent> onward = newton_.last_tangent();
  if (!onward || (onward->orientation != position.orientation && !is_last_resort) ||
      trail_.leads_back(solution->state, onward->direction, metric))
    return std::nullopt;
  Step step = step_to(position, metric, std::move(*solution), *onward);
  // The tangents at its ends say little of what lies between them.
  Step straight = step;
  straight.arc.from_slope = straight.arc.to_slope = step.arc.to - step.arc.from;
  if (!solve_rows(straight, metric, false)) return std::nullopt;
  straight.arc.to_slope = std::move(step.arc.to_slope);
  position.length = length;
  return straight;
}

std::optional<Continuation::Step> Continuation::smooth_step(Position& position,
                                                            const Metric& metric) {
  const State tangent = metric.unit(position.direction);
  const System& system = newton_.residual().system();
  const Vector sizes = harmonic_sizes(newton_.residual().harmonics(), position.point.motion);
  const Vector is_resolved = (sizes.array() >= noise_margin * system.rounding).cast<double>();
  const auto at_points = [&](const State& state) {
    return State{newton_.residual().at_points(state.motion) * is_resolved.asDiagonal(),
                 state.scalars};
  };

  double length = std::min(position.length, longest_step(position.point, tangent));
  bool may_leap = true;
  const InterpolationErrors allowed = allowed_errors(system.model);
  for (double most_growth = 2.0; length >= smallest_step; most_growth = 1.0) {
    const bool exact = length < exact_step;
    std::optional<Step> step =
        correct(position, metric, position.point + length * tangent, tangent, exact);
    // The orientation flips on a neighbouring part of the branch that runs the other way. If it
    // still flips in a short and straight step, that step crosses a bifurcation.
    const double turn = step ? metric.length(metric.unit(step->arc.to_slope) - tangent) : 0.0;
    if (!step || (step->orientation != position.orientation && (length > 1e-3 || turn > 0.1))) {
      length *= 0.4;
      if (length < exact_step && std::exchange(may_leap, false)) {
        step = leap(position, metric, trail_.heading(position.point).value_or(tangent), leap_step,
                    false);
        if (!step && position.orientation != 0)
          step =
              round_corner(position, metric, std::max(2.5 * length, exact_step), leap_step, false);
        if (step) return step;
      }
      continue;
    }
    const Arc& arc = step->arc;
    std::vector<double> maxima = position.maxima;
    const double error =
        path_.outputs ? interpolation_error({at_points(arc.from), at_points(arc.to),
                                             at_points(arc.from_slope), at_points(arc.to_slope)},
                                            path_.parameter, path_.width(), path_.outputs, maxima) /
                            path_.tolerance
                      : 0.0;

    // The interpolation error grows with the square of the step, and the turn in proportion to it.
    const double factor = std::clamp(
        std::min(std::sqrt(allowed.target / error), std::max(0.4 / turn, ripple_step / length)),
        0.25, most_growth);
    if (error > allowed.limit && length > finest_interpolation_step) {
      length *= factor;
    } else if (!solve_rows(*step, metric, exact)) {
      length *= 0.4;
    } else {
      position.length =
          std::max(length * factor, std::min(2.0 * length, finest_interpolation_step));
      position.maxima = std::move(maxima);
      if (step->orientation * position.orientation < 0 && step->outcome == Outcome::under_way)
        step->rows.back().bifurcation = Bifurcation::branch_point;
      return step;
    }
  }
  return std::nullopt;
}

/// Where the branch turns by more than a right angle, no plane ahead of it holds a solution. The
/// Jacobian just beyond the corner gives the line on which it goes on, but not which way: one way
/// leads back to the part already followed. Where two stops close at once, the corner is also a
/// bifurcation, at which the orientation flips.
std::optional<Continuation::Step> Continuation::round_corner(Position& position,
                                                             const Metric& metric, double distance,
                                                             double length, bool may_bifurcate) {
  const State before = metric.unit(position.direction);
  const State beyond = position.point + distance * before;
  std::vector<State> headings;
  if (const std::optional<Tangent> after =
          newton_.tangent(across(metric, before, beyond), beyond, {.exact = true})) {
    const double sign = after->orientation == position.orientation ? 1.0 : -1.0;
    headings = {sign * metric.unit(after->direction), -sign * metric.unit(after->direction)};
  }
  headings.push_back(before);
  const bool exact = distance < exact_step;
  if (!exact) headings.resize(1);
  for (const State& heading : headings) {
    std::optional<Step> step = correct(position, metric, beyond + length * heading, heading, exact);
    if (!step || (step->orientation != position.orientation && !may_bifurcate)) continue;
    Arc& arc = step->arc;
    // Where the branch was before the corner, nothing has been gained.
    if (metric.length(metric.unit(arc.to_slope) - before) < 0.1 &&
        (arc.to - arc.from).dot(metric.normal_to(before)) <= 0.0)
      continue;
    arc.from_slope = arc.to - arc.from;
    if (!solve_rows(*step, metric, exact)) continue;
    position.length = length;
    return step;
  }
  return std::nullopt;
}

std::optional<Continuation::Step> Continuation::corner_step(Position& position,
                                                            const Metric& metric,
                                                            bool may_bifurcate) {
  for (const double length : {1e-4, 1e-5, 1e-3, 1e-2, 2.5e-2}) {
    if (std::optional<Step> step =
            round_corner(position, metric, 0.1 * length, length, may_bifurcate))
      return step;
  }
  return std::nullopt;
}

std::optional<Continuation::Step> Continuation::next_step(Position& position,
                                                          const Metric& metric) {
  const State heading = trail_.heading(position.point).value_or(position.direction);
  std::optional<Step> step;
  // Steps that succeed may still be getting nowhere.
  if (const long rows = trail_.rows_in_place(); rows >= 20 && rows % 5 == 0)
    step = leap(position, metric, heading, leap_step * (rows % 10 == 0 ? 1.0 : 4.0), rows >= 60);
  if (!step) step = smooth_step(position, metric);
  if (!step) step = corner_step(position, metric, false);
  if (!step && position.orientation != 0) step = corner_step(position, metric, true);
  for (const double length : {0.3, 1.0, 3.0, 10.0, 30.0}) {
    if (!step) step = leap(position, metric, heading, length * leap_step, true);
    if (!step) step = leap(position, metric, position.direction, length * leap_step, true);
  }
  return step;
}

/// Solves the step's part of the branch at the parameter of an earlier row that lies near it. A
/// neighbouring part of the branch may pass close by, but not through three rows in turn.
Outcome Continuation::check_trail(Position& position, const Arc& arc, const Metric& metric) {
  const auto meeting = trail_.meeting(arc.from, arc.to, path_.parameter, metric);
  if (!meeting || metric.length(arc.to - arc.from) < exact_step) return Outcome::under_way;
  State guess = arc.from + meeting->position * (arc.to - arc.from);
  guess[path_.parameter] = meeting->value;
  const std::optional<Solution> found = newton_.solve(path_.equations, guess).solution;
  const bool has_met = found && trail_.distance(meeting->row, found->state, metric) < 2e-5;
  position.meetings = has_met ? position.meetings + 1 : 0;
  if (position.meetings < 3) return Outcome::under_way;
  return meeting->is_reversed ? Outcome::retraced : Outcome::closed;
}

/// Looks for a motion that changes without end while the parameter does not.
Outcome Continuation::check_growth(Position& position) const {
  const double value = position.point[path_.parameter];
  const Matrix& motion = position.point.motion;
  const double size = motion.norm();
  const double mean = newton_.residual().harmonics().has_mean() ? motion.col(0).norm() : 0.0;
  if (std::abs(value - position.walk_parameter) > 1e-3 * std::abs(value)) {
    position.walk_parameter = value;
    position.walk_mean = mean;
    position.walk_steps = 0;
  }
  if (std::abs(value - position.anchor_parameter) > 1e-6 * std::abs(value)) {
    position.anchor_parameter = value;
    position.anchor_size = size;
    position.anchor_step = position.steps_taken;
  }
  if (position.steps_taken > position.anchor_step + most_steps_in_place) return Outcome::stalled;
  // Tenfold growth within a millionth of the parameter is a pole: damping would be below 1e-7.
  if (size > 10.0 * position.anchor_size) return Outcome::unbounded;
  // Contacts that begin to slip may shift the mean far, but it settles within some tens of steps.
  const double vibration = std::sqrt(std::max(size * size - mean * mean, 0.0));
  if (mean - position.walk_mean > 5.0 * vibration) ++position.walk_steps;
  return position.walk_steps > 60 ? Outcome::walks : Outcome::under_way;
}

Outcome Continuation::advance(Position& position, const RowSink& sink) {
  if (++position.steps_taken > path_.most_steps) return Outcome::too_many_steps;
  if (trail_.is_farthest(path_.parameter)) position.last_advance = position.steps_taken;
  if (trail_.rows_in_place() > most_steps_in_place ||
      position.steps_taken > position.last_advance + path_.patience)
    return Outcome::no_progress;
  const Metric metric = metric_at(position.point);
  std::optional<Step> step = next_step(position, metric);
  if (!step) return Outcome::no_convergence;
  if (step->outcome == Outcome::under_way) step->outcome = check_trail(position, step->arc, metric);
  position.point = step->rows.back().state;
  position.direction = std::move(step->arc.to_slope);
  position.orientation = step->orientation;
  for (const Solution& row : step->rows) {
    if (!sink(row)) return Outcome::cancelled;
  }

  return step->outcome == Outcome::under_way ? check_growth(position) : step->outcome;
}

Outcome Continuation::follow(const Solution& start, const RowSink& sink) {
  if (!sink(start)) return Outcome::cancelled;
  if (path_.from == path_.to) return Outcome::reached_end;
  std::optional<Position> position = begin(start.state);
  if (!position) return Outcome::no_convergence;
  Outcome outcome = Outcome::under_way;
  while (outcome == Outcome::under_way) {
    remember(position->point);
    outcome = advance(*position, sink);
  }
  return outcome;
}

}  // namespace overtone::solve
