#pragma once

#include "solve/structure/system.hpp"

namespace overtone::solve {

using kernels::Jacobian;

/// The joints at a batch of periodic motions. Each matrix holds the members side by side, with a
/// column for each Fourier coefficient.
struct JointForces {
  Matrix motion;          ///< x, in the structure's joint coordinates.
  Matrix local_motion;    ///< Q x
  Matrix local_force;     ///< f(Q x) - f_prestress - k_stuck Q x
  Matrix force;           ///< T times that.
  Matrix local_by_omega;  ///< The derivative of f by the frequency, if it was linearised.
};

/// The nonlinear force T (f(Q x) - f_prestress - k_stuck Q x), which vanishes while all sticks. The
/// elements' forces f come from the back end, by the alternating frequency-time method.
class JointOperator {
 public:
  /// The device form if `backend` holds Q and T, and else the host form. `system` must outlive it.
  [[nodiscard]] static std::unique_ptr<JointOperator> make(
      const System& system, const Harmonics& harmonics, std::unique_ptr<kernels::Backend> backend);
  JointOperator(const System& system, Harmonics harmonics,
                std::unique_ptr<kernels::Backend> backend)
      : system_(system),
        harmonics_(std::move(harmonics)),
        structure_(system.structure_for(harmonics_)),
        backend_(std::move(backend)) {}
  virtual ~JointOperator() = default;

  /// `omegas` has the frequency of each member [rad/s]. Any `jacobian` is kept for the last member.
  /// Given the forces at motions `nearby`, only the difference need go through Q and T, in single
  /// precision. Without a Jacobian, the elements may round their `forces` too.
  [[nodiscard]] virtual JointForces evaluate(const Structure::Columns& motions,
                                             std::span<const double> omegas, Jacobian jacobian,
                                             const JointForces* nearby,
                                             Precision forces = Precision::full) = 0;

  /// The Jacobian that was kept, times each member of `directions`.
  [[nodiscard]] virtual Matrix multiply(const Structure::Columns& directions,
                                        Precision precision) const = 0;
  /// The same between Q and T.
  [[nodiscard]] Matrix multiply_local(const Matrix& directions) const;

 protected:
  [[nodiscard]] Index members(const Matrix& batch) const {
    return batch.cols() / harmonics_.coefficients();
  }
  template <class Batch>
  [[nodiscard]] auto member(Batch& batch, Index number) const {
    const Index length = batch.rows() * harmonics_.coefficients();
    return entries(batch).subspan(number * length, length);
  }

  const System& system_;
  Harmonics harmonics_;
  std::shared_ptr<const Structure> structure_;
  std::unique_ptr<kernels::Backend> backend_;
};

}  // namespace overtone::solve
