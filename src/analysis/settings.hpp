#pragma once

#include <string>
#include <vector>

#include "kernels/harmonics.hpp"
#include "model/model.hpp"

// The keys that several analyses share.
namespace overtone::analysis {

/// Reads `harmonics` and `samples`. Without the first, there are harmonics 0 to `usual_highest`.
[[nodiscard]] Cycle read_cycle(Parameters& parameters, const Model& model, int usual_highest = 5);

/// About what a solver and `rows` solutions take [bytes].
[[nodiscard]] double periodic_memory(const Model& model, const Cycle& cycle, double rows);

/// Such as "harmonics 0 to 9, 128 samples".
[[nodiscard]] std::string describe_cycle(const Cycle& cycle);

/// Such as "1 level" or "5 levels".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// The place in the model's points of the one that `key` names.
[[nodiscard]] Index read_point(Parameters& parameters, std::string_view key, const Model& model);

/// The span of a continued quantity, which may run downward, and its `stops`.
struct Range {
  double from = 0.0;
  double to = 0.0;
  std::vector<double> stops;

  /// How much of the range lies before `value`, from 0 to 1.
  [[nodiscard]] double share(double value) const;
};

[[nodiscard]] Range read_range(Parameters& parameters, std::string_view key);

/// A range given as `omega` or as `frequency_hz`.
struct FrequencyRange {
  Range given;
  Range omega;  ///< [rad/s]
  bool in_hertz = false;

  [[nodiscard]] const char* unit() const { return in_hertz ? "Hz" : "rad/s"; }
  /// A stop or an end comes back exactly as it was given.
  [[nodiscard]] double hertz(double at_omega) const;
  /// Such as "81.2 Hz", in the unit of the range.
  [[nodiscard]] std::string place(double at_omega) const;
  [[nodiscard]] std::string describe() const;
};

[[nodiscard]] FrequencyRange read_frequency_range(Parameters& parameters);

}  // namespace overtone::analysis
