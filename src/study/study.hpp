#pragma once

#include <vector>

#include "overtone/overtone.hpp"

namespace overtone::study {

/// Checks every member of every case, and then runs one after another. `common` holds what
/// describes the run in all their results.
[[nodiscard]] std::vector<CaseRun> run_study(const std::vector<Case>& cases,
                                             const RunOptions& options, const Results& common);

}  // namespace overtone::study
