#pragma once

#include <complex>

#include "solve/harmonic/joint_operator.hpp"
#include "solve/state.hpp"

namespace overtone::solve {

/// What Newton's method must know of a scalar, so that it can be an unknown.
struct ScalarDefinition {
  /// What its changes are measured against, near a state. 0 stands for 1.
  std::function<double(const State&)> size;
  /// The residual's derivative by it.
  std::function<Matrix(const State&)> derivative;
  /// For a parameter of the model: the force that it adds to the residual, and that force's
  /// Jacobian times a direction of the motion. Either may be empty, and neither may depend on
  /// another scalar.
  std::function<Matrix(const State&)> force;
  std::function<Matrix(const State&, const Matrix& direction)> product;
};

/// The residual of the harmonic balance, which every periodic analysis shares:
///
///     (M x'' + (C - xi M) x' + K_stuck x) + T (f(Q x) - f_prestress - k_stuck Q x) - load
///
/// The first bracket belongs to the structure, and the second term to the joint operator.
class Residual {
 public:
  /// `system` must outlive it. Without a `backend` it takes the system's own.
  Residual(const System& system, Discretisation discretisation,
           std::unique_ptr<kernels::Backend> backend = nullptr);
  Residual(const Residual&) = delete;
  Residual& operator=(const Residual&) = delete;

  [[nodiscard]] const System& system() const { return system_; }
  /// For its harmonics.
  [[nodiscard]] const Structure& structure() const { return *structure_; }
  [[nodiscard]] const SolverPolicy& policy() const { return policy_; }
  [[nodiscard]] const Discretisation& discretisation() const { return discretisation_; }
  [[nodiscard]] const Harmonics& harmonics() const { return discretisation_.harmonics; }
  [[nodiscard]] const JointOperator& joints() const { return *joints_; }

  /// A motion at the system's points, with a row for each.
  [[nodiscard]] Matrix at_points(const Matrix& motion) const;
  /// What measures one harmonic at one point.
  [[nodiscard]] HarmonicRow point_row(Index point, int order) const;

  /// Lengthens the list of scalars. It must be called before any state or solver is made.
  Scalar add_scalar(ScalarDefinition definition);

  /// No motion, and every scalar zero.
  [[nodiscard]] State rest() const;

  struct Value {
    Matrix force;
    JointForces joints;
  };
  /// Any `jacobian` is kept for the functions below. The last two are as in
  /// JointOperator::evaluate.
  [[nodiscard]] Value evaluate(const State& state, Jacobian jacobian = Jacobian::none,
                               const JointForces* nearby = nullptr,
                               Precision forces = Precision::full);

  /// The part of the residual that is cheap, and holds the resonances: the uncoupled modes and the
  /// loads. The rest hardly depends on the scalars.
  [[nodiscard]] Matrix uncoupled(const State& state) const;
  /// Makes `precondition` and the derivatives by the scalars those of that part at `state`, with
  /// no Jacobian of the elements.
  void linearise_uncoupled(const State& state);

  /// The Jacobian with respect to the motion, times `direction`.
  void multiply(const Structure::Columns& direction, Eigen::Ref<Matrix> product) const;
  /// The stuck structure's approximate inverse of that, in place.
  void precondition(Eigen::Ref<Matrix> force) const;
  [[nodiscard]] Matrix derivative(Scalar scalar) const;
  /// The whole Jacobian times `change`.
  [[nodiscard]] Matrix derivative(const State& change) const;

  /// Sizes against which changes of the scalars are measured, near `state`.
  [[nodiscard]] Vector scalar_sizes(const State& state) const;

  /// For each local displacement: its mean force, the work done on it in a period, and the square
  /// of its amplitude in harmonic 1.
  [[nodiscard]] Matrix element_sums(const JointForces& joints) const;

 private:
  /// Subtracts how the loads change with the multiplier's cosine and sine, to first order.
  void subtract_loads(const State& state, std::complex<double> change, Matrix& force) const;
  void add_loads(const State& state, Matrix& force) const;
  void hold_mean(const Structure::Columns& motion, Eigen::Ref<Matrix> force) const;

  const System& system_;
  Discretisation discretisation_;
  SolverPolicy policy_;
  std::shared_ptr<const Structure> structure_;
  std::map<int, std::vector<HarmonicRow>> sector_points_;  ///< By the harmonic's order.
  std::unique_ptr<JointOperator> joints_;
  std::vector<ScalarDefinition> scalars_;
  State linearised_at_;
  bool is_uncoupled_ = false;
  Matrix local_by_omega_;  ///< Of the joints, at that state.
};

}  // namespace overtone::solve
