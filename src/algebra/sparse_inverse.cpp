#include "algebra/sparse_inverse.hpp"

#include <Eigen/SparseLU>
#include <memory>

#include "algebra/sparse_cholesky.hpp"

namespace overtone {

std::function<Matrix(const Matrix&)> sparse_inverse(const SparseMatrix& matrix) {
  if ((matrix - symmetric_part(matrix)).norm() <= 1e-14 * matrix.norm()) {
    const auto cholesky = std::make_shared<SparseCholesky>(matrix);
    if (cholesky->factorise(matrix))
      return [cholesky](const Matrix& right_sides) { return cholesky->solve(right_sides); };
  }
  const auto lu = std::make_shared<Eigen::SparseLU<SparseMatrix>>(matrix);
  return [lu](const Matrix& right_sides) -> Matrix {
    if (lu->info() == Eigen::Success) return lu->solve(right_sides);
    return Matrix::Constant(right_sides.rows(), right_sides.cols(), NAN);
  };
}

}  // namespace overtone
