#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <complex>
#include <span>
#include <vector>

namespace overtone {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using SparseMatrix = Eigen::SparseMatrix<double>;
using ComplexMatrix = Eigen::MatrixXcd;
using ComplexSparse = Eigen::SparseMatrix<std::complex<double>>;

/// The entries of a dense matrix or vector, column by column.
template <class Dense>
auto entries(Dense& dense) {
  return std::span(dense.data(), static_cast<std::size_t>(dense.size()));
}

using Triplets = std::vector<Eigen::Triplet<double>>;

/// Terms at the same place are summed.
[[nodiscard]] SparseMatrix assemble(Index rows, Index columns, const Triplets& terms);

/// Appends the entries of `block`, moved down and to the right.
void add_block(Triplets& terms, const SparseMatrix& block, Index first_row, Index first_column);

[[nodiscard]] SparseMatrix identity_matrix(Index size);

[[nodiscard]] SparseMatrix symmetric_part(const SparseMatrix& matrix);

/// A product with a factor that may be stored as sparse and yet be full, as after a reduction.
[[nodiscard]] Matrix dense_product(const SparseMatrix& left, const SparseMatrix& right);
[[nodiscard]] Matrix dense_product(const SparseMatrix& left, const Matrix& right);
[[nodiscard]] Matrix dense_product(const Matrix& left, const SparseMatrix& right);

/// One above the other. An empty `top` may have any number of columns.
[[nodiscard]] SparseMatrix stacked(const SparseMatrix& top, const SparseMatrix& bottom);
[[nodiscard]] SparseMatrix side_by_side(const SparseMatrix& left, const SparseMatrix& right);

/// A row that picks each column of `matrix` that holds anything.
[[nodiscard]] SparseMatrix pick_used_columns(const SparseMatrix& matrix);

/// With zeros in the rows and columns that it gains.
[[nodiscard]] SparseMatrix enlarged(const SparseMatrix& matrix, Index rows, Index columns);

}  // namespace overtone
