#pragma once

#include <optional>
#include <vector>

#include "measure/records/harmonic_fit.hpp"

namespace overtone::records {

struct SteadyState {
  double frequency = 0.0;         ///< In radians a sample.
  std::vector<HarmonicFit> fits;  ///< One for each signal, all over the same samples.
  std::string doubt;              ///< Empty, or a clause such as "x has not settled".
};

/// Fits `harmonics` or more, as far as the sampling allows, to the settled end of signals that were
/// sampled together. Unless it is given, the frequency is that of the first.
[[nodiscard]] SteadyState find_steady_state(std::span<const Signal> signals,
                                            std::optional<double> hertz, int harmonics);

}  // namespace overtone::records
