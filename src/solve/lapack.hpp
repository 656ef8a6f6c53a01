#pragma once

#include <optional>
#include <vector>

#include "model/algebra.hpp"

// The dense factorisations. LAPACK's are threaded, and several times as fast as Eigen's.
namespace overtone::solve {

[[nodiscard]] bool is_positive_definite(Matrix symmetric);

/// LU with partial pivoting.
class DenseLu {
 public:
  DenseLu() = default;
  explicit DenseLu(Matrix square);

  /// Not finite if the matrix is exactly singular.
  [[nodiscard]] Matrix solve(Matrix right_sides) const;

  [[nodiscard]] int determinant_sign() const;

 private:
  Matrix factors_;
  std::vector<int> pivots_;
};

struct Eigenpairs {
  Vector values;  ///< Rising.
  Matrix vectors;
};

/// Solves A v = value B v, with v' B v = 1. Gives nothing if B is not positive definite.
[[nodiscard]] std::optional<Eigenpairs> symmetric_eigenpairs(Matrix a, Matrix b);

}  // namespace overtone::solve
