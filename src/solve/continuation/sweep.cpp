#include "solve/continuation/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

namespace overtone::solve {
namespace {

/// How far beyond a pole the next branch starts, relative to the parameter.
constexpr double pole_clearance = 1e-5;

/// A branch is followed beyond the range by at most this factor, in at most so many steps.
constexpr double farthest_excursion = 2.0;
constexpr long longest_excursion = 400;
constexpr int most_restarts = 20;
/// After so many branches have broken off, others would fare no better.
constexpr int most_failures = 2;

bool is_failure(Outcome outcome) {
  return outcome != Outcome::reached_end && outcome != Outcome::left_at_start;
}

/// Whether the rows before the last differ from it mainly in their mean.
bool drifts(const Residual& residual, const std::vector<Solution>& rows) {
  if (!residual.harmonics().has_mean()) return false;
  const Matrix& last = rows.back().state.motion;
  const Index waves = last.cols() - 1;
  return std::any_of(
      rows.end() - std::min<Index>(std::ssize(rows), 40), rows.end(), [&](const Solution& row) {
        const Matrix change = last - row.state.motion;
        return change.col(0).norm() >
               std::max(last.rightCols(waves).norm(), 3.0 * change.rightCols(waves).norm());
      });
}

/// The branches of one path, while they are being collected.
class Atlas {
 public:
  explicit Atlas(const Sweeper& sweeper) : sweeper_(sweeper), path_(sweeper.path) {}

  struct Branch {
    std::vector<Solution> rows;
    /// Why its first and its last row are not at an end of the range.
    std::optional<Failure> before, after;
  };

  /// From `start` toward the range's last value, or with `heading` -1 toward its first.
  [[nodiscard]] Branch follow(const Solution& start, Index heading) const {
    Path path = path_;
    path.span = path.width();
    const double value = start.state[path.parameter];
    const bool is_inside = value != path.from && value != path.to;
    if (is_inside) path.segment_ends = {value};
    Branch branch;
    const Outcome outcome = follow_segments(
        sweeper_.newton, path, sweeper_.tasks, start,
        [&](const Solution& row) {
          branch.rows.push_back(row);
          sweeper_.watch(row);
          return true;
        },
        heading);
    if (is_failure(outcome))
      branch.after = {outcome == Outcome::no_convergence && drifts(residual(), branch.rows)
                          ? Outcome::walks
                          : outcome,
                      value_of(branch.rows.back())};
    return branch;
  }

  [[nodiscard]] Branch follow_both_ways(const Solution& start) const {
    Branch branch = follow(start, 1);
    if (branch.after && branch.after->outcome == Outcome::closed &&
        is_same(residual(), start.state, branch.rows.back().state))
      return {std::move(branch.rows)};
    Branch back = follow(start, -1);
    branch.rows.insert(branch.rows.begin(), back.rows.rbegin(), back.rows.rend() - 1);
    branch.before = back.after;
    return branch;
  }

  /// From an end of the range, unless a branch has that solution already.
  void enter(const Solution& door) {
    if (is_known(door)) return;
    const bool is_first = value_of(door) == path_.from;
    Branch branch = follow(door, is_first ? 1 : -1);
    add(is_first ? std::move(branch) : reversed(std::move(branch)));
  }

  /// Two branches that have failed on the two sides of one small obstacle are one branch.
  void add(Branch branch) {
    for (auto other = branches_.begin(); other != branches_.end(); ++other) {
      for (int turn = 0; turn < 4; ++turn) {
        if (other->after && branch.before && meet(other->rows.back().state, branch.rows[0].state)) {
          Branch whole = std::move(*other);
          branches_.erase(other);
          std::ranges::move(branch.rows, std::back_inserter(whole.rows));
          whole.after = branch.after;
          return add(along(whole.rows[0]) > along(whole.rows.back()) ? reversed(std::move(whole))
                                                                     : std::move(whole));
        }
        branch = reversed(std::move(branch));
        if (turn % 2 == 1) *other = reversed(std::move(*other));
      }
    }
    std::erase_if(branches_, [&](const Branch& other) { return is_part_of(other, branch); });
    branches_.push_back(std::move(branch));
  }

  /// Starts again just beyond each pole at which the last branch ends.
  void pass_poles() {
    while (!branches_.empty() && branches_.size() < 100) {
      const std::optional<Failure> end = branches_.back().after;
      if (!end || end->outcome != Outcome::unbounded) return;
      const double next = end->at * (1.0 + std::copysign(pole_clearance, path_.to - path_.from));
      if ((path_.to - next) * (next - path_.from) <= 0.0) return;
      const std::optional<Solution> start = sweeper_.start_at(next);
      if (!start) return;
      branches_.push_back(follow(*start, 1));
    }
  }

  /// Follows every branch beyond the ends of the range, and back into it.
  void look_outside() {
    if (residual().system().model.groups.empty() || failures() > 1) return;
    std::vector<State> seen;
    for (std::size_t end = 0; end < 2 * branches_.size() && end < 40; ++end) {
      const std::vector<Solution>& rows = branches_[end / 2].rows;
      const Solution door = end % 2 == 0 ? rows.front() : rows.back();
      const auto is_door = [&](const State& other) { return is_at(other, door); };
      if (!is_at_an_end(door) || std::ranges::any_of(seen, is_door)) continue;
      if (const std::optional<Solution> back = excursion(door)) {
        seen.push_back(back->state);
        enter(*back);
      }
    }
  }

  /// Starts branches in the parts of the range that have no rows. Returns whether any started.
  bool fill_gaps() {
    const std::size_t before = rows();
    for (int restart = 0; restart < most_restarts && failures() < most_failures &&
                          !has_lasting_failure() && !is_spent();
         ++restart) {
      const std::optional<Gap> gap = first_gap(sweeper_.is_wanted);
      std::optional<Solution> start;
      // Near the last rows first, where they are a guess; and in equal ratios, as levels are.
      for (const double share : {0.5, 0.1, 0.9, 0.02, 0.25, 0.75, 1.0}) {
        if (!gap || start) break;
        const double value =
            share == 1.0 ? gap->to : gap->from * std::pow(gap->to / gap->from, share);
        if (share < 1.0 || value == path_.to) start = restart_at(value);
        if (start && sweeper_.is_wanted && !sweeper_.is_wanted(start->state) && !first_gap())
          start.reset();
      }
      if (!start || is_known(*start)) break;
      is_at_an_end(*start) ? enter(*start) : add(follow_both_ways(*start));
    }
    return rows() > before;
  }

  /// Where contacts rattle, solutions are many and their branches a tangle. Each gap that is left
  /// then gets a row here and there, each found from the one before.
  void bridge_gaps() {
    if (!sweeper_.equations_for || failures() == 0 || has_lasting_failure()) return;
    for (std::optional<Gap> gap = first_gap(); gap && !is_spent(); gap = first_gap()) {
      Branch bridge{{*nearest_row(gap->from)}};
      const bool is_backward = value_of(bridge.rows[0]) != gap->from;
      const double from = is_backward ? gap->to : gap->from, to = is_backward ? gap->from : gap->to;
      std::vector<double> values = {to};
      const int count =
          static_cast<int>(std::ceil(std::min(20.0, 40.0 * std::abs(to - from) / path_.width())));
      for (int i = 1; i < count; ++i) values.push_back(from * std::pow(to / from, 1.0 * i / count));
      std::ranges::copy_if(path_.stops, std::back_inserter(values),
                           [&](double stop) { return (stop - from) * (to - stop) > 0.0; });
      std::ranges::sort(values, {}, [&](double value) { return std::abs(value - from); });
      for (const double value : values) {
        const bool is_needed =
            value == path_.from || value == path_.to || std::ranges::count(path_.stops, value) > 0;
        const Attempt row = sweeper_.tasks.once(fmt::format("bridge at {}", value), [&] {
          return Attempt{solve_from(bridge.rows, value, is_needed)};
        });
        if (row.found) sweeper_.watch(bridge.rows.emplace_back(*row.found));
        if (!row.found && is_needed) return;
      }
      // Too few rows would leave the gap as it is.
      if (2 * (bridge.rows.size() - 1) < values.size()) return;
      if (value_of(bridge.rows.back()) != to) bridge.rows.push_back(*nearest_row(to));
      branches_.push_back(is_backward ? reversed(std::move(bridge)) : std::move(bridge));
    }
  }

  [[nodiscard]] Sweep finish() && {
    const std::optional<Gap> gap = first_gap();
    const bool is_whole = !gap && !has_lasting_failure();
    Sweep sweep;
    std::ranges::stable_sort(branches_, {},
                             [&](const Branch& branch) { return along(branch.rows[0]); });
    for (Branch& branch : branches_) {
      if (!sweep.failure) sweep.failure = branch.after ? branch.after : branch.before;
      sweep.branches.push_back(std::move(branch.rows));
    }
    if (is_whole && sweep.failure) sweep.broken_at = std::exchange(sweep.failure, std::nullopt)->at;
    if (gap && !sweep.failure) {
      sweep.failure = gap->from == path_.from ? Failure{Outcome::no_convergence, gap->from, true}
                                              : Failure{Outcome::left_at_start, gap->from};
    }
    return sweep;
  }

  [[nodiscard]] bool is_spent() const {
    return path_.effort != nullptr && path_.effort->is_spent();
  }

  [[nodiscard]] std::size_t rows() const {
    std::size_t count = 0;
    for (const Branch& branch : branches_) count += branch.rows.size();
    return count;
  }

 private:
  struct Gap {
    double from, to;
  };

  [[nodiscard]] const Residual& residual() const { return sweeper_.newton.residual(); }
  [[nodiscard]] double value_of(const Solution& row) const { return row.state[path_.parameter]; }
  /// The parameter, with the sign that makes it rise through the range.
  [[nodiscard]] double along(const Solution& row) const { return sign() * value_of(row); }
  [[nodiscard]] double sign() const { return path_.to < path_.from ? -1.0 : 1.0; }

  [[nodiscard]] static Branch reversed(Branch branch) {
    std::ranges::reverse(branch.rows);
    std::swap(branch.before, branch.after);
    return branch;
  }

  [[nodiscard]] bool is_at_an_end(const Solution& row) const {
    return value_of(row) == path_.from || value_of(row) == path_.to;
  }
  [[nodiscard]] bool is_at(const State& state, const Solution& row) const {
    return state[path_.parameter] == value_of(row) && is_same(residual(), state, row.state);
  }
  [[nodiscard]] bool is_known(const Solution& row) const {
    return std::ranges::any_of(branches_, [&](const Branch& branch) {
      return is_at(branch.rows.front().state, row) || is_at(branch.rows.back().state, row);
    });
  }
  [[nodiscard]] bool meet(const State& a, const State& b) const {
    return Metric(residual(), a, path_.parameter, path_.width()).coarse_length(a - b) <
           path_.tolerance;
  }

  /// Whether `whole`, which was followed the other way, has passed the corner at which `part` broke
  /// off, and has gone on to the start of `part`.
  [[nodiscard]] bool is_part_of(const Branch& part, const Branch& whole) const {
    const std::optional<Failure>& failure = part.after ? part.after : part.before;
    if (!failure || !failure->is_of_corners() || (part.before && part.after)) return false;
    const State& start = (part.after ? part.rows.front() : part.rows.back()).state;
    const State& end = (part.after ? part.rows.back() : part.rows.front()).state;
    const Metric metric(residual(), end, path_.parameter, path_.width());
    return (is_at(start, whole.rows.front()) || is_at(start, whole.rows.back())) &&
           std::ranges::any_of(whole.rows, [&](const Solution& row) {
             return metric.coarse_length(row.state - end) < 0.25;
           });
  }

  /// The solution in which the branch through `door` comes back into the range, if it does so
  /// before its response has died away.
  [[nodiscard]] std::optional<Solution> excursion(const Solution& door) const {
    const double value = value_of(door);
    const bool is_upward = value == std::max(path_.from, path_.to);
    Path outside{path_.equations, path_.parameter, value,
                 is_upward ? value * farthest_excursion : value / farthest_excursion};
    outside.span = path_.width();
    outside.most_steps = longest_excursion;
    outside.effort = path_.effort;
    outside.weakest_harmonic = 0.01;
    // Under control, the motion for each unit of force also rises toward a resonance at which
    // nothing folds. Where rows are costly, the motion itself must therefore stay large too.
    const bool is_costly = residual().policy().force_history;
    const auto response = [&](const State& state) {
      const double motion = state.motion.middleCols(residual().harmonics().cosine(1), 2).norm();
      return Eigen::Array2d(motion / state.force(), is_costly ? motion : motion / state.force());
    };
    const Eigen::Array2d first = response(door.state);
    if (!first.allFinite() || value <= 0.0) return std::nullopt;
    Solution last = door;
    Eigen::Array2d highest = first;
    const Eigen::Array2d least = Eigen::Array2d(0.99, is_costly ? 0.999 : 0.99) * first;
    const Outcome outcome =
        follow_segments(sweeper_.newton, outside, sweeper_.tasks, door, [&](const Solution& row) {
          const bool is_leaving =
              std::abs(value_of(row) - value) > std::abs(value_of(last) - value);
          last = row;
          highest = highest.max(response(row.state));
          return !is_leaving || (response(row.state) > least.max(0.5 * highest)).all();
        });
    return outcome == Outcome::left_at_start ? std::optional(last) : std::nullopt;
  }

  /// Among all rows, or among those for which `counts` holds.
  [[nodiscard]] std::optional<Gap> first_gap(
      const std::function<bool(const State&)>& counts = {}) const {
    std::vector<std::pair<double, double>> spans;
    for (const Branch& branch : branches_) {
      bool is_open = false;
      for (const Solution& row : branch.rows) {
        const bool was_open = std::exchange(is_open, !counts || counts(row.state));
        if (is_open && !was_open) spans.emplace_back(along(row), along(row));
        if (is_open)
          spans.back() = {std::min(spans.back().first, along(row)),
                          std::max(spans.back().second, along(row))};
      }
    }
    if (spans.empty()) return Gap{path_.from, path_.to};
    std::ranges::sort(spans);
    double reached = sign() * path_.from;
    spans.emplace_back(sign() * path_.to, 0.0);
    for (const auto& [low, high] : spans) {
      if (low - reached > 2.0 * pole_clearance * std::abs(low))
        return Gap{sign() * reached, sign() * low};
      reached = std::max(reached, high);
    }
    return std::nullopt;
  }

  [[nodiscard]] long failures() const {
    return std::ranges::count_if(
        branches_, [](const Branch& branch) { return branch.before || branch.after; });
  }
  /// One that tells of the model, or of a limit, and not of a tangle.
  [[nodiscard]] bool has_lasting_failure() const {
    const auto lasts = [](const std::optional<Failure>& end) {
      return end && !end->is_of_corners();
    };
    return std::ranges::any_of(branches_, [&](const Branch& branch) {
      return lasts(branch.before) || lasts(branch.after);
    });
  }

  [[nodiscard]] const Solution* nearest_row(double value) const {
    const Solution* nearest = nullptr;
    for (const Branch& branch : branches_) {
      for (const Solution& row : branch.rows) {
        if (nearest == nullptr ||
            std::abs(value_of(row) - value) < std::abs(value_of(*nearest) - value))
          nearest = &row;
      }
    }
    return nearest;
  }

  /// From the last row of a `bridge`. If the row `is_needed`, others that are near are tried too.
  [[nodiscard]] std::optional<Solution> solve_from(const std::vector<Solution>& bridge,
                                                   double value, bool is_needed) const {
    std::vector<const Solution*> others;
    for (const Branch& branch : branches_) {
      for (const Solution& row : branch.rows) others.push_back(&row);
    }
    std::ranges::stable_sort(others, {},
                             [&](const Solution* row) { return std::abs(value_of(*row) - value); });
    std::vector<State> guesses;
    for (const Solution& row : std::views::reverse(bridge)) guesses.push_back(row.state);
    constexpr std::size_t spread = 30;
    for (std::size_t i = 0; i < spread; ++i)
      guesses.push_back(others[i * others.size() / spread]->state);
    guesses.resize(is_needed ? guesses.size() : 2);
    for (State& guess : guesses) {
      if (path_.parameter == Scalar::level) guess = scaled_to(guess, value);
      guess[path_.parameter] = value;
      std::optional<Solution> found =
          sweeper_.newton.solve(path_.equations, guess, {.rough_guess = true}).solution;
      if (found && found->state[Scalar::omega] > 0.0) return found;
    }
    if (is_needed && sweeper_.restarter) {
      if (std::optional<Solution> found = sweeper_.restarter(value, bridge.back())) return found;
    }
    const auto equations = [&](const Residual& own, const State&) {
      return sweeper_.equations_for(own);
    };
    return is_needed ? solve_by_homotopy(residual(), equations, guesses[0], 400) : std::nullopt;
  }

  [[nodiscard]] std::optional<Solution> restart_at(double value) const {
    const Solution* nearest = nearest_row(value);
    if (nearest == nullptr || !sweeper_.restarter) return sweeper_.start_at(value);
    return sweeper_.tasks
        .once(fmt::format("restart at {}", value),
              [&] { return Attempt{sweeper_.restarter(value, *nearest)}; })
        .found;
  }

  const Sweeper& sweeper_;
  const Path& path_;
  std::vector<Branch> branches_;
};

}  // namespace

std::optional<Solution> Sweeper::start_at(double value) const {
  return tasks.once(fmt::format("start at {}", value), [&] { return Attempt{starter(value)}; })
      .found;
}

std::vector<Solution> Sweeper::follow_segment(int segment) const {
  Path own = path;
  own.span = path.width();
  own.from = path.segment_ends[segment];
  own.to = path.segment_ends[segment + 1];
  // The whole sweep counts these steps when it takes them over.
  Effort effort{0, path.effort == nullptr ? Effort().limit : path.effort->limit};
  own.effort = &effort;
  std::vector<Solution> rows;
  if (const std::optional<Solution> start = start_at(own.from)) {
    std::ignore = follow_segments(newton, own, tasks, *start, [&](const Solution& row) {
      rows.push_back(row);
      watch(row);
      return true;
    });
  }
  return rows;
}

void Sweeper::thin(std::vector<Solution>& rows) const {
  if (rows.size() < 250 + path.stops.size() || !path.outputs) return;
  std::vector<State> at_points;
  std::vector<bool> wanted;
  for (const Solution& row : rows) {
    at_points.push_back({newton.residual().at_points(row.state.motion), row.state.scalars});
    wanted.push_back(row.event != 0 || row.bifurcation != Bifurcation::none ||
                     std::ranges::count(path.stops, row.state[path.parameter]) > 0);
  }
  wanted = needed_rows(at_points, std::move(wanted), path.parameter, path.width(), path.outputs,
                       0.4 * path.tolerance);
  std::vector<Solution> kept;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (wanted[i]) kept.push_back(std::move(rows[i]));
  }
  rows = std::move(kept);
}

Sweep Sweeper::follow() const {
  Atlas atlas(*this);
  if (const std::optional<Solution> start = start_at(path.from)) atlas.enter(*start);
  atlas.fill_gaps();
  atlas.bridge_gaps();
  return std::move(atlas).finish();
}

Sweep Sweeper::through(double value) const {
  const std::optional<Solution> start = start_at(value);
  if (!start) return {{}, Failure{Outcome::no_convergence, value, true}};
  auto [rows, before, after] = Atlas(*this).follow_both_ways(*start);
  return {{std::move(rows)}, after ? after : before};
}

Sweep Sweeper::sweep() const {
  Atlas atlas(*this);
  if (const std::optional<Solution> start = start_at(path.from)) atlas.enter(*start);
  if (path.from == path.to) return std::move(atlas).finish();
  atlas.pass_poles();
  if (atlas.is_spent()) return std::move(atlas).finish();
  if (const std::optional<Solution> start = start_at(path.to)) atlas.enter(*start);
  atlas.look_outside();
  if (atlas.fill_gaps()) atlas.look_outside();
  atlas.bridge_gaps();
  return std::move(atlas).finish();
}

}  // namespace overtone::solve
