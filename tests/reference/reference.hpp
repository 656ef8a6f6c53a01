#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "formats/data_file.hpp"
#include "support/cases.hpp"

namespace overtone::test {

/// Tests against solutions of TMDSimPy, which skip where those are not at hand.
class Reference : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(path(""))) GTEST_SKIP() << "no reference data";
  }

 public:
  static std::filesystem::path path(const std::string& name) {
    return shared_folder() / "reference" / name;
  }

  static AnalysisResult table(const std::string& name) {
    const auto file = io::open_data_file(path(name));
    AnalysisResult result{name};
    for (const std::string& column : file->names())
      result.columns.push_back({column, "", file->read(column).values});
    return result;
  }

  static std::set<double> levels(const AnalysisResult& table) {
    return {table.column("level").begin(), table.column("level").end()};
  }

  /// The rows of one level.
  static AnalysisResult at_level(const AnalysisResult& table, double level) {
    AnalysisResult part{table.name};
    for (const Column& column : table.columns)
      part.columns.push_back({column.name, "", where(table, column.name, "level", level)});
    return part;
  }

  static std::string list(const std::vector<double>& values) {
    return fmt::format("[{}]", fmt::join(values, ", "));
  }

  /// The largest gap between `expected` and straight lines through `found`, against `x`, over the
  /// columns whose names hold `part`: relative to each one's maximum, or with `local` to its value.
  static double gap(const AnalysisResult& found, const AnalysisResult& expected,
                    const std::string& x, const std::string& part, bool local = false) {
    double worst = 0.0;
    int compared = 0;
    for (const auto& [name, unit, values] : expected.columns) {
      if (name.find(part) == std::string::npos || name.ends_with("_phase")) continue;
      for (std::size_t row = 0; row < values.size(); ++row, ++compared) {
        const double drawn =
            interpolate(found.column(x), found.column(name), expected.column(x)[row]);
        const double miss =
            std::abs(drawn - values[row]) / (local ? std::abs(values[row]) : largest(values));
        if (!(miss <= worst)) worst = miss;
      }
    }
    EXPECT_GT(compared, 0);
    fmt::print("{}, {}: {:.1e}\n", expected.name, part, worst);
    return worst;
  }
};

}  // namespace overtone::test
