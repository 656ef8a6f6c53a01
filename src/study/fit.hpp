#pragma once

#include "overtone/fit_types.hpp"
#include "study/ranks.hpp"

namespace overtone::study {

/// Runs cases as run_study does, each into its own folder.
using Runner = std::function<std::vector<CaseRun>(
    const std::vector<Case>& cases, const std::vector<std::filesystem::path>& folders,
    const RunOptions& options, const Results& common)>;

/// Every rank calls it, and gets the same.
[[nodiscard]] Fit fit_case(const Case& input, const RunOptions& options, const Ranks& ranks,
                           Results common, const Runner& run);

}  // namespace overtone::study
