#include "analysis/periodic/branch_search.hpp"

#include <fmt/format.h>

#include "analysis/periodic/discretisation.hpp"
#include "analysis/periodic/stability.hpp"
#include "base/machine.hpp"
#include "solve/continuation/turns.hpp"

namespace overtone::analysis {
namespace {

using solve::Bifurcation;

/// A cascade of period doublings has no end, and contacts that rattle have countless branches.
constexpr int longest_period = 4;
constexpr std::size_t most_branches = 40;
constexpr std::size_t most_fold_curves = 12;

bool is_junction(const solve::Solution& row) {
  return row.bifurcation == Bifurcation::branch_point ||
         row.bifurcation == Bifurcation::period_doubling;
}

}  // namespace

struct BranchSearch::Solver {
  std::optional<solve::Residual> own_residual;
  std::optional<solve::Newton> own_newton;
  solve::Newton* newton = nullptr;
  solve::Path path;

  [[nodiscard]] const Discretisation& layout() const { return newton->residual().discretisation(); }
};

BranchSearch::BranchSearch(solve::Newton& newton, Settings settings, const Context& context)
    : newton_(newton), settings_(std::move(settings)), context_(context) {}

BranchSearch::~BranchSearch() = default;

BranchSearch::Solver& BranchSearch::solver(int period) {
  std::unique_ptr<Solver>& own = solvers_[period];
  if (own) return *own;
  own = std::make_unique<Solver>();
  own->newton = &newton_;
  if (period > 1) {
    own->newton = &own->own_newton.emplace(
        own->own_residual.emplace(*context_.system,
                                  solve::lengthened(newton_.residual().discretisation(), period)),
        solver(1).path.tolerance);
    own->newton->after_each_iteration([this] { context_.progress(1.0); });
  }
  own->path = settings_.path_for(own->newton->residual());
  own->path.most_steps = 3000;
  own->path.equations.may_miss_load = settings_.follows_all;
  return *own;
}

std::string BranchSearch::place(const solve::State& row, int period) const {
  const solve::Scalar parameter = solvers_.at(1)->path.parameter;
  return settings_.place(row[parameter] * (parameter == solve::Scalar::omega ? period : 1));
}

/// Locates the bifurcations of some branches of one period.
void BranchSearch::examine(std::size_t first, std::size_t count, const Context& context) {
  if (count == 0) return;
  const int period = found_.periods[first];
  const Solver& own = solver(period);
  const std::span branches = std::span(found_.branches).subspan(first, count);
  const Stability stability(*own.newton, own.path, context);
  if (settings_.finds_multipliers)
    stability.find_multipliers(branches, period * settings_.row_cost, settings_.most_judged_rows);
  const bool is_thorough = settings_.is_cheap || settings_.finds_multipliers;
  for (std::vector<solve::Solution>& rows : branches) {
    // The multipliers place a branch point better than the step that has crossed it.
    for (std::size_t row = 1; settings_.finds_multipliers && row + 1 < rows.size(); ++row)
      rows[row].bifurcation = Bifurcation::none;
    solve::locate_folds(*own.newton, own.path, context.tasks, rows, is_thorough ? 16 : 4,
                        is_thorough);
    if (settings_.finds_multipliers) stability.locate_bifurcations(rows);
  }
}

void BranchSearch::add(solve::Offshoot offshoot, int period) {
  if (offshoot.broken_at) {
    solve::State end;
    end[solver(1).path.parameter] = *offshoot.broken_at;
    found_.warnings.push_back(
        fmt::format("a further branch could not be followed beyond {}.", place(end, period)));
  }
  if (offshoot.rows.size() < 2) return;
  found_.branches.push_back(std::move(offshoot.rows));
  found_.periods.push_back(period);
  PrefixedTasks tasks(context_.tasks, fmt::format("branch-{}-", found_.branches.size()));
  examine(found_.branches.size() - 1, 1, context_.with(tasks));
}

bool BranchSearch::is_known(const solve::State& state, int period) {
  const Solver& own = solver(period);
  return context_.tasks.once(
      fmt::format("{} branches hold {}", found_.branches.size(), solve::name_of(state)), [&] {
        for (const solve::State& image : solve::images_of(own.layout(), state)) {
          for (std::size_t branch = 0; branch < found_.branches.size(); ++branch) {
            if (found_.periods[branch] == period &&
                solve::passes_through(*own.newton, own.path, found_.branches[branch], image))
              return true;
          }
        }
        return false;
      });
}

solve::OffshootFollower BranchSearch::follower(int period) {
  const Solver& own = solver(period);
  solve::OffshootFollower follower{*own.newton, own.path};
  for (std::size_t branch = 0; branch < found_.branches.size(); ++branch) {
    for (solve::Solution row : found_.branches[branch]) {
      const int other = found_.periods[branch];
      if (!is_junction(row) ||
          other * (row.bifurcation == Bifurcation::period_doubling ? 2 : 1) != period)
        continue;
      row.state = solve::in_layout(row.state, solver(other).layout(), own.layout());
      row.multipliers.reset();
      follower.junctions.push_back(std::move(row));
    }
  }
  return follower;
}

void BranchSearch::switch_at(solve::Solution row, int period) {
  const bool doubles = row.bifurcation == Bifurcation::period_doubling;
  const std::string where = place(row.state, period);
  if (doubles) {
    const Discretisation longer = solve::lengthened(solver(period).layout(), 2);
    if (period == longest_period || !fits_kernels(longer) ||
        periodic_memory(context_.system->model, longer, 200) > 0.5 * usable_memory()) {
      found_.warnings.push_back(fmt::format(
          "the period doubles again at {}, and that branch is not followed. Chaos may lie beyond "
          "it: check it with a transient analysis.",
          where));
      return;
    }
    row.state = solve::in_layout(row.state, solver(period).layout(), longer);
    row.multipliers.reset();
    period *= 2;
  }
  const std::string name = solve::name_of(row.state);
  const std::vector<solve::Solution> firsts = context_.tasks.once(
      "steps off " + name, [&] { return follower(period).step_off(row.state, doubles); });
  if (firsts.empty())
    found_.warnings.push_back(
        fmt::format("the branch that leaves at {} could not be found.", where));
  for (std::size_t side = 0; side < firsts.size(); ++side) {
    if (is_known(firsts[side].state, period)) continue;
    add(context_.tasks.once(fmt::format("side {} of the branch off {}", side, name),
                            [&] { return follower(period).leave(row, firsts[side]); }),
        period);
  }
}

void BranchSearch::follow_isola(const solve::Solution& seed) {
  const std::string name = solve::name_of(seed.state);
  const std::optional<solve::Solution> inside =
      context_.tasks.once("entry from " + name, [&] { return follower(1).enter_range(seed); });
  if (!inside || is_known(inside->state, 1)) return;
  add(context_.tasks.once("branch through " + name,
                          [&] { return follower(1).go_through(*inside); }),
      1);
}

void BranchSearch::follow_all() {
  const IsolaSeeds seeds{newton_, solver(1).path, context_.tasks, settings_.held};
  for (const Index mode : seeds.modes(settings_.uses_backbones ? 8 : 0)) {
    for (const solve::Solution& seed : seeds.along_backbone(mode, 30.0)) follow_isola(seed);
  }
  for (std::size_t branch = 0; branch < found_.branches.size(); ++branch) {
    const int period = found_.periods[branch];
    // Its ends lie on other branches, or at the ends of the range.
    for (std::size_t number = 1; number + 1 < found_.branches[branch].size(); ++number) {
      const solve::Solution row = found_.branches[branch][number];
      const bool is_fold = row.bifurcation == Bifurcation::fold && period == 1;
      if (!is_fold && !is_junction(row)) continue;
      if (found_.branches.size() >= most_branches) {
        found_.warnings.push_back(fmt::format(
            "the search has ended after {} branches, and there may be more.", most_branches));
        return;
      }
      if (!is_fold) {
        switch_at(row, period);
        continue;
      }
      if (!is_new_fold(row.state, most_fold_curves)) continue;
      for (const solve::Solution& seed : seeds.along_folds(row.state, 10.0, 150)) {
        followed_folds_.push_back(seed.state);
        follow_isola(seed);
      }
    }
  }
}

bool BranchSearch::is_new_fold(const solve::State& fold, std::size_t most_curves) {
  const solve::Path& path = solver(1).path;
  const solve::Metric metric(newton_.residual(), fold, path.parameter, path.width());
  return std::ranges::none_of(followed_folds_,
                              [&](const solve::State& other) {
                                return metric.coarse_length(other - fold) < 2e-3;
                              }) &&
         ++fold_curves_ <= most_curves;
}

void BranchSearch::warn_of_others() {
  const char* remedy = context_.system->sector
                           ? R"(Follow it in the whole wheel, with branches = "all".)"
                           : R"(Give branches = "all" to follow it.)";
  const solve::Path& path = solver(1).path;
  bool has_warned = false;
  for (const auto& rows : found_.branches) {
    for (const solve::Solution& row : rows) {
      if (!is_junction(row) || std::exchange(has_warned, true)) continue;
      found_.warnings.push_back(fmt::format(
          "another branch leaves this one at {}, at a {}. {}", place(row.state, 1),
          row.bifurcation == Bifurcation::branch_point ? "branch point" : "period doubling",
          remedy));
    }
  }
  // In a small model, a short search takes a small part of the sweep's time.
  if (!settings_.uses_backbones || !settings_.is_cheap || path.parameter != solve::Scalar::omega)
    return;
  const IsolaSeeds seeds{newton_, path, context_.tasks, settings_.held};
  const auto shows_isola = [&](const solve::Solution& seed) {
    followed_folds_.push_back(seed.state);
    const double value = seed.state[path.parameter];
    if ((value - path.from) * (path.to - value) <= 0.0 || is_known(seed.state, 1)) return false;
    found_.warnings.push_back(fmt::format("a detached branch, an isola, passes through {}. {}",
                                          place(seed.state, 1), remedy));
    return true;
  };
  for (const Index mode : seeds.modes(3)) {
    if (std::ranges::any_of(seeds.along_backbone(mode, 5.0), shows_isola)) return;
  }
  // The largest folds come first, as those of weak superharmonics lead to nothing that matters
  // more.
  std::vector<const solve::State*> folds;
  for (const auto& rows : found_.branches) {
    for (const solve::Solution& row : rows) {
      if (row.bifurcation == Bifurcation::fold) folds.push_back(&row.state);
    }
  }
  std::ranges::stable_sort(folds, std::greater(),
                           [](const solve::State* fold) { return fold->motion.norm(); });
  for (const solve::State* fold : folds) {
    if (is_new_fold(*fold, 2) &&
        std::ranges::any_of(seeds.along_folds(*fold, 2.0, 30), shows_isola))
      return;
  }
}

BranchSearch::Findings BranchSearch::run(solve::Branches sweep) && {
  found_.periods.assign(sweep.size(), 1);
  found_.branches = std::move(sweep);
  examine(0, found_.branches.size(), context_);
  if (context_.system->model.groups.empty() || solver(1).path.width() == 0.0)
    return std::move(found_);
  settings_.follows_all ? follow_all() : warn_of_others();
  return std::move(found_);
}

}  // namespace overtone::analysis
