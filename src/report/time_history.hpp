#pragma once

#include <cstddef>
#include <nlohmann/json.hpp>

#include "overtone/results.hpp"

namespace overtone::report {

/// What a page holds of a `transient` analysis in place of its table:
///
///     {columns: [{name, unit, values}], history: [{name, unit, times, values}]}
///
/// `columns` are all rows of the last few cycles. `history` covers the whole time, with the least
/// and the greatest value of each short stretch, and NaN at each pause in the recording. The page
/// has `sharers` such analyses in all.
[[nodiscard]] nlohmann::json describe_history(const AnalysisResult& analysis, std::size_t sharers);

}  // namespace overtone::report
