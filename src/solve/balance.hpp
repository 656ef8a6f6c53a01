#pragma once

#include <complex>
#include <memory>

#include "solve/element_forces.hpp"
#include "solve/state.hpp"
#include "solve/system.hpp"

namespace overtone::solve {

/// The harmonic balance residual that every periodic analysis shares:
///
///     (M x'' + (C - xi M) x' + K_stuck x) + T (f(Q x) - f_prestress - k_stuck Q x) - load
///
/// The first bracket belongs to the structure. The second vanishes while everything sticks.
class Balance {
 public:
  /// `system` must outlive it.
  Balance(const System& system, const Cycle& cycle)
      : Balance(system, cycle, system.make_backend(cycle)) {}
  Balance(const System& system, Cycle cycle, std::unique_ptr<kernels::Backend> backend);

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] const Cycle& cycle() const { return cycle_; }
  [[nodiscard]] const Harmonics& harmonics() const { return cycle_.harmonics; }

  /// No motion, and every scalar zero.
  [[nodiscard]] State rest() const;

  /// With `linearise`, also keeps the Jacobian at `state` for the functions below.
  [[nodiscard]] Matrix residual(const State& state, bool linearise);

  [[nodiscard]] ElementForces& elements() { return elements_; }
  [[nodiscard]] const ElementForces& elements() const { return elements_; }

  /// The Jacobian with respect to the motion, times `direction`.
  void multiply(const Structure::Columns& direction, Eigen::Ref<Matrix> product) const;
  /// The stuck structure's approximate inverse of that, in place.
  void precondition(Eigen::Ref<Matrix> force) const;
  /// The derivative with respect to one scalar.
  [[nodiscard]] Matrix slope(Scalar scalar) const;

  /// The whole Jacobian times `change`.
  [[nodiscard]] Matrix derivative(const State& change) const;

  /// Sizes against which changes of the scalars are measured, near `state`.
  [[nodiscard]] State::Scalars scalar_sizes(const State& state) const;

 private:
  /// Subtracts how the loads change with the multiplier's cosine and sine, to first order.
  void subtract_loads(const State& state, std::complex<double> change, Matrix& force) const;
  void hold_mean(const Structure::Columns& motion, Eigen::Ref<Matrix> force) const;

  const System& system_;
  Cycle cycle_;
  ElementForces elements_;
  State linearised_at_;
};

}  // namespace overtone::solve
