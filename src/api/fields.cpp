#include "overtone/fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "analysis/tables/mesh_fields.hpp"
#include "analysis/tables/mesh_motion.hpp"
#include "analysis/tables/motion_table.hpp"
#include "case/case_file.hpp"
#include "formats/text/characters.hpp"
#include "results/result_files.hpp"

namespace overtone {
namespace {

const AnalysisResult& find_motions(const Results& results, const std::string& name) {
  std::vector<std::string> names;
  for (const AnalysisResult& result : results.analyses) {
    if (!analysis::has_motions(result) || !result.attributes.contains("deck_hash")) continue;
    if (result.name == name) return result;
    names.push_back(result.name);
  }
  throw InputError(
      "--analysis", fmt::format("The results have no analysis {} with motions of a mesh.", name),
      names.empty()
          ? "Run modes or a periodic analysis of a case with model.deck or model.lap_joint."
          : fmt::format("Name one of: {}.", fmt::join(names, ", ")));
}

std::vector<Index> rows_that_count(const AnalysisResult& result, const RowChoice& choice) {
  // The first column is a sweep's level, a backbone's amplitude or the number of a mode.
  const std::vector<double>& levels = result.columns[0].values;
  std::vector<Index> rows;
  for (Index row = 0; row < std::ssize(levels); ++row) {
    if (!choice.level || std::abs(levels[row] - *choice.level) <= 1e-6 * std::abs(levels[row]))
      rows.push_back(row);
  }
  if (rows.empty()) {
    const std::set all(levels.begin(), levels.end());
    throw InputError(
        "--level", fmt::format("{} has no row with that {}.", result.name, result.columns[0].name),
        all.size() <= 20 ? fmt::format("Give one of: {}.", fmt::join(all, ", "))
                         : "Give one that its table has, such as a stop.");
  }
  if (!choice.row) return result.type == "modes" ? std::vector{rows[0]} : rows;
  if (*choice.row < rows.size()) return {rows[*choice.row]};
  throw InputError("--row", fmt::format("{} has only {} such rows.", result.name, rows.size()),
                   "Give one of them.");
}

/// A reduced model is made again, and its coordinates must mean what they did in the run.
bool has_same_coordinates(const Model& model, const AnalysisResult& result) {
  const Array& motions = result.arrays.at(result.type == "modes" ? "shapes" : "coefficients");
  if (std::cmp_not_equal(motions.shape.back(), model.size())) return false;
  if (!result.arrays.contains("point_coefficients")) return true;
  const auto first = analysis::slice_of(result, "coefficients", 0);
  for (Index i = 0; const Point& point : model.points) {
    const Vector expected = analysis::slice_of(result, "point_coefficients", 0).row(i++);
    if ((first.transpose() * point.row - expected).norm() >
        1e-4 * expected.norm() + 1e-9 * point.row.norm() * first.norm())
      return false;
  }
  return true;
}

}  // namespace

MeshFields mesh_fields(const Results& results, const std::string& analysis,
                       const RowChoice& choice) {
  const AnalysisResult& result = find_motions(results, analysis);
  const std::vector<Index> rows = rows_that_count(result, choice);
  const io::CaseFile file(results, analysis, {});
  const Model& model = file.model();
  if (!model.mesh_link || model.mesh_link->deck_hash != result.attributes.at("deck_hash") ||
      !has_same_coordinates(model, result))
    throw InputError(file.path().string(),
                     "The deck, or another input of the model, has changed since the run.",
                     "Run the case again.");
  const Vector energies = analysis::vibration_energies(model, result);
  return analysis::lay_fields(model, results, result,
                              std::ranges::max(rows, {}, [&](Index row) { return energies[row]; }));
}

void write_vtu(const std::filesystem::path& path, const MeshFields& fields) {
  if (io::lower_case(path.extension().string()) != ".vtu")
    throw InputError(path.string(), "This name does not end in .vtu.", "Give one that does.");
  io::write_vtu(path, fields);
}

}  // namespace overtone
