#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "overtone/results.hpp"

namespace overtone {

/// Null if the result has no such column.
[[nodiscard]] inline const std::vector<double>* find_column(const AnalysisResult& result,
                                                            std::string_view name) {
  const auto found = std::ranges::find(result.columns, name, &Column::name);
  return found == result.columns.end() ? nullptr : &found->values;
}

}  // namespace overtone
