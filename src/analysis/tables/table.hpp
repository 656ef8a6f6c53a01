#pragma once

#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include "algebra/matrix.hpp"
#include "overtone/results.hpp"

namespace overtone::analysis {

inline constexpr double radians_per_cycle = 2.0 * std::numbers::pi;

inline double to_hertz(double omega) { return omega / radians_per_cycle; }

/// Builds a result row by row.
class Table {
 public:
  explicit Table(std::vector<Column> columns) { result_.columns = std::move(columns); }

  void add_column(std::string name, std::string unit) {
    result_.columns.push_back({std::move(name), std::move(unit)});
  }

  /// An array that has a slice of the given shape for each row.
  void add_array(const std::string& name, std::string unit, const std::vector<Index>& slice) {
    Array& array = result_.arrays[name] = {{0}, std::move(unit)};
    array.shape.insert(array.shape.end(), slice.begin(), slice.end());
  }

  void add_row(const std::vector<double>& values) {
    for (std::size_t i = 0; i < result_.columns.size(); ++i) {
      result_.columns[i].values.push_back(values.at(i));
    }
  }

  /// The value of a column in the row that was added last.
  double& last(const std::string& column) {
    return std::ranges::find(result_.columns, column, &Column::name)->values.back();
  }

  /// A slice of shape [columns, rows] is a matrix as Eigen stores it.
  void append_to(const std::string& name, const Matrix& slice) {
    Array& array = result_.arrays.at(name);
    ++array.shape[0];
    array.values.insert(array.values.end(), slice.data(), slice.data() + slice.size());
  }

  /// Sets aside room for `rows` slices, where doubling a large array would waste memory.
  void reserve(const std::string& name, std::size_t rows) {
    Array& array = result_.arrays.at(name);
    array.values.reserve(
        std::accumulate(array.shape.begin() + 1, array.shape.end(), rows, std::multiplies()));
  }

  [[nodiscard]] AnalysisResult finish() && {
    result_.status = Status::finished;
    return std::move(result_);
  }

 private:
  AnalysisResult result_;
};

}  // namespace overtone::analysis
