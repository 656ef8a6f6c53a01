#include "algebra/matrix.hpp"

namespace overtone {
namespace {

/// A dense product in BLAS is about twenty times as fast for each term as a sparse one.
bool is_worth_blas(const SparseMatrix& matrix) { return 20 * matrix.nonZeros() > matrix.size(); }

}  // namespace

SparseMatrix assemble(Index rows, Index columns, const Triplets& terms) {
  SparseMatrix matrix(rows, columns);
  matrix.setFromTriplets(terms.begin(), terms.end());
  return matrix;
}

void add_block(Triplets& terms, const SparseMatrix& block, Index first_row, Index first_column) {
  for (Index column = 0; column < block.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(block, column); entry; ++entry) {
      terms.emplace_back(first_row + entry.row(), first_column + column, entry.value());
    }
  }
}

SparseMatrix identity_matrix(Index size) {
  SparseMatrix identity(size, size);
  identity.setIdentity();
  return identity;
}

SparseMatrix symmetric_part(const SparseMatrix& matrix) {
  return 0.5 * (matrix + SparseMatrix(matrix.transpose()));
}

Matrix dense_product(const SparseMatrix& left, const SparseMatrix& right) {
  if (is_worth_blas(left)) return dense_product(Matrix(left), right);
  if (is_worth_blas(right)) return dense_product(left, Matrix(right));
  return left * right;
}

Matrix dense_product(const SparseMatrix& left, const Matrix& right) {
  if (is_worth_blas(left)) return Matrix(left) * right;
  return left * right;
}

Matrix dense_product(const Matrix& left, const SparseMatrix& right) {
  if (is_worth_blas(right)) return left * Matrix(right);
  return left * right;
}

SparseMatrix stacked(const SparseMatrix& top, const SparseMatrix& bottom) {
  Triplets terms;
  add_block(terms, top, 0, 0);
  add_block(terms, bottom, top.rows(), 0);
  return assemble(top.rows() + bottom.rows(), bottom.cols(), terms);
}

SparseMatrix side_by_side(const SparseMatrix& left, const SparseMatrix& right) {
  return stacked(left.transpose(), right.transpose()).transpose();
}

SparseMatrix pick_used_columns(const SparseMatrix& matrix) {
  Triplets ones;
  for (Index column = 0; column < matrix.cols(); ++column) {
    if (matrix.col(column).norm() > 0.0) ones.emplace_back(ones.size(), column, 1.0);
  }
  return assemble(std::ssize(ones), matrix.cols(), ones);
}

SparseMatrix enlarged(const SparseMatrix& matrix, Index rows, Index columns) {
  Triplets terms;
  add_block(terms, matrix, 0, 0);
  return assemble(rows, columns, terms);
}

}  // namespace overtone
