#include "analysis/tables/motion_table.hpp"

#include <fmt/format.h>

#include "analysis/tables/waveform.hpp"
#include "base/columns.hpp"

namespace overtone::analysis {

MotionTable::MotionTable(const Model& model, Harmonics harmonics, std::vector<Column> leading,
                         const std::vector<std::string>& trailing)
    : Table(std::move(leading)), harmonics_(std::move(harmonics)) {
  const std::string length(model.units.length);
  for (const Point& point : model.points) {
    for (const auto& [order, first, width] : harmonics_) {
      add_column(fmt::format("{}_h{}", point.name, order), length);
      if (order > 0) add_column(fmt::format("{}_h{}_phase", point.name, order), "rad");
    }
    add_column(point.name + "_peak", length);
  }
  for (const std::string& name : trailing) add_column(name, "");
  add_array("point_coefficients", length, {harmonics_.coefficients(), std::ssize(model.points)});
  add_array("load", std::string(model.units.force), {2});
  add_array("harmonics", "", {});
  for (const auto& slot : harmonics_) append_to("harmonics", Vector::Constant(1, slot.order));
}

void MotionTable::add_motion(std::vector<double> leading, const Matrix& at_points,
                             const Eigen::Vector2d& load, const std::vector<double>& trailing,
                             int forced) {
  std::vector<double> row = std::move(leading);
  const double force_phase = std::atan2(load[1], load[0]) / forced;
  for (Index point = 0; point < at_points.rows(); ++point) {
    const Waveform waveform(harmonics_, at_points.row(point));
    for (const auto& [order, first, width] : harmonics_) {
      row.push_back(waveform.amplitude(order));
      if (order > 0) row.push_back(waveform.phase(order, force_phase));
    }
    row.push_back(waveform.peak());
  }
  row.insert(row.end(), trailing.begin(), trailing.end());
  add_row(row);
  append_to("point_coefficients", at_points);
  append_to("load", load);
}

Harmonics harmonics_of(const AnalysisResult& result) {
  const std::vector<double>& orders = result.arrays.at("harmonics").values;
  return Harmonics({orders.begin(), orders.end()});
}

Discretisation discretisation_of(const AnalysisResult& result, int forced) {
  return {harmonics_of(result), std::stoi(result.attributes.at("samples")), forced,
          result.attributes.contains("sampling")};
}

solve::State with_forcing_of(const AnalysisResult& result, std::size_t row, Matrix motion,
                             int forced) {
  solve::State state{std::move(motion)};
  state[solve::Scalar::omega] = result.column("omega")[row] / forced;
  state[solve::Scalar::force_cosine] = result.arrays.at("load").values[2 * row];
  state[solve::Scalar::force_sine] = result.arrays.at("load").values[2 * row + 1];
  return state;
}

void share_harmonics(AnalysisResult& first, AnalysisResult& second) {
  if (!first.arrays.contains("harmonics") || !first.attributes.contains("samples")) return;
  for (const auto& [own, other] : {std::pair(&first, &second), {&second, &first}}) {
    // A curve from the checkpoint of an earlier release lacks some columns.
    for (const std::string name : {"bifurcation", "period"}) {
      if (find_column(*own, name) == nullptr && find_column(*other, name) != nullptr) {
        const auto forced = own->attributes.find("subharmonic");
        const double period = forced == own->attributes.end() ? 1.0 : std::stod(forced->second);
        own->columns.push_back(
            {name, "", std::vector(own->rows(), name == "period" ? period : 0.0)});
      }
    }
    if (own->arrays.contains("doubled_rows") || !other->arrays.contains("doubled_rows")) continue;
    for (const char* name : {"doubled_coefficients", "doubled_point_coefficients"})
      own->arrays[name] = {{0, other->arrays[name].shape[1]}, other->arrays[name].unit};
    Array& rows = own->arrays["doubled_rows"] = {{own->rows(), 2}};
    for (std::size_t row = 0; row < own->rows(); ++row)
      rows.values.insert(rows.values.end(), {1.0, 0.0});
  }
  first.attributes["samples"] = std::to_string(
      std::max(std::stoi(first.attributes["samples"]), std::stoi(second.attributes["samples"])));
  if (second.attributes.contains("sampling"))
    first.attributes["sampling"] = second.attributes["sampling"];
  if (first.columns.size() == second.columns.size() &&
      first.arrays["harmonics"].shape == second.arrays["harmonics"].shape)
    return;
  const bool first_is_finer = first.arrays["harmonics"].shape > second.arrays["harmonics"].shape;
  const AnalysisResult& finer = first_is_finer ? first : second;
  AnalysisResult& coarser = first_is_finer ? second : first;
  const std::size_t rows = coarser.rows();
  std::vector<Column> columns;
  for (const Column& column : finer.columns) {
    const auto own = std::ranges::find(coarser.columns, column.name, &Column::name);
    columns.push_back({column.name, column.unit,
                       own == coarser.columns.end() ? std::vector<double>(rows) : own->values});
  }
  coarser.columns = std::move(columns);
  const Harmonics from = harmonics_of(coarser), to = harmonics_of(finer);
  for (const char* name : {"coefficients", "point_coefficients"}) {
    if (!finer.arrays.contains(name)) continue;
    Array wider{finer.arrays.at(name).shape, finer.arrays.at(name).unit};
    wider.shape[0] = rows;
    for (std::size_t row = 0; row < rows; ++row) {
      const Matrix slice = solve::relaid(slice_of(coarser, name, row), from, to);
      std::ranges::copy(entries(slice), std::back_inserter(wider.values));
    }
    coarser.arrays[name] = std::move(wider);
  }
  coarser.arrays["harmonics"] = finer.arrays.at("harmonics");
}

Eigen::Map<const Matrix> slice_of(const AnalysisResult& result, const std::string& array,
                                  std::size_t row) {
  const auto& [shape, unit, values] = result.arrays.at(array);
  return {values.data() + row * shape[1] * shape[2], static_cast<Index>(shape[2]),
          static_cast<Index>(shape[1])};
}

WholeMotion whole_motion(const AnalysisResult& result, const std::string& array, std::size_t row) {
  const auto rows = result.arrays.find("doubled_rows");
  if (rows == result.arrays.end() || rows->second.values[2 * row] == 1.0)
    return {1, harmonics_of(result), slice_of(result, array, row)};
  const std::vector<double>& sizes = rows->second.values;
  std::size_t first = 0;
  for (std::size_t before = 0; before < row; ++before) {
    if (sizes[2 * before] > 1.0) first += 2 * static_cast<std::size_t>(sizes[2 * before + 1]) + 1;
  }
  const Harmonics stored = Harmonics::up_to(static_cast<int>(sizes[2 * row + 1]));
  std::vector<int> orders(stored.highest());
  std::iota(orders.begin(), orders.end(), 1);
  if (harmonics_of(result).has_mean()) orders.push_back(0);
  const Harmonics harmonics(std::move(orders));
  const auto& [shape, unit, values] = result.arrays.at("doubled_" + array);
  return {static_cast<int>(sizes[2 * row]), harmonics,
          solve::relaid(Matrix::Map(values.data() + first * shape[1], static_cast<Index>(shape[1]),
                                    stored.coefficients()),
                        stored, harmonics)};
}

}  // namespace overtone::analysis
