#pragma once

#include <nlohmann/json.hpp>

#include "overtone/results.hpp"

namespace overtone::report {

/// The interface meshes and what is drawn on them, or null if the model has no mesh:
///
///     {meshes: [{name, unit, nodes, elements}], model: [{name, unit, values: [mesh][element]}],
///      analyses: [null or {rows, first, fields: [{name, unit, values: [row][mesh][element]}]}]}
///
/// The values of a mesh are `packed`. `rows` are those of the analysis that are kept, which is all
/// if there is room, and `first` is the one to open on.
[[nodiscard]] nlohmann::json describe_interface(const Results& results);

}  // namespace overtone::report
