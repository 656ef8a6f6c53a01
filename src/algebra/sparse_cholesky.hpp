#pragma once

#include <memory>

#include "algebra/matrix.hpp"

namespace overtone {

/// A = L L', by CHOLMOD's supernodal method. L includes the reordering that limits its fill.
template <class Number>
class Cholesky {
 public:
  using Sparse = Eigen::SparseMatrix<Number>;
  using Dense = Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic>;

  /// Plans for symmetric matrices with the entries of `pattern`, which holds both triangles.
  explicit Cholesky(const Sparse& pattern);
  Cholesky(Cholesky&&) noexcept;
  Cholesky& operator=(Cholesky&&) noexcept;
  ~Cholesky();

  /// What the factor will take [bytes].
  [[nodiscard]] double memory() const;

  /// False if `matrix` is not positive definite.
  [[nodiscard]] bool factorise(const Sparse& matrix);

  /// Each solution runs on one thread, and several threads may solve at once.
  [[nodiscard]] Dense solve(Dense right_sides) const;
  /// The two halves of `solve`: with L, and with its transpose.
  [[nodiscard]] Dense solve_forward(Dense right_sides) const;
  [[nodiscard]] Dense solve_backward(Dense right_sides) const;

 private:
  struct Cholmod;
  std::unique_ptr<Cholmod> cholmod_;
};

using SparseCholesky = Cholesky<double>;
/// For a Hermitian matrix. Each transpose is then conjugate too.
using ComplexCholesky = Cholesky<std::complex<double>>;

}  // namespace overtone
