#pragma once

#include <Eigen/LU>

#include "solve/harmonic/residual.hpp"

namespace overtone::solve {

/// The inverse of the stuck structure's dynamic stiffness, for each harmonic. Where the policy has
/// `coupled_flexibility`, that includes the damping that couples the modes. Else it is the
/// structure's own preconditioner.
class StuckFlexibility {
 public:
  /// `residual` must outlive it.
  explicit StuckFlexibility(const Residual& residual);

  /// Takes the frequency and the self-excitation.
  void move_to(const State& state);

  /// Turns forces into motions, in place. There is a column for each Fourier coefficient.
  void apply(Eigen::Ref<Matrix> force) const;

 private:
  using Complex = Eigen::MatrixXcd;

  const Residual& residual_;
  double omega_ = 0.0;
  double self_excitation_ = 0.0;
  /// At a rate r [rad/s] the dynamic stiffness is constant + r (linear + i xi mass) - r^2 mass, for
  /// amplitudes cosine + i sine.
  struct Terms {
    Complex constant, linear, mass;
  };
  std::map<int, Terms> terms_;  ///< Of harmonic 1, and in a sector of each other order too.
  std::vector<Eigen::PartialPivLU<Complex>>
      factors_;  ///< For each harmonic, or none if the modes are uncoupled.
};

}  // namespace overtone::solve
