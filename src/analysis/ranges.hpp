#pragma once

#include "base/parameters.hpp"

namespace overtone::analysis {

/// Reads `levels` as a list that is not empty.
[[nodiscard]] std::vector<double> read_levels(Parameters& parameters, Bound bound);

/// The span of a continued quantity, which may run downward, and its `stops`.
struct Range {
  double from = 0.0;
  double to = 0.0;
  std::vector<double> stops;

  /// How much of the range lies before `value`, from 0 to 1.
  [[nodiscard]] double share(double value) const;
  /// The same on a logarithmic scale.
  [[nodiscard]] double log_share(double value) const;
  /// The ends and the stops, rising, with values between them no farther apart than `ratio`.
  [[nodiscard]] std::vector<double> grid(double ratio) const;
};

[[nodiscard]] Range read_range(Parameters& parameters, std::string_view key,
                               Bound bound = Bound::positive);

/// A range of forcing frequencies, given as `omega` or as `frequency_hz`.
struct FrequencyRange {
  Range given;
  Range omega;  ///< Of harmonic 1 [rad/s].
  bool in_hertz = false;
  int forced = 1;  ///< As in Discretisation.

  [[nodiscard]] const char* unit() const { return in_hertz ? "Hz" : "rad/s"; }
  /// The forcing frequency in that unit. A stop or an end comes back exactly as it was given.
  [[nodiscard]] double as_given(double at_omega) const;
  [[nodiscard]] double hertz(double at_omega) const;
  [[nodiscard]] double radians(double at_omega) const;
  /// Such as "81.2 Hz", in the unit of the range.
  [[nodiscard]] std::string place(double at_omega) const;
  [[nodiscard]] std::string describe() const;
};

[[nodiscard]] FrequencyRange read_frequency_range(Parameters& parameters, int forced = 1);

/// Reads one frequency or a list of them, as the stops of a range.
[[nodiscard]] FrequencyRange read_frequencies(Parameters& parameters, int forced = 1);

}  // namespace overtone::analysis
