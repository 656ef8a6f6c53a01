#pragma once

#include <optional>
#include <span>

#include "measure/surface/height_map.hpp"

namespace overtone::surface {

struct Hole {
  double x;
  double y;
  double radius;
};

/// The lowest or highest height, if it lies so far from all others that it must stand for "not
/// measured".
[[nodiscard]] std::optional<double> find_placeholder(const HeightMap& map);

/// Removes `holes`, and a `margin` along them, the edges and the holes that the scan itself shows.
void trim(HeightMap& map, std::span<const Hole> holes, double margin);

/// Subtracts the least-squares plane.
void level(HeightMap& map);

/// Removes single points that stand far above or below all their neighbours.
void remove_spikes(HeightMap& map);

}  // namespace overtone::surface
