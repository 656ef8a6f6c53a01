#pragma once

#include "analysis/analysis.hpp"
#include "base/tasks.hpp"
#include "solve/continuation/stretch.hpp"

namespace overtone::analysis {

/// The Floquet multipliers of the rows of a curve, and the bifurcations at which they leave the
/// unit circle.
class Stability {
 public:
  /// All must outlive it.
  Stability(solve::Newton& newton, const solve::Path& path, const Context& context)
      : newton_(newton), path_(path), context_(context) {}

  /// Gives each row its multipliers. The rows are divided among tasks that together have that
  /// `cost` for each. Of a branch that has more than `most_rows`, a row between two that are alike
  /// in their stability only copies those.
  void find_multipliers(std::span<std::vector<solve::Solution>> branches, double cost,
                        std::size_t most_rows) const;

  /// Adds a row at each branch point, period doubling and torus point of a branch whose folds have
  /// been located.
  void locate_bifurcations(std::vector<solve::Solution>& rows) const;

 private:
  struct Crossing;
  [[nodiscard]] solve::Multipliers multipliers(const solve::State& state, int fineness = 1) const;
  [[nodiscard]] std::vector<Crossing> find_crossings(
      const std::vector<solve::Solution>& rows) const;
  /// The row, and the number of the row before it.
  [[nodiscard]] std::optional<std::pair<solve::Solution, std::size_t>> locate(
      const std::vector<solve::Solution>& rows, const Crossing& crossing) const;

  solve::Newton& newton_;
  const solve::Path& path_;
  const Context& context_;
  mutable double share_ = 0.0;  ///< Of the running task.
};

/// Adds the columns stable and multiplier, and the array multipliers.
void add_stability(AnalysisResult& result, const solve::Branches& branches);

}  // namespace overtone::analysis
