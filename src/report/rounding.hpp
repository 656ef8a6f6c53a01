#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <span>
#include <vector>

namespace overtone::report {

/// Through decimal text, so that the result prints with no more significant digits than that.
inline double rounded(double value, int digits) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::general, digits);
  std::from_chars(text.data(), written.ptr, value);
  return value;
}

inline std::vector<double> rounded(std::span<const double> values, int digits) {
  std::vector<double> result(values.size());
  std::ranges::transform(values, result.begin(),
                         [digits](double value) { return rounded(value, digits); });
  return result;
}

}  // namespace overtone::report
