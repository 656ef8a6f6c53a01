#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <optional>

namespace overtone::solve {

/// When a search for a zero ends.
struct Narrowness {
  double value;     ///< As a part of the difference between the first two values.
  double interval;  ///< As a part of the first interval.
  int most_iterations;
};

/// Regula falsi between two `ends` whose `values` differ in sign. As in the Illinois method, an end
/// that stays loses half of its weight, so a jump is found too. The last call of `function` is at
/// the zero. Returns false if a call has given nothing.
inline bool find_zero(const std::function<std::optional<double>(double)>& function,
                      std::array<double, 2> ends, std::array<double, 2> values,
                      const Narrowness& enough) {
  const double small = enough.value * std::abs(values[1] - values[0]);
  const double narrow = enough.interval * std::abs(ends[1] - ends[0]);
  for (int iteration = 0; iteration < enough.most_iterations; ++iteration) {
    const double position = std::lerp(ends[0], ends[1], values[0] / (values[0] - values[1]));
    const std::optional<double> value = function(position);
    if (!value) return false;
    if (std::abs(*value) <= small || std::abs(ends[1] - ends[0]) < narrow) break;
    if ((*value > 0.0) == (values[1] > 0.0)) {
      values[0] *= 0.5;
    } else {
      ends[0] = ends[1];
      values[0] = values[1];
    }
    ends[1] = position;
    values[1] = *value;
  }
  return true;
}

/// The parabola through three points.
struct Parabola {
  std::array<double, 3> at, values;

  /// Half of the second derivative.
  [[nodiscard]] double bend() const { return (rise(1) - rise(0)) / (at[2] - at[0]); }
  [[nodiscard]] double slope(double where) const {
    return rise(0) + bend() * (2.0 * where - at[0] - at[1]);
  }
  [[nodiscard]] double vertex() const { return 0.5 * (at[0] + at[1] - rise(0) / bend()); }

 private:
  [[nodiscard]] double rise(int from) const {
    return (values.at(from + 1) - values.at(from)) / (at.at(from + 1) - at.at(from));
  }
};

}  // namespace overtone::solve
