#pragma once

#include <optional>
#include <vector>

#include "algebra/matrix.hpp"

// The dense factorisations. LAPACK's are threaded, and several times as fast as Eigen's.
namespace overtone {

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

/// As many rows of `tall` as it has columns, chosen to be as independent as they can.
[[nodiscard]] std::vector<Index> independent_rows(const Matrix& tall);

struct Eigenpairs {
  Vector values;
  Matrix vectors;
};

/// Solves A v = value B v, with v' B v = 1, by rising value. Gives nothing if B is not positive
/// definite.
[[nodiscard]] std::optional<Eigenpairs> symmetric_eigenpairs(Matrix a, Matrix b);

struct GeneralEigenpairs {
  Eigen::VectorXcd values;  ///< Of a complex pair, the one above the real axis comes first.
  /// The columns of a complex pair are the real and the imaginary part of the first one's vector.
  Matrix vectors;
};

/// Solves A v = value v for any square matrix. Gives nothing if the iteration fails.
[[nodiscard]] std::optional<GeneralEigenpairs> general_eigenpairs(Matrix a);

/// As many orthonormal columns as `tall` has, which span at least what those do.
[[nodiscard]] Matrix orthonormal_basis(Matrix tall);

}  // namespace overtone
