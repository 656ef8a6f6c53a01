#include "measure/surface/height_map.hpp"

#include <algorithm>
#include <cmath>

namespace overtone::surface {

int Axis::nearest(double place) const {
  return static_cast<int>(std::clamp(index_of(place) + 0.5, 0.0, count - 1.0));
}

double HeightMap::interpolate(double at_x, double at_y) const {
  const double u = x.index_of(at_x);
  const double v = y.index_of(at_y);
  const int i = std::clamp(static_cast<int>(u), 0, x.count - 2);
  const int j = std::clamp(static_cast<int>(v), 0, y.count - 2);
  const auto along = [&](int row) { return at(i, row) + (u - i) * (at(i + 1, row) - at(i, row)); };
  return along(j) + (v - j) * (along(j + 1) - along(j));
}

std::size_t HeightMap::measured_points() const {
  return std::ranges::count_if(z, [](double height) { return !std::isnan(height); });
}

void crop_to_measured(HeightMap& map) {
  int left = map.x.count;
  int right = -1;
  int bottom = map.y.count;
  int top = -1;
  for_each_point(map, [&](int i, int j, std::size_t index) {
    if (std::isnan(map.z[index])) return;
    left = std::min(left, i);
    right = std::max(right, i);
    bottom = std::min(bottom, j);
    top = j;
  });
  std::size_t kept = 0;
  for (int j = bottom; j <= top; ++j) {
    for (int i = left; i <= right; ++i) map.z[kept++] = map.at(i, j);
  }
  map.z.resize(kept);
  map.x = {std::max(right - left + 1, 0), map.x.at(left), map.x.step};
  map.y = {std::max(top - bottom + 1, 0), map.y.at(bottom), map.y.step};
}

void mirror_x(HeightMap& map) {
  for (auto row = map.z.begin(); row != map.z.end(); row += map.x.count) {
    std::reverse(row, row + map.x.count);
  }
}

void mirror_y(HeightMap& map) {
  std::ranges::reverse(map.z);
  mirror_x(map);
}

void transpose(HeightMap& map) {
  HeightMap turned{map.y, map.x, std::vector<double>(map.z.size())};
  for_each_point(
      map, [&](int i, int j, std::size_t index) { turned.z[turned.index(j, i)] = map.z[index]; });
  map = std::move(turned);
}

}  // namespace overtone::surface
