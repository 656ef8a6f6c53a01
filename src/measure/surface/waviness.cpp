#include "measure/surface/waviness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "measure/surface/plane_fit.hpp"

namespace overtone::surface {
namespace {

/// The fewest cells along a side, so that the outer ones lie near the edges whatever the cutoff.
constexpr double fewest_cells = 32;
constexpr double most_cells = 8e6;
constexpr double most_gap_points = 40'000;

/// Cells of a third of the Gaussian's deviation make the filter's cost independent of its width.
Axis cells_along(const Axis& points, double deviation) {
  const double length = points.count * points.step;
  const double count =
      std::min<double>(std::max(std::ceil(3.0 * length / deviation), fewest_cells), points.count);
  const double step = length / count;
  return {static_cast<int>(count), points.first + 0.5 * (step - points.step), step};
}

/// The Gaussian's weights from its centre outward, not normalised.
std::vector<double> gaussian_weights(const Axis& cells, const Axis& points, double deviation) {
  // Gathering into cells and interpolating between them spread a point by 1/12 + 1/6 of a cell².
  const double variance =
      std::pow(deviation / cells.step, 2) - 0.25 * (1.0 - std::pow(points.step / cells.step, 2));
  // Mirrored, a Gaussian much wider than the scan is as even as any wider one.
  const double width = std::min(std::sqrt(variance), 2.0 * cells.count);
  std::vector<double> weights;
  for (int k = 0; k <= 4.0 * width + 2.0; ++k)
    weights.push_back(std::exp(-0.5 * std::pow(k / width, 2)));
  return weights;
}

/// Filters `count` cells, `stride` apart, which go on beyond each end as their mirror image.
void smooth_line(PlaneFit* cells, int count, std::ptrdiff_t stride,
                 const std::vector<double>& weights) {
  const int reach = static_cast<int>(weights.size()) - 1;
  std::vector<PlaneFit> padded;
  padded.reserve(count + 2 * reach);
  for (int k = -reach; k < count + reach; ++k) {
    const int folded = (k < 0 ? -1 - k : k) % (2 * count);
    padded.push_back(cells[std::min(folded, 2 * count - 1 - folded) * stride]);
  }
  for (int k = 0; k < count; ++k) {
    PlaneFit sum;
    for (int offset = -reach; offset <= reach; ++offset)
      sum.add(padded[k + reach + offset], weights[std::abs(offset)]);
    cells[k * stride] = sum;
  }
}

}  // namespace

double Waviness::at(double x, double y) const {
  const int i = heights.x.nearest(x);
  const int j = heights.y.nearest(y);
  const bool is_inside =
      std::abs(heights.x.index_of(x) - i) <= 1.0 && std::abs(heights.y.index_of(y) - j) <= 1.0;
  return is_inside && is_measured[heights.index(i, j)] != 0 ? heights.interpolate(x, y)
                                                            : unmeasured;
}

HeightMap Waviness::sampled(double most_points) const {
  const double share =
      std::min(1.0, std::sqrt(most_points / static_cast<double>(heights.z.size())));
  const auto thinned = [&](const Axis& cells) {
    const int count = std::max(4, static_cast<int>(share * cells.count));
    return Axis{count, cells.first, cells.length() / (count - 1)};
  };
  HeightMap map{thinned(heights.x), thinned(heights.y)};
  for_each_point(map,
                 [&](int i, int j, std::size_t) { map.z.push_back(at(map.x.at(i), map.y.at(j))); });
  return map;
}

Waviness filter_waviness(const HeightMap& map, double cutoff) {
  // A wave of length L keeps exp(-2 (pi deviation / L)²) of its amplitude.
  const double deviation = cutoff * std::sqrt(0.5 * std::numbers::ln2) / std::numbers::pi;
  HeightMap smooth{cells_along(map.x, deviation), cells_along(map.y, deviation)};
  const std::size_t size = smooth.index(0, smooth.y.count);
  if (cutoff < 3.0 * std::max(map.x.step, map.y.step) || static_cast<double>(size) > most_cells) {
    throw ScanError(
        fmt::format("is {:.4g} by {:.4g} in {} by {} points, for which a cutoff of {:.4g} "
                    "is too short.",
                    map.x.length(), map.y.length(), map.x.count, map.y.count, cutoff),
        "Give a cutoff, in the case's unit, of three points or more, and of at least "
        "1/170 of the root of the scan's area.");
  }

  // Coordinates count from the first point, so that a far origin costs no digits.
  std::vector<PlaneFit> cells(size);
  for_each_point(map, [&](int i, int j, std::size_t index) {
    if (std::isnan(map.z[index])) return;
    cells[smooth.index(smooth.x.nearest(map.x.at(i)), smooth.y.nearest(map.y.at(j)))].add(
        i * map.x.step, j * map.y.step, map.z[index]);
  });
  Mask is_measured(size);
  std::ranges::transform(cells, is_measured.begin(),
                         [](const PlaneFit& cell) { return cell.is_empty() ? 0 : 1; });

  const std::vector<double> along_x = gaussian_weights(smooth.x, map.x, deviation);
  const std::vector<double> along_y = gaussian_weights(smooth.y, map.y, deviation);
  for (int j = 0; j < smooth.y.count; ++j)
    smooth_line(&cells[smooth.index(0, j)], smooth.x.count, 1, along_x);
  for (int i = 0; i < smooth.x.count; ++i)
    smooth_line(&cells[i], smooth.y.count, smooth.x.count, along_y);

  const double least_spread = 0.01 * std::min(map.x.step, map.y.step);
  smooth.z.assign(size, unmeasured);
  for_each_point(smooth, [&](int i, int j, std::size_t index) {
    if (cells[index].is_empty()) return;
    smooth.z[index] = cells[index]
                          .solve(least_spread)
                          .at(smooth.x.at(i) - map.x.first, smooth.y.at(j) - map.y.first);
  });
  return {std::move(smooth), std::move(is_measured)};
}

void subtract(HeightMap& map, const Waviness& waviness) {
  for_each_point(map, [&](int i, int j, std::size_t index) {
    map.z[index] -= waviness.heights.interpolate(map.x.at(i), map.y.at(j));
  });
}

HeightMap gap_between(const Waviness& first, const Waviness* second) {
  HeightMap gap = first.sampled(most_gap_points);
  double highest = -HUGE_VAL;
  for_each_point(gap, [&](int i, int j, std::size_t index) {
    if (second != nullptr) gap.z[index] += second->at(gap.x.at(i), gap.y.at(j));
    highest = std::fmax(highest, gap.z[index]);
  });
  for (double& z : gap.z) z = highest - z;
  return gap;
}

}  // namespace overtone::surface
