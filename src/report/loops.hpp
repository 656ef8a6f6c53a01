#pragma once

#include <nlohmann/json.hpp>

#include "overtone/results.hpp"

namespace overtone::report {

/// The hysteresis loops of each analysis, or null for one that has none:
///
///     [{unit, omitted, rows: [[{element, directions: [[displacement, force]]}]]}]
///
/// Every row is there, with its elements in order of falling dissipation. `omitted` says that the
/// last of them were left out to keep the page small.
///
/// A displacement or a force over the period is `packed`.
[[nodiscard]] nlohmann::json describe_loops(const Results& results);

}  // namespace overtone::report
