#include "report/structure.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "report/lookup.hpp"
#include "report/packing.hpp"

namespace overtone::report {
namespace {

using Json = nlohmann::json;

/// For the motions of all analyses together [bytes]. The first of each is always kept.
constexpr std::size_t motion_budget = 2'000'000;
/// A harmonic below this share of the strongest moves nothing by a pixel.
constexpr double least_seen = 0.01;

std::span<const double> part_of(const Array& array, std::size_t index, std::size_t size) {
  return std::span(array.values).subspan(index * size, size);
}

Json describe_motion(const AnalysisResult& analysis, std::size_t index) {
  const Array& orders = analysis.arrays.at("surface_harmonics");
  const Array& motions = analysis.arrays.at("surface_motion");
  const Array& stresses = analysis.arrays.at("surface_stress");
  const auto row = static_cast<std::size_t>(analysis.arrays.at("surface_rows").values[index]) - 1;
  const std::size_t nodes = stresses.shape[1];
  Json motion = {
      {"row", row},
      {"stress", {{"unit", stresses.unit}, {"values", packed(row_of(stresses, index), 2)}}}};
  if (const Array* slip = find_array(analysis.arrays, "slip"))
    motion["slip"] = {{"unit", slip->unit}, {"values", packed(row_of(*slip, row), 3)}};

  double strongest = 0.0;
  for (std::size_t at = index * orders.shape[1]; at < (index + 1) * orders.shape[1]; ++at) {
    const double size = std::abs(std::ranges::max(part_of(motions, at, 6 * nodes), {},
                                                  [](double value) { return std::abs(value); }));
    strongest = std::max(strongest, size);
    if (size < least_seen * strongest) continue;
    motion["waves"].push_back({{"order", orders.values[at]},
                               {"cosine", packed(part_of(motions, 2 * at, 3 * nodes), 2)},
                               {"sine", packed(part_of(motions, 2 * at + 1, 3 * nodes), 2)}});
  }
  return motion;
}

}  // namespace

Json describe_structure(const Results& results) {
  const Array* nodes = find_array(results.arrays, "surface/nodes");
  if (nodes == nullptr) return nullptr;

  // Each analysis gets a further motion in turn, while there is room.
  std::vector<Json> analyses(results.analyses.size(), Json::array());
  std::size_t bytes = 0;
  for (std::size_t rank = 0, before = 1; bytes != before && bytes < motion_budget; ++rank) {
    before = bytes;
    for (std::size_t i = 0; i < analyses.size() && (rank == 0 || bytes < motion_budget); ++i) {
      const Array* rows = find_array(results.analyses[i].arrays, "surface_rows");
      if (rows != nullptr && rank < rows->values.size())
        bytes += analyses[i].emplace_back(describe_motion(results.analyses[i], rank)).dump().size();
    }
  }
  if (bytes == 0) return nullptr;

  Json coordinates = Json::array();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<double> along(nodes->shape[0]);
    for (std::size_t node = 0; node < along.size(); ++node)
      along[node] = nodes->values[3 * node + axis];
    coordinates.push_back(packed(along, 3));
  }
  const auto counts = [&](const char* name) {
    const std::vector<double>& values = results.arrays.at(name).values;
    return std::vector<long>(values.begin(), values.end());
  };
  const Array* wheel = find_array(results.arrays, "surface/wheel");
  return {{"unit", nodes->unit},
          {"nodes", std::move(coordinates)},
          {"faces", counts("surface/faces")},
          {"elements", counts("surface/elements")},
          {"wheel", wheel == nullptr ? Json() : Json(wheel->values)},
          {"analyses", std::move(analyses)}};
}

}  // namespace overtone::report
