#pragma once

#include <functional>

#include "algebra/matrix.hpp"

namespace overtone {

/// Solves with a square matrix: by Cholesky's method if it is symmetric and definite, and else by
/// LU. The solutions are not finite if it is singular.
[[nodiscard]] std::function<Matrix(const Matrix&)> sparse_inverse(const SparseMatrix& matrix);

}  // namespace overtone
