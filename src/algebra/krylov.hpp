#pragma once

#include <complex>
#include <functional>

#include "algebra/matrix.hpp"

// Arnoldi's process, without restarts. The libraries' versions do not fit here: a time step cannot
// afford to set up PETSc's, and ARPACK's must know how many eigenvalues are wanted.
namespace overtone {

using LinearMap = std::function<Vector(const Vector&)>;

/// Solves apply(x) = right_side by GMRES, until the residual has fallen to `tolerance` of its
/// start.
[[nodiscard]] Vector gmres(const LinearMap& apply, const Vector& right_side, double tolerance);

struct OuterEigenvalues {
  std::vector<std::complex<double>> values;  ///< By falling modulus.
  bool is_converged = true;                  ///< Else the first are only estimates.
};

/// Eigenvalues whose vectors `start` has a component along, to a residual of `tolerance`: the
/// largest, all beyond the unit circle, and those that have converged meanwhile.
[[nodiscard]] OuterEigenvalues outer_eigenvalues(const LinearMap& apply, const Vector& start,
                                                 double tolerance);

}  // namespace overtone
