#include "analysis/periodic/stability.hpp"

#include <fmt/format.h>

#include "analysis/settings.hpp"
#include "solve/continuation/turns.hpp"
#include "solve/time/floquet.hpp"

namespace overtone::analysis {
namespace {

using solve::Bifurcation;
using solve::Multipliers;

constexpr Index kept_multipliers = 6;
/// On one branch. Contacts that rattle make more, which are then marked on the nearest row.
constexpr int most_located = 24;

/// How many multipliers lie outside the unit circle: above 1, below -1, and in all.
Eigen::Array3i count_outside(const Multipliers& multipliers) {
  Eigen::Array3i counts = Eigen::Array3i::Zero();
  const auto outside = multipliers.values.leftCols(multipliers.outside());
  for (const auto value : outside.colwise()) {
    if (value[1] == 0.0) ++counts[value[0] > 0.0 ? 0 : 1];
    ++counts[2];
  }
  return counts;
}

}  // namespace

/// Between two rows, a multiplier or a pair of them passes through the unit circle.
struct Stability::Crossing {
  std::size_t before, after;
  Bifurcation kind;
  Index number;  ///< Its place among the multipliers.
};

Multipliers Stability::multipliers(const solve::State& state, int fineness) const {
  return solve::floquet_multipliers(
      *context_.system, newton_.residual().harmonics(), state, [&] { context_.progress(share_); },
      fineness);
}

void Stability::find_multipliers(std::span<std::vector<solve::Solution>> branches, double cost,
                                 std::size_t most_rows) const {
  std::vector<std::vector<std::size_t>> chosen;
  double total = 0.0;
  for (const auto& rows : branches) {
    const std::size_t count = std::min(rows.size(), most_rows);
    std::vector<std::size_t>& own = chosen.emplace_back(count);
    for (std::size_t i = 1; i < count; ++i) own[i] = i * (rows.size() - 1) / (count - 1);
    total += cost * static_cast<double>(count);
  }
  const auto find_every = [&](std::size_t first, std::size_t stride) {
    for (std::size_t branch = 0; branch < branches.size(); ++branch) {
      std::vector<solve::Solution>& rows = branches[branch];
      for (std::size_t i = first; i < chosen[branch].size(); i += stride) {
        const std::size_t row = chosen[branch][i];
        share_ = static_cast<double>(row) / static_cast<double>(rows.size());
        rows[row].multipliers =
            context_.tasks.once(fmt::format("multipliers of row {} of branch {}", row, branch),
                                [&] { return multipliers(rows[row].state); });
      }
    }
  };
  constexpr std::size_t count = 8;
  std::vector<NamedTask> tasks(count);
  for (std::size_t first = 0; first < count; ++first)
    tasks[first] = {fmt::format("stability-{}", first + 1), total / count,
                    std::bind_front(find_every, first, count)};
  context_.tasks.side_by_side(tasks);
  find_every(0, 1);
  for (std::size_t branch = 0; branch < branches.size(); ++branch) {
    std::vector<solve::Solution>& rows = branches[branch];
    for (std::size_t i = 1; i < chosen[branch].size(); ++i) {
      const std::size_t first = chosen[branch][i - 1], last = chosen[branch][i];
      if ((count_outside(*rows[first].multipliers) != count_outside(*rows[last].multipliers)).any())
        continue;
      for (std::size_t row = first + 1; row < last; ++row)
        rows[row].multipliers = rows[first].multipliers;
    }
  }
}

std::vector<Stability::Crossing> Stability::find_crossings(
    const std::vector<solve::Solution>& rows) const {
  std::vector<Crossing> crossings;
  std::optional<std::size_t> before;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    // At a bifurcation, rounding decides on which side a multiplier lies.
    if (rows[row].bifurcation != Bifurcation::none) continue;
    if (before) {
      const Eigen::Array3i first = count_outside(*rows[*before].multipliers),
                           last = count_outside(*rows[row].multipliers);
      // Two that meet outside the circle and leave the real axis change no parity and no total.
      const Multipliers& outer = *rows[first[2] > last[2] ? *before : row].multipliers;
      int left = std::abs(last[2] - first[2]);
      Index number = std::min(first[2], last[2]);
      for (const int side : {0, 1}) {
        if ((last[side] - first[side]) % 2 == 0) continue;
        // The nearest real one of that sign is the one that has just crossed.
        Index own = std::max(outer.outside() - 1, Index{0});
        while (own > number &&
               !(outer.values(1, own) == 0.0 && (outer.values(0, own) > 0.0) == (side == 0)))
          --own;
        crossings.push_back({*before, row,
                             side == 0 ? Bifurcation::branch_point : Bifurcation::period_doubling,
                             own});
        --left;
      }
      while (number + 1 < outer.outside() && outer.values(1, number) == 0.0) ++number;
      if (left >= 2) crossings.push_back({*before, row, Bifurcation::torus, number});
    }
    before = row;
  }

  // A multiplier passes 1 at each fold, and at each end that lies on another branch. With few
  // harmonics it does so some way off.
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (rows[row].bifurcation == Bifurcation::none) continue;
    const bool is_fold = rows[row].bifurcation == Bifurcation::fold;
    const solve::Metric metric(newton_.residual(), rows[row].state, path_.parameter, path_.width());
    const auto rows_away = [&](const Crossing& crossing) {
      return crossing.kind != Bifurcation::branch_point ? rows.size()
             : row < crossing.before                    ? crossing.before - row
                                                        : row - std::min(row, crossing.after);
    };
    const auto nearest = std::ranges::min_element(crossings, {}, rows_away);
    if (nearest == crossings.end() || nearest->kind != Bifurcation::branch_point) continue;
    const std::size_t near = row < nearest->before ? nearest->before : nearest->after;
    if (rows_away(*nearest) <= 3 ||
        metric.coarse_length(rows[near].state - rows[row].state) < (is_fold ? 0.15 : 0.03))
      crossings.erase(nearest);
  }
  return crossings;
}

std::optional<std::pair<solve::Solution, std::size_t>> Stability::locate(
    const std::vector<solve::Solution>& rows, const Crossing& crossing) const {
  // The error of the time steps falls with their square, so two counts of them remove it.
  const bool extrapolates = context_.system->policy.fine_floquet_steps;
  const auto excess = [&](const solve::Solution& row) {
    const double usual = row.multipliers->modulus(crossing.number);
    const double finer = extrapolates ? multipliers(row.state, 2).modulus(crossing.number) : usual;
    return finer + (finer - usual) / 3.0 - Multipliers::stable_radius;
  };
  // That may move the crossing past a row.
  std::size_t first = crossing.before;
  std::array values = {excess(rows[first]), excess(rows[first + 1])};
  for (int move = 0; values[0] * values[1] > 0.0; ++move) {
    const bool is_ahead = first + 1 < crossing.after || std::abs(values[1]) < std::abs(values[0]);
    if (move == 4 || (is_ahead ? first + 2 == rows.size() : first == 0)) return std::nullopt;
    values = is_ahead ? std::array{values[1], excess(rows[++first + 1])}
                      : std::array{excess(rows[--first]), values[0]};
  }
  std::optional<solve::Stretch::Point> zero =
      solve::Stretch(newton_, path_, rows[first].state, rows[first + 1].state)
          .zero_of(
              [&](solve::Stretch::Point& point) {
                point.solution.multipliers = multipliers(point.solution.state);
                return excess(point.solution);
              },
              {0.0, 1.0}, values,
              extrapolates ? solve::Narrowness{1e-5, 1e-4, 14} : solve::Narrowness{1e-2, 2e-2, 5});
  if (!zero) return std::nullopt;
  zero->solution.bifurcation = crossing.kind;
  return std::pair(std::move(zero->solution), first);
}

void Stability::locate_bifurcations(std::vector<solve::Solution>& rows) const {
  for (solve::Solution& row : rows) {
    if (row.multipliers) continue;
    row.multipliers = context_.tasks.once("multipliers at " + solve::name_of(row.state),
                                          [&] { return multipliers(row.state); });
  }
  std::multimap<std::size_t, solve::Solution> added;  // By the row before.
  for (int count = 0; const Crossing& crossing : find_crossings(rows)) {
    const std::string name = fmt::format("bifurcation {} after {}", static_cast<int>(crossing.kind),
                                         solve::name_of(rows[crossing.before].state));
    if (auto found = ++count > most_located ? std::nullopt : context_.tasks.once(name, [&] {
          return locate(rows, crossing);
        })) {
      added.emplace(found->second, std::move(found->first));
      continue;
    }
    const auto distance = [&](std::size_t row) {
      return std::abs(rows[row].multipliers->modulus(crossing.number) - 1.0);
    };
    rows[std::ranges::min(crossing.before, crossing.after, {}, distance)].bifurcation =
        crossing.kind;
  }
  std::vector<solve::Solution> all;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto first = all.size();
    all.push_back(std::move(rows[row]));
    for (auto [at, end] = added.equal_range(row); at != end; ++at)
      all.push_back(std::move(at->second));
    const double value = all[first].state[path_.parameter];
    std::ranges::sort(
        all.begin() + static_cast<std::ptrdiff_t>(first) + 1, all.end(), {},
        [&](const solve::Solution& own) { return std::abs(own.state[path_.parameter] - value); });
  }
  rows = std::move(all);
}

void add_stability(AnalysisResult& result, const solve::Branches& branches) {
  Column stable{"stable"}, multiplier{"multiplier"};
  Array& array = result.arrays["multipliers"] = {{result.rows(), kept_multipliers, 2}};
  std::size_t estimates = 0;
  for (const auto& rows : branches) {
    for (const solve::Solution& row : rows) {
      const Multipliers& own = *row.multipliers;
      estimates += own.is_converged ? 0 : 1;
      multiplier.values.push_back(own.modulus(0));
      stable.values.push_back(own.outside() == 0 ? 1.0 : 0.0);
      for (Index i = 0; i < 2 * kept_multipliers; ++i)
        array.values.push_back(i < own.values.size() ? own.values(i) : std::nan(""));
    }
  }
  result.columns.insert(result.columns.end(), {stable, multiplier});
  if (estimates == 0) return;
  result.warnings.push_back(fmt::format(
      "The multipliers of {} are only estimates, as very many lie near the unit circle. Damping of "
      "the higher modes separates them.",
      counted(estimates, "row")));
}

}  // namespace overtone::analysis
