#pragma once

#include "analysis/analysis.hpp"

namespace overtone::analysis {

/// Reads `over`, `values` and `stops`. `peak` is the analysis of the same table in the case's own
/// model.
[[nodiscard]] std::unique_ptr<Analysis> read_peak_over(Parameters& parameters,
                                                       const Setting& setting,
                                                       std::unique_ptr<Analysis> peak);

}  // namespace overtone::analysis
