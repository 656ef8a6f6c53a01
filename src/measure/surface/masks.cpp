#include "measure/surface/masks.hpp"

#include <algorithm>
#include <cmath>

namespace overtone::surface {
namespace {

/// Spreads the set points by a box, in a time that does not depend on its size.
void grow(Mask& mask, const HeightMap& map, int along_x, int along_y) {
  // One sweep spreads them to higher indices. Turned by half a turn, the next does the rest.
  for (int sweep = 0; sweep < 2; ++sweep) {
    std::vector<int> last_row(map.x.count, -along_y - 1);
    int last_column = 0;
    for_each_point(map, [&](int i, int j, std::size_t index) {
      if (i == 0) last_column = -along_x - 1;
      if (mask[index] != 0) last_column = i;
      if (i - last_column <= along_x) last_row[i] = j;
      mask[index] = j - last_row[i] <= along_y ? 1 : 0;
    });
    std::ranges::reverse(mask);
  }
}

}  // namespace

Mask near_holes_and_edges(const HeightMap& map, int along_x, int along_y) {
  Mask mask(map.z.size());
  std::ranges::transform(map.z, mask.begin(), [](double z) { return std::isnan(z) ? 0 : 1; });
  grow(mask, map, dropout_reach, dropout_reach);
  for (std::uint8_t& is_set : mask) is_set = 1 - is_set;
  grow(mask, map, along_x + dropout_reach, along_y + dropout_reach);
  for_each_point(map, [&](int i, int j, std::size_t index) {
    if (!map.holds(i - along_x, j - along_y) || !map.holds(i + along_x, j + along_y))
      mask[index] = 1;
  });
  return mask;
}

}  // namespace overtone::surface
