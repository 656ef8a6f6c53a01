#pragma once

#include <cstddef>
#include <vector>

#include "overtone/results.hpp"

namespace overtone::report {

/// The rows of an analysis whose interface maps go into the page.
struct MapRows {
  std::vector<std::size_t> rows;  ///< Ascending.
  std::size_t first = 0;          ///< The strongest superharmonic peak, or a backbone's end.
};

/// A sweep has one curve for each level, or for each frequency if it is continued in level. A
/// backbone is one curve.
[[nodiscard]] std::size_t count_curves(const AnalysisResult& analysis);

/// Up to `per_curve` rows of each curve: its peaks, then rows spread between them. The analysis
/// must have rows.
[[nodiscard]] MapRows choose_map_rows(const AnalysisResult& analysis, const Results& results,
                                      std::size_t per_curve);

}  // namespace overtone::report
