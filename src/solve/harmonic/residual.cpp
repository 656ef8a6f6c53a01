#include "solve/harmonic/residual.hpp"

#include <utility>

namespace overtone::solve {

Residual::Residual(const System& system, Discretisation discretisation,
                   std::unique_ptr<kernels::Backend> backend)
    : system_(system),
      discretisation_(std::move(discretisation)),
      policy_(system.policy_choice(system.model, harmonics().coefficients())),
      structure_(system.structure_for(harmonics())),
      joints_(JointOperator::make(
          system, harmonics(),
          backend ? std::move(backend) : system.make_backend(discretisation_))) {
  if (system.sector) {
    for (const Harmonics::Slot& slot : harmonics()) {
      for (const Point& point : system.model.points)
        sector_points_[slot.order].push_back(system.row_for(point.row, slot.order));
    }
  }
  const Structure& structure = *structure_;
  const auto by_omega = [&](const State& at) {
    const Matrix rate = differentiate(harmonics(), at.motion);
    Matrix force = structure.mass(2.0 * at[Scalar::omega] * differentiate(harmonics(), rate) -
                                  at[Scalar::self_excitation] * rate) +
                   structure.damping(rate);
    if (!local_by_omega_.isZero(0.0))
      force += structure.from_elements(local_by_omega_, Precision::full);
    return force;
  };
  // Beside a resonance, a hundredth of the frequency changes the motion entirely.
  add_scalar({[](const State& at) { return 1e-2 * at[Scalar::omega]; }, by_omega});

  // The force that holds an undamped resonance is zero; its floor is a damping ratio of 1e-5.
  const auto force_size = [load = system.loads[0].row.norm()](const State& at) {
    return std::max(at.force(), load > 0.0 ? 2e-5 * at.motion.norm() / load : 0.0);
  };
  for (const std::complex<double> part : {std::complex(1.0), std::complex(0.0, 1.0)}) {
    add_scalar({force_size, [this, part](const State& at) {
                  Matrix force = rest().motion;
                  subtract_loads(at, part, force);
                  return force;
                }});
  }
  add_scalar({[](const State& at) {
                return std::max(std::abs(at[Scalar::self_excitation]), 1e-3 * at[Scalar::omega]);
              },
              [&](const State& at) -> Matrix {
                return -at[Scalar::omega] * structure.mass(differentiate(harmonics(), at.motion));
              }});
  add_scalar({[](const State& at) { return std::abs(at[Scalar::level]); },
              [this](const State&) { return rest().motion; }});
}

Scalar Residual::add_scalar(ScalarDefinition definition) {
  // The determinant is found from the structure and the elements alone.
  if (definition.product) policy_.orientation = SolverPolicy::Orientation::never;
  scalars_.push_back(std::move(definition));
  return static_cast<Scalar>(scalars_.size() - 1);
}

Matrix Residual::at_points(const Matrix& motion) const {
  // BLAS refuses a matrix of no rows.
  if (!system_.sector && system_.points.rows() > 0) return system_.points * motion;
  Matrix values(system_.points.rows(), motion.cols());
  for (const auto& [order, first, width] : harmonics()) {
    for (Index point = 0; point < values.rows(); ++point) {
      const HarmonicRow& row = sector_points_.at(order)[point];
      const std::complex<double> own =
          order == 0 ? row.real.dot(motion.col(0)) : row.of(motion.middleCols(first, 2));
      values(point, first) = own.real();
      if (order > 0) values(point, first + 1) = own.imag();
    }
  }
  return values;
}

HarmonicRow Residual::point_row(Index point, int order) const {
  return system_.sector ? sector_points_.at(order)[point] : HarmonicRow{system_.points.row(point)};
}

State Residual::rest() const {
  return {Matrix::Zero(structure_->size(), harmonics().coefficients()),
          Vector::Zero(std::ssize(scalars_))};
}

Residual::Value Residual::evaluate(const State& state, Jacobian jacobian, const JointForces* nearby,
                                   Precision forces) {
  const double omega = state[Scalar::omega];
  Value value{Matrix(state.motion.rows(), state.motion.cols())};
  structure_->apply(harmonics(), omega, state[Scalar::self_excitation], state.motion, value.force,
                    Precision::full, [&](const Structure::Columns& motion) {
                      value.joints =
                          joints_->evaluate(motion, {&omega, 1}, jacobian, nearby, forces);
                      return value.joints.force;
                    });
  hold_mean(state.motion, value.force);
  add_loads(state, value.force);
  if (jacobian == Jacobian::none) return value;
  linearised_at_ = state;
  is_uncoupled_ = false;
  local_by_omega_ = value.joints.local_by_omega;
  return value;
}

Matrix Residual::uncoupled(const State& state) const {
  Matrix force = structure_->uncoupled(harmonics(), state[Scalar::omega],
                                       state[Scalar::self_excitation], state.motion);
  add_loads(state, force);
  return force;
}

void Residual::linearise_uncoupled(const State& state) {
  linearised_at_ = state;
  is_uncoupled_ = true;
}

void Residual::add_loads(const State& state, Matrix& force) const {
  // The loads grow in proportion to the multiplier, so its derivative along itself gives them.
  subtract_loads(state, {state[Scalar::force_cosine], state[Scalar::force_sine]}, force);
  for (const ScalarDefinition& scalar : scalars_) {
    if (scalar.force) force += scalar.force(state);
  }
}

void Residual::subtract_loads(const State& state, std::complex<double> change,
                              Matrix& force) const {
  const auto subtract = [&](int order, std::complex<double> factor, const HarmonicRow& load) {
    // Only a nonlinear mode, which has no load, may lack the harmonic.
    if (const auto slot = harmonics().find(order * discretisation_.forced))
      force.middleCols(slot->first, 2) -= load.times(factor);
  };
  subtract(1, change, system_.loads[0].row);
  // When the multiplier turns, harmonic n of the load turns n times as far.
  const double angle = std::atan2(state[Scalar::force_sine], state[Scalar::force_cosine]);
  const std::complex<double> own = change * std::polar(1.0, -angle);
  for (const auto& [order, phase, load] : std::span(system_.loads).subspan(1)) {
    subtract(order,
             std::complex(own.real(), order * own.imag()) * std::polar(1.0, order * angle + phase),
             load);
  }
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a const Ref could not be written through.
void Residual::multiply(const Structure::Columns& direction, Eigen::Ref<Matrix> product) const {
  structure_->apply(harmonics(), linearised_at_[Scalar::omega],
                    linearised_at_[Scalar::self_excitation], direction, product, Precision::krylov,
                    [&](const Structure::Columns& motion) {
                      return joints_->multiply(motion, Precision::krylov);
                    });
  hold_mean(direction, product);
  for (const ScalarDefinition& scalar : scalars_) {
    if (scalar.product) product += scalar.product(linearised_at_, direction);
  }
}

void Residual::hold_mean(const Structure::Columns& motion, Eigen::Ref<Matrix> force) const {
  const Matrix& drifting = system_.drifting_motions;
  if (drifting.cols() == 0 || !harmonics().has_mean()) return;
  force.col(0) += drifting * (drifting.transpose() * motion.col(0));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a const Ref could not be written through.
void Residual::precondition(Eigen::Ref<Matrix> force) const {
  structure_->precondition(harmonics(), linearised_at_[Scalar::omega],
                           linearised_at_[Scalar::self_excitation], force);
}

Matrix Residual::derivative(Scalar scalar) const {
  if (!is_uncoupled_ || (scalar != Scalar::omega && scalar != Scalar::self_excitation))
    return scalars_[static_cast<int>(scalar)].derivative(linearised_at_);
  // The modes are quadratic in both, so a central difference is exact.
  const double omega = linearised_at_[Scalar::omega];
  const auto at = [&](double change) {
    return structure_->uncoupled(
        harmonics(), omega + (scalar == Scalar::omega ? change : 0.0),
        linearised_at_[Scalar::self_excitation] + (scalar == Scalar::omega ? 0.0 : change),
        linearised_at_.motion);
  };
  return (at(0.5 * omega) - at(-0.5 * omega)) / omega;
}

Matrix Residual::derivative(const State& change) const {
  Matrix result = change.motion;
  multiply(change.motion, result);
  for (int k = 0; k < change.scalars.size(); ++k) {
    if (change.scalars[k] != 0.0) result += change.scalars[k] * derivative(Scalar{k});
  }
  return result;
}

Vector Residual::scalar_sizes(const State& state) const {
  Vector sizes(scalars_.size());
  for (Index k = 0; k < sizes.size(); ++k) sizes[k] = scalars_[k].size(state);
  return (sizes.array() > 0.0).select(sizes, 1.0);
}

Matrix Residual::element_sums(const JointForces& joints) const {
  const Matrix& motion = joints.local_motion;
  const Matrix force = joints.local_force + system_.prestress.stuck_stiffness.asDiagonal() * motion;
  Matrix sums(motion.rows(), 3);
  sums << (harmonics().has_mean() ? Vector(force.col(0) + system_.force_at_rest)
                                  : system_.prestress.local_force),
      std::numbers::pi * force.cwiseProduct(differentiate(harmonics(), motion)).rowwise().sum(),
      motion.middleCols(harmonics().cosine(1), 2).rowwise().squaredNorm();
  return sums;
}

}  // namespace overtone::solve
