#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace overtone {

/// One column of an analysis's table.
struct Column {
  std::string name;
  std::string unit;  ///< Such as "m" or "rad/s"; empty for a pure number.
  std::vector<double> values;
};

/// An array of any rank. The last index runs fastest, as in C and NumPy.
struct Array {
  std::vector<std::size_t> shape;
  std::string unit;
  std::vector<double> values;
};

enum class Status {
  finished,
  stopped,  ///< It could not go on. Its rows so far are converged, and are kept.
};

struct AnalysisResult {
  std::string name;
  std::string type;  ///< As in the case: "modes", "hbm", ...
  Status status = Status::stopped;
  std::string reason;  ///< Why and where it stopped; empty if it finished.
  std::vector<std::string> warnings;
  std::vector<Column> columns;  ///< The table of NAME.csv.
  /// What does not fit a table, such as "coefficients". docs/results.md lists them.
  std::map<std::string, Array> arrays;
  /// The settings needed to read the result, such as "control_point".
  std::map<std::string, std::string> attributes;
  long newton_iterations = 0;
  double seconds = 0.0;

  [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns[0].values.size(); }

  /// Throws std::out_of_range if there is no such column.
  [[nodiscard]] const std::vector<double>& column(std::string_view wanted) const {
    const auto found = std::ranges::find(columns, wanted, &Column::name);
    if (found == columns.end()) {
      throw std::out_of_range(name + " has no column " + std::string(wanted));
    }
    return found->values;
  }
};

/// All that a run of one case gives, and all that results.h5 holds.
struct Results {
  std::string title;
  std::string units;          ///< "SI", "mm-t-s" or "in-lbf-s".
  std::string resolved_case;  ///< TOML, after `extends` and overrides.
  std::string version;        ///< Of the program that computed them.
  std::string device;
  int ranks = 1;
  int threads = 1;
  double seconds = 0.0;
  std::vector<std::string> points;      ///< In the case's order.
  std::map<std::string, Array> arrays;  ///< Of the model, such as "prestress".
  std::vector<AnalysisResult> analyses;
  std::string device_reason;          ///< Why the kernels ran on `device`.
  std::vector<std::string> warnings;  ///< Those of the run as a whole.

  /// Throws std::out_of_range if there is no such analysis.
  [[nodiscard]] const AnalysisResult& analysis(std::string_view wanted) const {
    const auto found = std::ranges::find(analyses, wanted, &AnalysisResult::name);
    if (found == analyses.end()) throw std::out_of_range("no analysis " + std::string(wanted));
    return *found;
  }
};

}  // namespace overtone
