#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

/// Reads a distribution of gaps between asperities, normal or tabulated, and gives its quadrature:
/// gaps [m], and weights that sum to the number of asperities per area [1/m^2].
[[nodiscard]] SliderTable read_asperities(Parameters& asperities);

}  // namespace overtone::kernels
