#include "report/time_history.hpp"

#include <algorithm>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "report/lookup.hpp"
#include "report/rounding.hpp"

namespace overtone::report {
namespace {

using Json = nlohmann::json;
using Values = std::vector<double>;

/// Tells millions of instants apart, and a small vibration from the prestress beneath it.
constexpr int digits = 9;
/// For all histories of a page. Each stretch costs about 50 bytes, so this is 2 MB.
constexpr std::size_t stretch_budget = 40'000;
/// A plot is about 500 pixels wide.
constexpr std::size_t fewest_stretches = 250;
constexpr std::size_t most_stretches = 1000;
/// Two periods of a 1:3 subharmonic.
constexpr int last_cycles = 6;
/// Bounds the rows of the last cycles, which then cost about as much as the history.
constexpr std::size_t last_rows_per_stretch = 4;

/// The ends, and the extremes of each of `stretches` runs of rows, ascending.
std::vector<std::size_t> extreme_rows(const Values& values, std::size_t stretches) {
  std::vector<std::size_t> rows = {0};
  const auto keep = [&](std::size_t row) {
    if (row > rows.back()) rows.push_back(row);
  };
  const std::size_t length = (values.size() + stretches - 1) / stretches;
  for (std::size_t start = 0; start < values.size(); start += length) {
    std::size_t least = start;
    std::size_t greatest = start;
    for (std::size_t row = start; row < std::min(start + length, values.size()); ++row) {
      if (values[row] < values[least]) least = row;
      if (values[row] >= values[greatest]) greatest = row;
    }
    keep(std::min(least, greatest));
    keep(std::max(least, greatest));
  }
  keep(values.size() - 1);
  return rows;
}

/// A free motion has no stated period, but its velocity changes sign twice a cycle.
std::size_t start_of_last_swings(const Values& velocity) {
  int turns = 0;
  for (std::size_t row = velocity.size() - 1; row > 0; --row) {
    if ((velocity[row] > 0) != (velocity[row - 1] > 0) && ++turns > 2 * last_cycles) return row;
  }
  return 0;
}

std::size_t start_of_last_cycles(const AnalysisResult& analysis, const Values& times) {
  if (const Values* omega = find_column(analysis, "omega"); omega != nullptr && omega->back() > 0) {
    const double start = times.back() - last_cycles * 2 * std::numbers::pi / omega->back();
    return static_cast<std::size_t>(std::ranges::lower_bound(times, start) - times.begin());
  }
  std::size_t start = times.size() - 1;
  for (const Column& column : analysis.columns) {
    if (column.name.ends_with("_velocity")) {
      start = std::min(start, start_of_last_swings(column.values));
    }
  }
  return start;
}

Values picked(const Values& values, const std::vector<std::size_t>& rows) {
  Values result(rows.size());
  std::ranges::transform(rows, result.begin(),
                         [&](std::size_t row) { return rounded(values[row], digits); });
  return result;
}

}  // namespace

Json describe_history(const AnalysisResult& analysis, std::size_t sharers) {
  Json columns = Json::array();
  Json history = Json::array();
  if (const Values* times = find_column(analysis, "time"); times != nullptr && !times->empty()) {
    const std::size_t stretches = std::clamp(stretch_budget / (sharers * analysis.columns.size()),
                                             fewest_stretches, most_stretches);
    const std::size_t last_rows = std::min(times->size() - start_of_last_cycles(analysis, *times),
                                           last_rows_per_stretch * stretches);
    for (const auto& [name, unit, values] : analysis.columns) {
      columns.push_back({{"name", name},
                         {"unit", unit},
                         {"values", rounded(std::span(values).last(last_rows), digits)}});
      if (&values == times || name == "step") continue;
      const std::vector<std::size_t> rows = extreme_rows(values, stretches);
      history.push_back({{"name", name},
                         {"unit", unit},
                         {"times", picked(*times, rows)},
                         {"values", picked(values, rows)}});
    }
  }
  return {{"columns", std::move(columns)}, {"history", std::move(history)}};
}

}  // namespace overtone::report
