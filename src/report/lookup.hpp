#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "overtone/results.hpp"

// Parts of a result that it may lack, as the files of earlier releases do.
namespace overtone::report {

/// Empty if there is none.
inline std::string attribute(const AnalysisResult& analysis, const std::string& name) {
  const auto found = analysis.attributes.find(name);
  return found == analysis.attributes.end() ? "" : found->second;
}

inline const std::vector<double>* find_column(const AnalysisResult& analysis,
                                              const std::string& name) {
  const auto found = std::ranges::find(analysis.columns, name, &Column::name);
  return found == analysis.columns.end() ? nullptr : &found->values;
}

inline const Array* find_array(const std::map<std::string, Array>& arrays,
                               const std::string& name) {
  const auto found = arrays.find(name);
  return found == arrays.end() ? nullptr : &found->second;
}

}  // namespace overtone::report
