#pragma once

#include <functional>

#include "algebra/matrix.hpp"

namespace overtone {

/// The residuals at each of several points, which may be computed side by side. Residuals that
/// cannot be had at a point are empty.
using Residuals = std::function<std::vector<Vector>(const std::vector<Vector>& points)>;

struct LeastSquares {
  Vector point;
  Vector residuals;
  Matrix jacobian;  ///< From at most a few steps of the differences away.
  bool has_converged = false;
};

/// Levenberg and Marquardt's method within the unit cube, by MINPACK, for residuals that are costly
/// and have some noise. `steps` gives those of the forward differences at a point. It ends when a
/// further step would be a small part of the standard errors.
[[nodiscard]] LeastSquares minimise_squares(const Residuals& residuals, const Vector& start,
                                            const Vector& first_residuals,
                                            const std::function<Vector(const Vector&)>& steps);

struct Uncertainty {
  Vector half_widths;  ///< Of the 95% intervals. They are infinite where nothing is known.
  Matrix correlations;
  /// For each unknown, the factor by which the others raise its variance. It is infinite for one
  /// that has no effect.
  Vector inflations;
  /// For each unknown, how many neighbouring residuals tell only as much as one independent one.
  Vector run_lengths;
};

/// From the scatter of the residuals, each of which may have a variance of its own: the estimator
/// HC3 of MacKinnon and White, J. Econometrics 29 (1985), with Student's t. Where neighbours
/// are correlated, the variance grows by the run length.
[[nodiscard]] Uncertainty uncertainty_of(const LeastSquares& found);

}  // namespace overtone
