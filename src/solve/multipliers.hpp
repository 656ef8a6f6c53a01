#pragma once

#include <tuple>

#include "algebra/matrix.hpp"

namespace overtone::solve {

/// The values of the column bifurcation. Checkpoints store them too, so a new one goes last.
enum class Bifurcation { none, fold, period_doubling, torus, branch_point, cusp, isola };

/// The largest Floquet multipliers of a periodic solution.
struct Multipliers {
  /// Without damping, multipliers lie on the unit circle to within this.
  static constexpr double stable_radius = 1.0 + 1e-6;

  Matrix values;  ///< A column for each, by falling modulus: the real and the imaginary part.
  bool is_converged = true;

  /// Counted from 0. One that is too small to have been found is 0.
  [[nodiscard]] double modulus(Index number) const {
    return number < values.cols() ? values.col(number).norm() : 0.0;
  }
  [[nodiscard]] Index outside() const {
    Index count = 0;
    while (modulus(count) > stable_radius) ++count;
    return count;
  }
};

inline auto fields(Multipliers& own) {
  return std::tie("multipliers", own.values, "converged", own.is_converged);
}

}  // namespace overtone::solve
