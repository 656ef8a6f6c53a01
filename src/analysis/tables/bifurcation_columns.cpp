#include "analysis/tables/bifurcation_columns.hpp"

#include <fmt/format.h>

#include "analysis/tables/motion_table.hpp"
#include "base/columns.hpp"

namespace overtone::analysis {

void add_bifurcations(AnalysisResult& result, const solve::Branches& branches) {
  Column& column = result.columns.emplace_back(Column{"bifurcation"});
  for (const auto& rows : branches) {
    for (const solve::Solution& row : rows)
      column.values.push_back(static_cast<int>(row.bifurcation));
  }
}

void add_periods(const Model& model, AnalysisResult& result, int forced, bool with_halves) {
  const std::size_t rows = result.rows();
  std::vector<Column> columns = {{"period", "", std::vector(rows, 1.0 * forced)}};
  for (const Point& point : model.points) {
    if (with_halves)
      columns.push_back({point.name + "_half", model.units.motion(0), std::vector(rows, 0.0)});
  }
  for (std::size_t row = 0; row < rows && result.arrays.contains("doubled_rows"); ++row) {
    const auto [period, harmonics, coefficients] = whole_motion(result, "point_coefficients", row);
    columns[0].values[row] *= period;
    for (Index point = 0; point < coefficients.rows() && period > 1; ++point)
      columns[1 + point].values[row] =
          coefficients.block(point, harmonics.cosine(period / 2), 1, 2).norm();
  }
  std::ranges::move(columns, std::back_inserter(result.columns));
}

void warn_of_merged_isola(const Model& model, AnalysisResult& sweeps) {
  if (model.points.empty() || find_column(sweeps, "bifurcation") == nullptr) return;
  struct Top {
    double amplitude = 0.0;
    double fold = 0.0;  ///< The largest amplitude at a fold.
  };
  std::map<double, Top> tops;
  for (std::size_t row = 0; row < sweeps.rows(); ++row) {
    double amplitude = 0.0;
    for (const Point& point : model.points)
      amplitude = std::max(amplitude, sweeps.column(point.name + "_peak")[row]);
    Top& top = tops[sweeps.column("level")[row]];
    top.amplitude = std::max(top.amplitude, amplitude);
    if (sweeps.column("bifurcation")[row] == static_cast<int>(solve::Bifurcation::fold))
      top.fold = std::max(top.fold, amplitude);
  }
  const auto jump = std::ranges::adjacent_find(tops, [](const auto& lower, const auto& higher) {
    return higher.second.fold / higher.first > 2.0 * lower.second.amplitude / lower.first;
  });
  if (jump == tops.end()) return;
  sweeps.warnings.push_back(fmt::format(
      "From level {:.7g} to {:.7g} the overhang grows by far more than the level, so the lower may "
      R"(have a detached branch, an isola. Give branches = "all" to look for it.)",
      jump->first, std::next(jump)->first));
}

}  // namespace overtone::analysis
