#include "analysis/tables/response_table.hpp"

#include <fmt/format.h>

#include "analysis/tables/interface_maps.hpp"
#include "analysis/tables/waveform.hpp"
#include "solve/continuation/offshoots.hpp"

namespace overtone::analysis {

using solve::Scalar;

ResponseTable::ResponseTable(solve::Residual& residual, std::vector<Column> leading,
                             std::size_t rows)
    : residual_(residual),
      table_(residual.system().model, residual.harmonics(), std::move(leading),
             {"residual", "branch"}),
      long_rows_{{0, 2}},
      long_coefficients_{{0, static_cast<std::size_t>(residual.system().model.size())},
                         residual.system().model.units.motion(0)},
      long_points_{{0, residual.system().model.points.size()}, long_coefficients_.unit} {
  const Model& model = residual.system().model;
  const Units& units = model.units;
  table_.add_array("coefficients", units.motion(0),
                   {residual.harmonics().coefficients(), model.size()});
  table_.reserve("coefficients", rows);
  if (!has_mesh(model)) return;
  table_.add_array("pressure", units.pressure(), {model.element_count()});
  table_.add_array("slip", units.motion(0), {model.element_count()});
  table_.add_array("dissipation", fmt::format("{0} {1}/{1}^2", units.force, units.length),
                   {model.element_count()});
}

void ResponseTable::add(std::vector<double> leading, const solve::Solution& solution, int branch,
                        int period) {
  const solve::System& system = residual_.system();
  const solve::State& state = solution.state;
  const Discretisation& layout = residual_.discretisation();
  const Discretisation own = solve::lengthened(layout, period);
  Matrix coefficients = residual_.structure().to_model(state.motion);
  if (layout.harmonics.has_mean()) coefficients.col(0) += system.prestress.displacement;
  Matrix at_points(system.points.rows(), coefficients.cols());
  for (Index i = 0; i < at_points.rows(); ++i)
    at_points.row(i) = system.model.points[i].row.transpose() * coefficients;
  table_.add_motion(std::move(leading), solve::in_layout({at_points}, own, layout).motion,
                    {state[Scalar::force_cosine], state[Scalar::force_sine]},
                    {solution.residual, static_cast<double>(branch)}, layout.forced);
  table_.append_to("coefficients", solve::in_layout({coefficients}, own, layout).motion);
  ++long_rows_.shape[0];
  long_rows_.values.insert(long_rows_.values.end(),
                           {1.0 * period, period > 1 ? 1.0 * own.harmonics.highest() : 0.0});
  if (period > 1) {
    for (Index i = 0; i < at_points.rows(); ++i)
      table_.last(system.model.points[i].name + "_peak") =
          Waveform(own.harmonics, at_points.row(i)).peak();
    for (const auto& [array, motion] :
         {std::pair(&long_coefficients_, &coefficients), {&long_points_, &at_points}}) {
      const Matrix whole =
          solve::relaid(*motion, own.harmonics, Harmonics::up_to(own.harmonics.highest()));
      array->shape[0] += whole.cols();
      std::ranges::copy(entries(whole), std::back_inserter(array->values));
    }
  }
  if (!has_mesh(system.model)) return;
  const auto [pressure, slip, dissipation] = map_interfaces(residual_, solution);
  table_.append_to("pressure", pressure);
  table_.append_to("slip", slip);
  table_.append_to("dissipation", dissipation);
}

AnalysisResult ResponseTable::finish() && {
  AnalysisResult result = std::move(table_).finish();
  result.attributes["samples"] = std::to_string(residual_.discretisation().samples);
  if (long_coefficients_.values.empty()) return result;
  result.arrays["doubled_rows"] = std::move(long_rows_);
  result.arrays["doubled_coefficients"] = std::move(long_coefficients_);
  result.arrays["doubled_point_coefficients"] = std::move(long_points_);
  return result;
}

}  // namespace overtone::analysis
