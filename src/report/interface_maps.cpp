#include "report/interface_maps.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "report/lookup.hpp"
#include "report/map_rows.hpp"
#include "report/packing.hpp"

namespace overtone::report {
namespace {

using Json = nlohmann::json;

constexpr std::array<const char*, 4> row_fields = {"pressure", "slip", "dissipation",
                                                   "element_excitation"};
/// Each value is rounded to 4e-6 of its map's range.
constexpr int field_digits = 3;
/// For all analyses together, which is 2.4 MB.
constexpr std::size_t value_budget = 800'000;

struct Mesh {
  std::string name;
  const Array* nodes;
  const Array* elements;
  std::size_t first;

  [[nodiscard]] std::size_t size() const { return elements->shape[0]; }
};

bool is_matrix(const Array* array) {
  return array != nullptr && array->shape.size() == 2 && !array->values.empty() &&
         array->values.size() == array->shape[0] * array->shape[1];
}

/// In the order of their elements.
std::vector<Mesh> find_meshes(const Results& results) {
  constexpr std::string_view prefix = "interface/";
  constexpr std::string_view suffix = "/nodes";
  std::vector<Mesh> meshes;
  for (const auto& [key, nodes] : results.arrays) {
    if (!key.starts_with(prefix) || !key.ends_with(suffix)) continue;
    const std::string stem = key.substr(0, key.size() - suffix.size());
    const Array* elements = find_array(results.arrays, stem + "/elements");
    const Array* first = find_array(results.arrays, stem + "/first_element");
    if (!is_matrix(&nodes) || !is_matrix(elements) || first == nullptr) continue;
    if (first->values.size() != 1 || !std::isfinite(first->values[0]) || first->values[0] < 0) {
      continue;
    }
    meshes.push_back({stem.substr(std::min(prefix.size(), stem.size())), &nodes, elements,
                      static_cast<std::size_t>(first->values[0])});
  }
  std::ranges::sort(meshes, {}, &Mesh::first);
  return meshes;
}

bool covers(std::size_t elements, const std::vector<Mesh>& meshes) {
  return std::ranges::all_of(meshes, [&](const Mesh& mesh) {
    return mesh.first <= elements && mesh.size() <= elements - mesh.first;
  });
}

Json nested(const Array& matrix) {
  Json rows = Json::array();
  for (std::size_t row = 0; row < matrix.shape[0]; ++row) rows.push_back(row_of(matrix, row));
  return rows;
}

Json by_mesh(std::span<const double> values, const std::vector<Mesh>& meshes) {
  Json parts = Json::array();
  for (const Mesh& mesh : meshes) {
    parts.push_back(packed(values.subspan(mesh.first, mesh.size()), field_digits));
  }
  return parts;
}

std::vector<std::string> fields_of(const AnalysisResult& analysis,
                                   const std::vector<Mesh>& meshes) {
  std::vector<std::string> names;
  for (const char* name : row_fields) {
    const Array* field = find_array(analysis.arrays, name);
    if (is_matrix(field) && field->shape[0] == analysis.rows() && covers(field->shape[1], meshes)) {
      names.emplace_back(name);
    }
  }
  return names;
}

/// The most rows of each curve that keep the page within the budget, but at least one.
std::size_t affordable_rows(const Results& results, const std::vector<Mesh>& meshes) {
  std::size_t elements = 0;
  for (const Mesh& mesh : meshes) elements += mesh.size();
  std::size_t cost = 0;
  std::size_t cost_of_all = 0;
  for (const AnalysisResult& analysis : results.analyses) {
    const std::size_t fields = fields_of(analysis, meshes).size();
    if (fields > 0) cost += elements * fields * count_curves(analysis);
    cost_of_all += elements * fields * analysis.rows();
  }
  return cost_of_all <= value_budget ? value_budget : std::max<std::size_t>(value_budget / cost, 1);
}

Json describe_maps(const AnalysisResult& analysis, const Results& results,
                   const std::vector<Mesh>& meshes, std::size_t rows_per_curve) {
  const std::vector<std::string> names = fields_of(analysis, meshes);
  if (names.empty()) return nullptr;
  const MapRows chosen = choose_map_rows(analysis, results, rows_per_curve);
  Json fields = Json::array();
  for (const std::string& name : names) {
    const Array& field = analysis.arrays.at(name);
    Json values = Json::array();
    for (const std::size_t row : chosen.rows) values.push_back(by_mesh(row_of(field, row), meshes));
    fields.push_back({{"name", name}, {"unit", field.unit}, {"values", std::move(values)}});
  }
  return {{"rows", chosen.rows}, {"first", chosen.first}, {"fields", std::move(fields)}};
}

}  // namespace

Json describe_interface(const Results& results) {
  const std::vector<Mesh> meshes = find_meshes(results);
  if (meshes.empty()) return nullptr;

  Json geometry = Json::array();
  for (const Mesh& mesh : meshes) {
    geometry.push_back({{"name", mesh.name},
                        {"unit", mesh.nodes->unit},
                        {"nodes", nested(*mesh.nodes)},
                        {"elements", nested(*mesh.elements)}});
  }
  Json model = Json::array();
  const Array* pressure = find_array(results.arrays, "prestress_pressure");
  if (pressure != nullptr && covers(pressure->values.size(), meshes)) {
    model.push_back({{"name", "prestress_pressure"},
                     {"unit", pressure->unit},
                     {"values", by_mesh(pressure->values, meshes)}});
  }
  const std::size_t rows_per_curve = affordable_rows(results, meshes);
  Json analyses = Json::array();
  for (const AnalysisResult& analysis : results.analyses) {
    analyses.push_back(describe_maps(analysis, results, meshes, rows_per_curve));
  }
  return {{"meshes", std::move(geometry)},
          {"model", std::move(model)},
          {"analyses", std::move(analyses)}};
}

}  // namespace overtone::report
