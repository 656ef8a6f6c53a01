#pragma once

#include "analysis/analysis.hpp"

namespace overtone::analysis {

/// The analysis modes, for a model that is one sector of a wheel.
[[nodiscard]] std::unique_ptr<Analysis> read_sector_modes(Parameters& parameters,
                                                          const Model& model);

}  // namespace overtone::analysis
