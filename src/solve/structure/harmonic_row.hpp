#pragma once

#include <complex>

#include "algebra/matrix.hpp"

namespace overtone::solve {

/// A load, or a row that measures a motion, in the working coordinates of one harmonic. In the wave
/// of a sector those are complex. Its arguments are that harmonic's cosine and sine.
struct HarmonicRow {
  Vector real;
  Vector imaginary;  ///< Empty but in a sector.

  /// What it measures, as cosine + i sine.
  [[nodiscard]] std::complex<double> of(const Eigen::Ref<const Matrix>& parts) const {
    std::complex<double> value(real.dot(parts.col(0)), real.dot(parts.col(1)));
    if (imaginary.size() > 0)
      value += std::complex(imaginary.dot(parts.col(1)), -imaginary.dot(parts.col(0)));
    return value;
  }

  /// The load for a multiplier cosine + i sine. It is also the gradient of what the row measures
  /// along that direction of the complex plane.
  [[nodiscard]] Matrix times(std::complex<double> factor) const {
    Matrix parts(real.size(), 2);
    parts << factor.real() * real, factor.imag() * real;
    if (imaginary.size() == 0) return parts;
    parts.col(0) -= factor.imag() * imaginary;
    parts.col(1) += factor.real() * imaginary;
    return parts;
  }

  [[nodiscard]] double norm() const { return std::hypot(real.norm(), imaginary.norm()); }
};

}  // namespace overtone::solve
