#pragma once

#include <cstdint>

#include "measure/surface/height_map.hpp"

namespace overtone::surface {

/// 1 or 0 for each point of a map.
using Mask = std::vector<std::uint8_t>;

/// A missing point with a measured one within this many points is a dropout, and not in a hole.
inline constexpr int dropout_reach = 3;

/// The points that lie in a hole, or within the given numbers of points of a hole or an edge.
[[nodiscard]] Mask near_holes_and_edges(const HeightMap& map, int along_x, int along_y);

}  // namespace overtone::surface
