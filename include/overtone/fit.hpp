#pragma once

#include "overtone/fit_types.hpp"

namespace overtone {

/// Finds the keys of the case's table [fit], runs the case with them as `run` does, and writes
/// fit.json. Its runs are kept in the subfolder fit, so a fit that was stopped goes on.
Fit fit(const Case& input, const RunOptions& options = {});

}  // namespace overtone
