#include "builder/boundary.hpp"

#include "algebra/elimination.hpp"

namespace overtone::builder {
namespace {

SparseMatrix without_empty_columns(const SparseMatrix& matrix) {
  return matrix * SparseMatrix(pick_used_columns(matrix).transpose());
}

}  // namespace

void Boundary::append(const Boundary& other) {
  Triplets terms;
  add_block(terms, spread, 0, 0);
  add_block(terms, other.spread, spread.rows(), spread.cols());
  spread =
      assemble(spread.rows() + other.spread.rows(), spread.cols() + other.spread.cols(), terms);
  rows = stacked(rows, other.rows);
}

Split split_at(const Boundary& boundary) {
  const Index size = boundary.rows.cols();
  const Index count = boundary.rows.rows();
  const SparseMatrix equations = stacked(boundary.rows.transpose(), -identity_matrix(count));
  Elimination<double> elimination(size);
  for (Index row = 0; row < count; ++row) elimination.add(equations.col(row));
  const SparseMatrix solution = assemble(size, size + count, elimination.solve());
  return {without_empty_columns(SparseMatrix(solution.rightCols(count)) * boundary.spread),
          without_empty_columns(solution.leftCols(size))};
}

}  // namespace overtone::builder
