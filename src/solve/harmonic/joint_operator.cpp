#include "solve/harmonic/joint_operator.hpp"

namespace overtone::solve {
namespace {

/// The whole batch goes through Q in one product, and through T in another.
class HostJoints final : public JointOperator {
 public:
  using JointOperator::JointOperator;

  JointForces evaluate(const Structure::Columns& motions, std::span<const double> omegas,
                       Jacobian jacobian, const JointForces* nearby, Precision forces) override {
    const Structure& structure = *structure_;
    JointForces out{motions};
    out.local_motion = nearby == nullptr
                           ? structure.joint_motion(motions, Precision::full)
                           : nearby->local_motion + structure.joint_motion(motions - nearby->motion,
                                                                           Precision::krylov);
    out.local_force.resizeLike(out.local_motion);
    if (jacobian != Jacobian::none) out.local_by_omega.resizeLike(out.local_motion);
    for (Index i = 0; i < members(out.motion); ++i) {
      const auto motion = member(out.local_motion, i), force = member(out.local_force, i);
      if (jacobian != Jacobian::none) {
        backend_->linearise(motion, omegas[i], force, member(out.local_by_omega, i), jacobian);
      } else if (forces == Precision::full) {
        backend_->evaluate(motion, omegas[i], force);
      } else {
        backend_->evaluate_rounded(motion, omegas[i], force);
      }
      if (harmonics_.has_mean())
        out.local_force.col(i * harmonics_.coefficients()) -= system_.force_at_rest;
    }
    out.local_force -= system_.prestress.stuck_stiffness.asDiagonal() * out.local_motion;
    out.force = nearby == nullptr
                    ? structure.joint_force(out.local_force, Precision::full)
                    : nearby->force + structure.joint_force(out.local_force - nearby->local_force,
                                                            Precision::krylov);
    return out;
  }

  [[nodiscard]] Matrix multiply(const Structure::Columns& directions,
                                Precision precision) const override {
    const Structure& structure = *structure_;
    return structure.joint_force(multiply_local(structure.joint_motion(directions, precision)),
                                 precision);
  }
};

/// The members go to the device one after another, and always in double precision.
class DeviceJoints final : public JointOperator {
 public:
  using JointOperator::JointOperator;

  JointForces evaluate(const Structure::Columns& motions, std::span<const double> omegas,
                       Jacobian jacobian, const JointForces*, Precision) override {
    const Matrix local = Matrix::Zero(system_.force_at_rest.size(), motions.cols());
    JointForces out{motions, local, local, motions, jacobian == Jacobian::none ? Matrix() : local};
    for (Index i = 0; i < members(out.motion); ++i) {
      backend_->modal()->evaluate_modal(member(out.motion, i), omegas[i],
                                        {member(out.local_motion, i), member(out.local_force, i),
                                         member(out.force, i), member(out.local_by_omega, i)});
    }
    return out;
  }

  [[nodiscard]] Matrix multiply(const Structure::Columns& directions, Precision) const override {
    const Matrix packed = directions;
    Matrix products(packed.rows(), packed.cols());
    for (Index i = 0; i < members(packed); ++i)
      backend_->modal()->multiply_modal(member(packed, i), member(products, i));
    return products;
  }
};

}  // namespace

std::unique_ptr<JointOperator> JointOperator::make(const System& system, const Harmonics& harmonics,
                                                   std::unique_ptr<kernels::Backend> backend) {
  if (backend->modal() != nullptr)
    return std::make_unique<DeviceJoints>(system, harmonics, std::move(backend));
  return std::make_unique<HostJoints>(system, harmonics, std::move(backend));
}

Matrix JointOperator::multiply_local(const Matrix& directions) const {
  Matrix products(directions.rows(), directions.cols());
  for (Index i = 0; i < members(directions); ++i)
    backend_->multiply(member(directions, i), member(products, i));
  products -= system_.prestress.stuck_stiffness.asDiagonal() * directions;
  return products;
}

}  // namespace overtone::solve
