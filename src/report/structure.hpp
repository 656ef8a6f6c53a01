#pragma once

#include <nlohmann/json.hpp>

#include "overtone/results.hpp"

namespace overtone::report {

/// The surface of the mesh and some of its motions, or null if there are none:
///
///     {unit, nodes: [x, y, z], faces, elements, wheel,
///      analyses: [[{row, stress, slip, waves: [{order, cosine, sine}]}]]}
///
/// They are the arrays "surface/..." and "surface_...", with all that is not a count `packed`.
[[nodiscard]] nlohmann::json describe_structure(const Results& results);

}  // namespace overtone::report
