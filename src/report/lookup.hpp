#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "base/columns.hpp"
#include "overtone/results.hpp"

// Parts of a result that it may lack, as the files of earlier releases do.
namespace overtone::report {

/// Empty if there is none.
inline std::string attribute(const AnalysisResult& analysis, const std::string& name) {
  const auto found = analysis.attributes.find(name);
  return found == analysis.attributes.end() ? "" : found->second;
}

inline const Array* find_array(const std::map<std::string, Array>& arrays,
                               const std::string& name) {
  const auto found = arrays.find(name);
  return found == arrays.end() ? nullptr : &found->second;
}

/// Of an array of rank 2.
inline std::span<const double> row_of(const Array& matrix, std::size_t row) {
  return std::span(matrix.values).subspan(row * matrix.shape[1], matrix.shape[1]);
}

}  // namespace overtone::report
