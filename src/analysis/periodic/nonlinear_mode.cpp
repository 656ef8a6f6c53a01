#include "analysis/periodic/nonlinear_mode.hpp"

namespace overtone::analysis {

using solve::Scalar;
using solve::State;

solve::Equations mode_equations(const solve::Residual& residual, Index mode) {
  const solve::Structure& structure = *residual.system().structure;
  const int cosine = residual.harmonics().cosine(1);
  const auto amplitude = [&structure, cosine](const State& state, const Matrix&, State* gradient) {
    const Matrix momentum = structure.mass(state.motion.middleCols(cosine, 2));
    const double q = std::sqrt(momentum.cwiseProduct(state.motion.middleCols(cosine, 2)).sum());
    if (gradient != nullptr) {
      gradient->motion.middleCols(cosine, 2) = momentum / q;
      (*gradient)[Scalar::level] = -1.0;
    }
    return q - state[Scalar::level];
  };
  State phase = residual.rest();
  phase.motion.col(cosine) = structure.mass(structure.shape(mode));
  return solve::Equations()
      .with(Scalar::omega, amplitude)
      .with(Scalar::self_excitation, solve::plane(phase, 0.0));
}

State linear_mode(const solve::Residual& residual, Index mode, double q) {
  const solve::Structure& structure = *residual.system().structure;
  const auto [omega, zeta] = structure.modes()[mode];
  State state = residual.rest();
  state.motion.col(residual.harmonics().cosine(1) + 1) = q * structure.shape(mode);
  state[Scalar::omega] = omega;
  state[Scalar::self_excitation] = 2.0 * zeta * omega;
  state[Scalar::level] = q;
  return state;
}

}  // namespace overtone::analysis
