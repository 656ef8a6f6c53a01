#pragma once

#include <functional>

#include "model/model.hpp"

namespace overtone::builder {

/// Interpolates rows of x, y and a value to `places`, which has rows of x and y. The table need not
/// be a grid, and may have holes. It is met exactly at its own points, and so is any plane.
[[nodiscard]] Vector interpolate_table(const Matrix& table, const Matrix& places);

/// The same for places that lie close together. It searches only the rows about them, if those are
/// enough to surround them.
[[nodiscard]] Vector interpolate_table_nearby(const Matrix& table, const Matrix& places);

/// The mean of `field` over each element of a mesh whose nodes lie at `places`. The field takes
/// rows of x and y, and is sampled at 8 by 8 points of each element.
[[nodiscard]] Vector element_means(const InterfaceMesh& mesh, const Matrix& places,
                                   const std::function<Vector(const Matrix&)>& field);

}  // namespace overtone::builder
