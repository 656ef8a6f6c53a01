#include "analysis/response_table.hpp"

#include <fmt/format.h>

#include "analysis/waveform.hpp"

namespace overtone::analysis {

using solve::Scalar;

ResponseTable::ResponseTable(const solve::System& system, const Cycle& cycle,
                             std::vector<Column> leading)
    : system_(system), cycle_(cycle), table_(std::move(leading)) {
  const Model& model = system.model;
  const std::string length(model.units.length);
  for (const Point& point : model.points) {
    for (const auto& [order, first, width] : cycle.harmonics) {
      table_.add_column(fmt::format("{}_h{}", point.name, order), length);
      if (order > 0) table_.add_column(fmt::format("{}_h{}_phase", point.name, order), "rad");
    }
    table_.add_column(point.name + "_peak", length);
  }
  table_.add_column("residual", "");
  table_.add_column("branch", "");
  table_.add_array("coefficients", length, {cycle.harmonics.coefficients(), model.size()});
  table_.add_array("load", std::string(model.units.force), {2});
}

void ResponseTable::add(std::vector<double> leading, const solve::Solution& solution, int branch) {
  const solve::State& state = solution.state;
  Matrix coefficients = system_.structure->to_model(state.motion);
  if (cycle_.harmonics.has_mean()) coefficients.col(0) += system_.prestress.displacement;
  const Eigen::Vector2d load(state[Scalar::force_cosine], state[Scalar::force_sine]);

  std::vector<double> row = std::move(leading);
  for (const Point& point : system_.model.points) {
    const Waveform waveform(cycle_.harmonics, coefficients.transpose() * point.row);
    for (const auto& [order, first, width] : cycle_.harmonics) {
      row.push_back(waveform.amplitude(order));
      if (order > 0) row.push_back(waveform.phase(order, std::atan2(load[1], load[0])));
    }
    row.push_back(waveform.peak());
  }
  row.push_back(solution.residual);
  row.push_back(branch);
  table_.add_row(row);
  table_.append_to("coefficients", coefficients);
  table_.append_to("load", load);
}

AnalysisResult ResponseTable::finish() && {
  AnalysisResult result = std::move(table_).finish();
  Array& orders = result.arrays["harmonics"];
  for (const auto& slot : cycle_.harmonics) orders.values.push_back(slot.order);
  orders.shape = {orders.values.size()};
  result.attributes["samples"] = std::to_string(cycle_.samples);
  return result;
}

std::vector<solve::Reading> point_readings(const Harmonics& harmonics, const Matrix& at_points) {
  std::vector<solve::Reading> readings;
  for (Index point = 0; point < at_points.rows(); ++point) {
    const Waveform waveform(harmonics, at_points.row(point));
    // The second term keeps a point that rests, but for rounding, from shortening the steps.
    const double floor = 3e-7 * at_points.row(point).norm() + 1e-9 * at_points.norm();
    for (const auto& [order, first, width] : harmonics) {
      // The mean is drawn with the prestress in it, beside which its changes are small.
      readings.push_back({waveform.amplitude(order), order == 0 ? 1e4 * floor : floor});
    }
    readings.push_back({waveform.peak(), floor});
  }
  return readings;
}

std::string explain(const solve::Failure& failure, const std::string& place) {
  if (failure.at_start) {
    return fmt::format("no solution was found to start from at {}; try another start.", place);
  }
  switch (failure.outcome) {
    case solve::Outcome::unbounded:
      return fmt::format("the solution grows without bound at {}, where nothing damps it.", place);
    case solve::Outcome::left_at_start:
      return fmt::format("the branch turns back at {} and leaves the range where it entered.",
                         place);
    case solve::Outcome::too_many_steps:
      return fmt::format("the branch had not ended after the most steps allowed, at {}.", place);
    case solve::Outcome::cancelled:
      return fmt::format("it was cancelled at {}.", place);
    default:
      return fmt::format(
          "Newton's method does not converge beyond {}, however short the step. More samples make "
          "contact forces smoother.",
          place);
  }
}

}  // namespace overtone::analysis
