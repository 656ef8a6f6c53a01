#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "overtone/records.hpp"

// Synthetic records, whose answers are known by construction. None is a measurement.
namespace overtone::test {

inline constexpr double two_pi = 2.0 * std::numbers::pi;

using Motion = std::function<double(double)>;

/// Of amplitude 1 at time 0.
inline Motion linear_decay(double hertz, double zeta) {
  return [=](double t) {
    return std::exp(-zeta * two_pi * hertz * t) *
           std::cos(two_pi * hertz * std::sqrt(1.0 - zeta * zeta) * t + 0.7);
  };
}

/// The channels "time" and "x", with Gaussian noise of deviation `noise`.
inline Record sampled(const Motion& motion, double rate_hz, double seconds, double noise = 0.0,
                      unsigned seed = 1) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  Record record{.name = "synthetic", .channels = {{"time"}, {"x"}}};
  for (int k = 0; k < rate_hz * seconds; ++k) {
    record.channels[0].values.push_back(k / rate_hz);
    record.channels[1].values.push_back(motion(k / rate_hz) + noise * normal(random));
  }
  return record;
}

/// `format` takes a time and a sample.
inline std::string rows_of(const Record& record, const std::string& format = "{},{}\n") {
  std::string text;
  for (std::size_t k = 0; k < record.channels[0].values.size(); ++k) {
    text += fmt::format(fmt::runtime(format), record.channels[0].values[k],
                        record.channels[1].values[k]);
  }
  return text;
}

inline auto is_refused_with(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

/// The largest relative error in a column that should be constant.
inline double worst_error(const AnalysisResult& result, const std::string& column, double exact) {
  EXPECT_GT(result.rows(), 0U);
  double worst = 0.0;
  for (const double value : result.column(column)) {
    EXPECT_TRUE(std::isfinite(value));
    worst = std::max(worst, std::abs(value / exact - 1.0));
  }
  return worst;
}

}  // namespace overtone::test
