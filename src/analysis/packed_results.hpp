#pragma once

#include "base/packing.hpp"
#include "overtone/results.hpp"

// The first three are part of the checkpoint format.
namespace overtone {

inline auto fields(Column& column) {
  return std::tie("name", column.name, "unit", column.unit, "values", column.values);
}

inline auto fields(Array& array) {
  return std::tie("shape", array.shape, "unit", array.unit, "values", array.values);
}

inline auto fields(AnalysisResult& one) {
  return std::tie("name", one.name, "type", one.type, "status", one.status, "reason", one.reason,
                  "warnings", one.warnings, "columns", one.columns, "arrays", one.arrays,
                  "attributes", one.attributes, "newton_iterations", one.newton_iterations,
                  "seconds", one.seconds);
}

inline auto fields(Results& all) {
  return std::tie(all.title, all.units, all.resolved_case, all.version, all.device, all.ranks,
                  all.threads, all.seconds, all.points, all.arrays, all.analyses, all.device_reason,
                  all.warnings);
}

}  // namespace overtone
