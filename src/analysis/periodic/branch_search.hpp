#pragma once

#include <map>

#include "analysis/analysis.hpp"
#include "analysis/periodic/isola_seeds.hpp"
#include "solve/continuation/offshoots.hpp"

namespace overtone::analysis {

/// Locates the bifurcations of a sweep, and looks for the branches that it has not entered.
class BranchSearch {
 public:
  struct Settings {
    /// The sweep's path for a residual, whose period may be a multiple of the sweep's own.
    std::function<solve::Path(const solve::Residual&)> path_for;
    /// Such as "81.2 Hz", for a value of the sweep's own parameter.
    std::function<std::string(double)> place;
    double held;  ///< The sweep's level, or its frequency.
    bool finds_multipliers;
    std::size_t most_judged_rows;  ///< Of a branch, as in Stability::find_multipliers.
    bool follows_all;
    /// Whether backbones lead to isolas, and an isola is news. Under control, and for a
    /// subharmonic, they do not.
    bool uses_backbones;
    bool is_cheap;    ///< As in Periodic.
    double row_cost;  ///< Of one row's multipliers, in arithmetic operations.
  };

  /// `newton` and `context` must outlive it.
  BranchSearch(solve::Newton& newton, Settings settings, const Context& context);
  ~BranchSearch();

  struct Findings {
    solve::Branches branches;
    /// For each branch, in periods of the sweep's own. Its rows are `lengthened` by that factor.
    std::vector<int> periods;
    std::vector<std::string> warnings;  ///< Each continues "At level 2, ".
  };
  [[nodiscard]] Findings run(solve::Branches sweep) &&;

 private:
  /// What solves motions of one period.
  struct Solver;
  [[nodiscard]] Solver& solver(int period);

  void examine(std::size_t first, std::size_t count, const Context& context);
  void add(solve::Offshoot offshoot, int period);
  [[nodiscard]] bool is_known(const solve::State& state, int period);
  [[nodiscard]] solve::OffshootFollower follower(int period);
  void switch_at(solve::Solution row, int period);
  void follow_isola(const solve::Solution& seed);
  /// Whether no curve of folds so far has led to it, and there may be one more.
  [[nodiscard]] bool is_new_fold(const solve::State& fold, std::size_t most_curves);
  void follow_all();
  void warn_of_others();
  [[nodiscard]] std::string place(const solve::State& row, int period) const;

  solve::Newton& newton_;
  Settings settings_;
  const Context& context_;
  std::map<int, std::unique_ptr<Solver>> solvers_;
  Findings found_;
  std::vector<solve::State> followed_folds_;
  std::size_t fold_curves_ = 0;
};

}  // namespace overtone::analysis
