#pragma once

#include "analysis/analysis.hpp"

namespace overtone::analysis {

/// Reads a table [measured.NAME], whose `file` holds `columns`. It runs as an analysis that gives
/// the measurements in the columns of the analysis that it names, and how well a backbone fits
/// them.
[[nodiscard]] std::unique_ptr<Analysis> read_measured(Parameters& parameters,
                                                      const Setting& setting,
                                                      const std::vector<Column>& columns);

}  // namespace overtone::analysis
