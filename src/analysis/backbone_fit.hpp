#pragma once

#include "overtone/results.hpp"

namespace overtone::analysis {

/// Compares measured frequencies and damping with a backbone's, at the same values of the column
/// `amplitude`. Adds the columns and attributes of docs/measured.md to `measured`.
void fit_backbone(const AnalysisResult& backbone, const std::string& amplitude,
                  AnalysisResult& measured);

}  // namespace overtone::analysis
