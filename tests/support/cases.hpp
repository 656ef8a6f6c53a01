#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <string>
#include <vector>

#include "overtone/overtone.hpp"
#include "support/scratch.hpp"

namespace overtone::test {

inline std::filesystem::path shipped_case(const std::string& name) {
  return std::filesystem::path(OVERTONE_SOURCE_DIR) / "cases" / name;
}

/// Runs a case, and reads back what it stored.
inline Results run_file(const std::filesystem::path& path,
                        const std::vector<std::string>& overrides = {},
                        const std::vector<std::string>& only = {}) {
  const Scratch scratch;
  run({{path, overrides}}, {.folder = scratch.path(), .only = only});
  return read_results(scratch.path());
}

inline Results run_text(const std::string& text, const std::vector<std::string>& overrides = {}) {
  const Scratch scratch;
  return run_file(scratch.write("case.toml", text), overrides);
}

/// The last analysis of a case, which must finish.
inline AnalysisResult finished(const Results& results) {
  const AnalysisResult& last = results.analyses.back();
  EXPECT_EQ(last.status, Status::finished) << last.reason;
  EXPECT_GT(last.rows(), 0U);
  return last;
}

/// The values of `column` in the rows where `key` is exactly `value`.
inline std::vector<double> where(const AnalysisResult& result, const std::string& column,
                                 const std::string& key, double value) {
  std::vector<double> found;
  for (std::size_t row = 0; row < result.rows(); ++row) {
    if (result.column(key)[row] == value) found.push_back(result.column(column)[row]);
  }
  return found;
}

inline double largest(const std::vector<double>& values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

/// A harmonic's cosine and sine part, from the last `samples` values, which span one period.
inline std::complex<double> last_harmonic(const std::vector<double>& values, int samples,
                                          int order) {
  std::complex<double> sum;
  for (int j = 1; j <= samples; ++j) {
    sum += values.end()[j - 1 - samples] *
           std::polar(2.0 / samples, 2.0 * std::numbers::pi * order * j / samples);
  }
  return sum;
}

/// The override that adds the analysis "time", which goes on under the forcing of a row of "sweep".
inline std::string transient_from_sweep(const std::string& which_row, int periods) {
  return "analysis.time = { type = 'transient', keep_forcing = true, periods = " +
         std::to_string(periods) + ", start = { analysis = 'sweep', " + which_row + " } }";
}

/// Straight lines between points whose `x` is monotonic, either way.
inline double interpolate(const std::vector<double>& x, const std::vector<double>& y, double at) {
  const double sign = x.back() > x.front() ? 1.0 : -1.0;
  std::size_t next = 1;
  while (next + 1 < x.size() && sign * (at - x[next]) > 0.0) ++next;
  return std::lerp(y[next - 1], y[next], (at - x[next - 1]) / (x[next] - x[next - 1]));
}

}  // namespace overtone::test
