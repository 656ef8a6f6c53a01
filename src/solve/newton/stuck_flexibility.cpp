#include "solve/newton/stuck_flexibility.hpp"

namespace overtone::solve {
namespace {

constexpr std::complex<double> imaginary(0.0, 1.0);

/// What an operation makes of each unit cosine of one harmonic, as cosine + i sine.
Eigen::MatrixXcd matrix_of(Index size, int order,
                           const std::function<Matrix(const Matrix&)>& operation) {
  Eigen::MatrixXcd matrix(size, size);
  for (Index i = 0; i < size; ++i) {
    Matrix motion = Matrix::Zero(size, order == 0 ? 1 : 2);
    motion(i, 0) = 1.0;
    const Matrix force = operation(motion);
    matrix.col(i) = force.col(0);
    if (order > 0) matrix.col(i).imag() = force.col(1);
  }
  return matrix;
}

/// The dynamic stiffness of one harmonic at no frequency.
Eigen::MatrixXcd static_stiffness(const Structure& structure, int order) {
  return matrix_of(structure.size(), order, [&](const Matrix& motion) {
    Matrix force(motion.rows(), motion.cols());
    structure.apply(Harmonics({order}), 0.0, 0.0, motion, force, Precision::full,
                    [](const Structure::Columns& joints) -> Matrix { return 0.0 * joints; });
    return force;
  });
}

}  // namespace

StuckFlexibility::StuckFlexibility(const Residual& residual) : residual_(residual) {
  if (!residual.policy().coupled_flexibility) return;
  const System& system = residual.system();
  bool is_uncoupled = system.drifting_motions.cols() == 0;
  for (const Harmonics::Slot& slot : residual.harmonics()) {
    if (slot.order == 0 || (slot.order > 1 && !system.sector)) continue;
    const std::shared_ptr<const Structure> own = system.structure_for(Harmonics({slot.order}));
    auto& [constant, linear, mass] = terms_[slot.order] = {
        static_stiffness(*own, slot.order),
        -imaginary *
            matrix_of(own->size(), 1, [&](const Matrix& motion) { return own->damping(motion); }),
        matrix_of(own->size(), 1, [&](const Matrix& motion) { return own->mass(motion); })};
    is_uncoupled = is_uncoupled && constant.isDiagonal(1e-14) && linear.isDiagonal(1e-10) &&
                   mass.isDiagonal(1e-14) && (constant.diagonal().array() != 0.0).all();
    // A trace of damping keeps an undamped resonance, and the start of a nonlinear mode, regular.
    constant.diagonal() -= 1e-8 * imaginary * constant.diagonal().real();
  }
  if (is_uncoupled && !system.sector) return;
  factors_.resize(residual.harmonics().count());
  if (!residual.harmonics().has_mean()) return;
  Matrix mean = static_stiffness(*system.structure_for(Harmonics({0})), 0).real();
  if (system.drifting_motions.cols() > 0)
    mean += system.drifting_motions * system.drifting_motions.transpose();
  // Only elements hold the mean of a part that has no spring.
  mean.diagonal() = (mean.diagonal().array() == 0.0).select(1e-8, mean.diagonal());
  factors_[0].compute(Complex(mean));
}

void StuckFlexibility::move_to(const State& state) {
  if (state[Scalar::omega] == omega_ && state[Scalar::self_excitation] == self_excitation_) return;
  omega_ = state[Scalar::omega];
  self_excitation_ = state[Scalar::self_excitation];
  if (factors_.empty()) return;
  for (auto factors = factors_.begin(); const Harmonics::Slot& slot : residual_.harmonics()) {
    if (const double rate = slot.order * omega_; slot.order > 0) {
      const auto& [constant, linear, mass] = std::prev(terms_.upper_bound(slot.order))->second;
      factors->compute(constant + rate * linear +
                       rate * std::complex(-rate, self_excitation_) * mass);
    }
    ++factors;
  }
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a const Ref could not be written through.
void StuckFlexibility::apply(Eigen::Ref<Matrix> force) const {
  const Harmonics& harmonics = residual_.harmonics();
  if (factors_.empty())
    return residual_.structure().precondition(harmonics, omega_, self_excitation_, force);
  Eigen::VectorXcd load(force.rows()), motion(force.rows());
  for (auto factors = factors_.begin(); const auto& [order, first, width] : harmonics) {
    load = force.col(first);
    if (order > 0) load.imag() = force.col(first + 1);
    motion = (factors++)->solve(load);
    force.col(first) = motion.real();
    if (order > 0) force.col(first + 1) = motion.imag();
  }
}

}  // namespace overtone::solve
