#pragma once

#include <string>
#include <vector>

#include "overtone/error.hpp"
#include "overtone/results.hpp"

namespace overtone {

/// Evaluates the reduced model `name` on the backbones that `results` hold. Nothing is solved or
/// written. Each change is a key of that analysis and a TOML value, such as "levels=[25]". The data
/// files of the case must be where they were. Throws InputError.
[[nodiscard]] AnalysisResult evaluate_rom(const Results& results, const std::string& name,
                                          const std::vector<std::string>& changes = {});

}  // namespace overtone
