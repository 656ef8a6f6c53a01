#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

struct Asperities {
  /// Its weights, or its densities, sum to the number of asperities per area [1/m^2].
  SliderTable table;
  Scheme scheme;
};

/// Reads the keys `asperities` and `scheme` of a law: the distribution of the gaps between
/// asperities, and how to integrate over it.
[[nodiscard]] Asperities read_asperities(Parameters& law);

}  // namespace overtone::kernels
