#pragma once

#include <vector>

#include "measure/records/peaks.hpp"

namespace overtone::records {

/// The fewest peaks that give a frequency and a damping: four cycles.
inline constexpr std::size_t fewest_peaks = 9;

/// The part of a record in which one mode rings freely.
struct Decay {
  std::vector<Peak> peaks;  ///< At least `fewest_peaks`.
  PeakNoise noise;
  bool rises_again = false;  ///< Whether a new rise ended it.
};

/// Filters the signal, and leaves out a silent or driven lead-in, the filter's end effects and the
/// noise floor. Throws InputError if too little remains.
[[nodiscard]] Decay find_decay(const Signal& signal, const BandPass& filter);

}  // namespace overtone::records
