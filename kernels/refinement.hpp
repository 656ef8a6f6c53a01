#pragma once

#include "kernels/elements.hpp"

namespace overtone::kernels {

/// A group with finer sums over its asperities, sliders or rings, for an error estimate.
struct RefinedGroup {
  ElementGroup group;
  /// What was refined, in the case's words, such as "asperities.count = 101". Empty if nothing can
  /// be.
  std::string setting;
  std::string remedy;  ///< A sentence.
};

/// A sampled law gets the limit of many asperities or sliders, and keeps its rule in time.
[[nodiscard]] RefinedGroup refine(const ElementGroup& group);

}  // namespace overtone::kernels
