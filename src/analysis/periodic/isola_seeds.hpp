#pragma once

#include "analysis/periodic/forcing.hpp"
#include "base/tasks.hpp"

namespace overtone::analysis {

/// Solutions at the level, or the frequency, that a sweep holds. Some may lie on isolas.
struct IsolaSeeds {
  solve::Newton& newton;
  const solve::Path& path;  ///< The sweep's.
  Tasks& tasks;
  double held;

  /// The other folds on the curve of folds through one of the sweep's. It is followed for `reach`
  /// times the level either way, in at most so many steps.
  [[nodiscard]] std::vector<solve::Solution> along_folds(const solve::State& fold, double reach,
                                                         long most_steps) const;

  /// The modes whose backbones may pass through the sweep's range, at most `count` of them.
  [[nodiscard]] std::vector<Index> modes(std::size_t count) const;

  /// One for each stretch of a mode's backbone, beyond the first, on which the sweep's force could
  /// make up for what the mode dissipates. The search ends where that takes `reach` times the
  /// force.
  [[nodiscard]] std::vector<solve::Solution> along_backbone(Index mode, double reach) const;
};

}  // namespace overtone::analysis
