#pragma once

#include <cstdint>

#include "measure/surface/height_map.hpp"

namespace overtone::surface {

/// A map cut along its valleys.
struct Hills {
  static constexpr std::int32_t none = -1;

  /// The heights, averaged over 3 by 3 points and with dropouts filled. They guide the cutting.
  std::vector<float> smooth;
  std::vector<std::int32_t> labels;  ///< The hill of each point, or `none` in a hole.
  std::vector<float> tops;           ///< Each hill's greatest smooth height.
};

/// Each point belongs to the top that steepest ascent leads to. A top that rises by less than
/// `prominence` above the pass to a higher one is part of that one's hill.
[[nodiscard]] Hills find_hills(const HeightMap& map, double prominence);

/// Takes the outermost points from every hill, and gives the mean smooth height of each one's.
std::vector<double> erode(Hills& hills, const HeightMap& map);

}  // namespace overtone::surface
