#include "measure/surface/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "measure/surface/statistics.hpp"

namespace overtone::surface {
namespace {

constexpr double most_drawn_points = 5000;
constexpr std::size_t fewest_trusted_asperities = 50;

SurfaceMap published(HeightMap map) {
  SurfaceMap result{.values = std::move(map.z)};
  for (int i = 0; i < map.x.count; ++i) result.x.push_back(map.x.at(i));
  for (int j = 0; j < map.y.count; ++j) result.y.push_back(map.y.at(j));
  return result;
}

/// The mean distance between neighbouring asperities.
double pitch_of(const Scan& scan) {
  return std::sqrt(scan.searched_area / static_cast<double>(scan.asperities.size()));
}

/// Keeps a window several asperities wide, in which the report shows the fitted points.
void show_detail(const HeightMap& roughness, const Mask& is_fitted, Scan& scan) {
  const Asperity& centre = scan.asperities[scan.asperities.size() / 4];
  const auto window = [&](const Axis& axis, double middle, int most) {
    const int stride = std::clamp(static_cast<int>(pitch_of(scan) / axis.step / 10.0), 1,
                                  axis.count / shortest_side);
    const int count = std::min(most, axis.count / stride);
    const int first =
        std::clamp(axis.nearest(middle) - stride * count / 2, 0, axis.count - stride * count);
    return Axis{count, axis.at(first), stride * axis.step};
  };
  HeightMap detail{window(roughness.x, centre.x, 100), window(roughness.y, centre.y, 64)};
  for_each_point(detail, [&](int i, int j, std::size_t) {
    const std::size_t index =
        roughness.index(roughness.x.nearest(detail.x.at(i)), roughness.y.nearest(detail.y.at(j)));
    detail.z.push_back(roughness.z[index]);
    scan.detail_is_fitted.push_back(is_fitted[index] != 0);
  });
  scan.detail = published(std::move(detail));
}

void require_same_size(const Scan& first, const Scan& second) {
  for (const int side : {0, 1}) {
    if (std::abs(second.size[side] / first.size[side] - 1.0) <= 0.1) continue;
    throw ScanError(fmt::format("is {:.4g} by {:.4g}, but the first face is {:.4g} by {:.4g}.",
                                second.size[0], second.size[1], first.size[0], first.size[1]),
                    "Give scans of the same interface. Check their units, spacing and axes.");
  }
}

}  // namespace

void Survey::add(HeightMap map, const ScanSettings& settings) {
  Scan scan{.name = settings.name,
            .is_face = settings.is_face,
            .points = {map.x.count, map.y.count},
            .size = {map.x.length(), map.y.length()}};
  if (scan.is_face && !faces_.empty()) require_same_size(scans_.front(), scan);
  const double side = std::ranges::min(scan.size);
  scan.trim = settings.trim.value_or(0.02 * side);
  // One cutoff for all, so that each wave is either in the gap or in the asperities' heights.
  scan.cutoff = settings.cutoff.value_or(!scans_.empty() ? scans_.front().cutoff
                                         : scan.is_face  ? side / 3.0
                                                         : side);
  trim(map, settings.holes, scan.trim);
  if (std::min(map.x.count, map.y.count) < shortest_side / 2) {
    throw ScanError(
        fmt::format("is {:.4g} by {:.4g}, and too little is left of it after a trim of {:.4g}.",
                    scan.size[0], scan.size[1], scan.trim),
        "Give trim and holes in the case's unit, and check the scan's own units.");
  }
  level(map);
  remove_spikes(map);
  scan.used_points = map.measured_points();
  Waviness waviness = filter_waviness(map, scan.cutoff);
  subtract(map, waviness);
  scan.waviness = published(waviness.sampled(most_drawn_points));
  scan.roughness = root_mean_square(map);
  scan.noise = estimate_noise(map);
  if (scan.is_face) faces_.push_back(std::move(waviness));

  if (settings.asperities) {
    Census census = find_asperities(map, *settings.asperities);
    scan.asperities = std::move(census.asperities);
    scan.searched_area = census.area;
    scan.unfitted_hills = census.unfitted;
    scan.prominence = census.prominence;
    if (!scan.asperities.empty()) show_detail(map, census.is_fitted, scan);
    warn_of_doubts(scan);
  }
  scans_.push_back(std::move(scan));
}

void Survey::warn_of_doubts(const Scan& scan) {
  if (scan.asperities.empty()) {
    warnings_.push_back(fmt::format(
        "{} shows no asperity. It may be too coarse or too noisy: give finer scans as patches.",
        scan.name));
  } else if (scan.unfitted_hills > scan.asperities.size() / 2) {
    warnings_.push_back(fmt::format(
        "In {}, {} of {} hills are too small to fit, or no dome, and do not count. The scan may be "
        "too coarse for its asperities: give finer scans as patches, or a smaller erosion.",
        scan.name, scan.unfitted_hills, scan.unfitted_hills + scan.asperities.size()));
  } else if (scan.cutoff < 3.0 * pitch_of(scan)) {
    warnings_.push_back(fmt::format(
        "In {}, asperities lie {:.3g} apart, so the cutoff of {:.3g} takes part of them for "
        "waviness. Give a cutoff of three times that distance or more.",
        scan.name, pitch_of(scan), scan.cutoff));
  }
}

void Survey::finish(Surface& surface) && {
  if (!faces_.empty())
    surface.gap = published(gap_between(faces_[0], faces_.size() > 1 ? &faces_[1] : nullptr));
  surface.contact = pool(scans_);
  if (surface.contact && surface.contact->asperities < fewest_trusted_asperities) {
    warnings_.push_back(fmt::format(
        "The statistics rest on only {} asperities. Scan a larger area, or more patches.",
        surface.contact->asperities));
  }
  surface.scans = std::move(scans_);
  surface.warnings.insert(surface.warnings.end(), warnings_.begin(), warnings_.end());
}

}  // namespace overtone::surface
