#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <span>

namespace overtone {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using SparseMatrix = Eigen::SparseMatrix<double>;

/// The entries of a dense matrix or vector, column by column.
template <class Dense>
auto entries(Dense& dense) {
  return std::span(dense.data(), static_cast<std::size_t>(dense.size()));
}

}  // namespace overtone
