#pragma once

#include <nlohmann/json.hpp>
#include <span>

namespace overtone::report {

/// Many numbers in little text: [least, range, digits, text]. Each value takes that many `digits`
/// of the text, which count across the range in base 64 with "?" as 0. One that is not finite is
/// all "!". page/packing.js reads it.
[[nodiscard]] nlohmann::json packed(std::span<const double> values, int digits);

}  // namespace overtone::report
