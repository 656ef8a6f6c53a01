#pragma once

#include "solve/harmonic/equations.hpp"
#include "solve/harmonic/residual.hpp"

namespace overtone::analysis {

/// Of the extended periodic motion concept. The level is q, with q^2 = X1c' M X1c + X1s' M X1s. The
/// mode's own coordinate has no cosine.
[[nodiscard]] solve::Equations mode_equations(const solve::Residual& residual, Index mode);

/// What solves those in the stuck structure.
[[nodiscard]] solve::State linear_mode(const solve::Residual& residual, Index mode, double q);

}  // namespace overtone::analysis
