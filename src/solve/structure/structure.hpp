#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kernels/backend.hpp"
#include "solve/structure/decomposition.hpp"

namespace overtone::solve {

/// A mode of the prestressed, stuck structure that is not rigid and has mass.
struct Mode {
  double omega;  ///< NaN if its stiffness is negative [rad/s].
  double zeta;
};

using kernels::Precision;

/// The force that the joints add for a motion. Both are in the structure's joint coordinates.
using JointForce = std::function<Matrix(const Eigen::Ref<const Matrix>&)>;

/// From forces to the motions that they cause.
using Flexibility = std::function<Matrix(const Matrix&)>;

/// The linear structure with every slider stuck, in working coordinates of its own choice. These
/// are scaled so that the length of a vector is about the root of its strain energy, and forces
/// have the same size as the motions that they cause. Arguments hold a column for each coefficient.
///
/// In a sector of a wheel each harmonic has working coordinates of its own. Its Structure is made
/// for one layout of harmonics, and its modes are those of the lowest harmonic above 0.
class Structure {
 public:
  using Columns = Eigen::Ref<const Matrix>;

  virtual ~Structure() = default;

  [[nodiscard]] virtual Index size() const = 0;

  [[nodiscard]] virtual Matrix mass(const Columns& motion) const = 0;
  /// The viscous damping C. Structural damping is no part of it, and acts only in `apply`.
  [[nodiscard]] virtual Matrix damping(const Columns& motion) const = 0;

  /// The force for a periodic motion at `omega` [rad/s], with the damping C - self_excitation M.
  /// The mean of a free structure has no rigid part: there, the "force" is that part itself.
  virtual void apply(const Harmonics& harmonics, double omega, double self_excitation,
                     const Columns& motion, Eigen::Ref<Matrix> force, Precision precision,
                     const JointForce& joints) const = 0;
  /// An approximate inverse of `apply` that is never singular, in place.
  virtual void precondition(const Harmonics& harmonics, double omega, double self_excitation,
                            Eigen::Ref<Matrix> force) const = 0;

  /// What that is the inverse of: the modes, each by itself. It is cheap beside `apply`.
  [[nodiscard]] virtual Matrix uncoupled(const Harmonics& harmonics, double omega,
                                         double self_excitation, const Columns& motion) const = 0;

  /// The exact inverse of K_stuck + by_damping C + by_mass M. It must not outlive the structure.
  [[nodiscard]] virtual Flexibility flexibility(double by_mass, double by_damping) const = 0;

  /// Q x and T f, and the products with their transposes. That with Q's serves only Krylov
  /// products.
  [[nodiscard]] virtual Matrix to_elements(const Columns& motion, Precision precision) const = 0;
  [[nodiscard]] virtual Matrix from_elements(const Columns& force, Precision precision) const = 0;
  [[nodiscard]] virtual Matrix to_elements_transposed(const Columns& local) const = 0;
  [[nodiscard]] virtual Matrix from_elements_transposed(const Columns& working) const = 0;

  /// Q x and T f in the joint coordinates. These are the working ones, but in a sparse structure
  /// the model's own, so that the joints share its triangular solutions in `apply`.
  [[nodiscard]] virtual Matrix joint_motion(const Columns& motion, Precision precision) const {
    return to_elements(motion, precision);
  }
  [[nodiscard]] virtual Matrix joint_force(const Columns& force, Precision precision) const {
    return from_elements(force, precision);
  }

  /// The entries of Q and of T, where they are dense matrices. Else both are empty.
  [[nodiscard]] virtual std::array<std::span<const double>, 2> dense_projections() const {
    return {};
  }

  /// From working coordinates to the model's own.
  [[nodiscard]] virtual Matrix to_model(const Columns& motion) const = 0;

  /// A load, or a row that measures a motion, from the model's coordinates to the working ones.
  [[nodiscard]] virtual Matrix project(const Columns& load) const = 0;

  /// By rising frequency.
  [[nodiscard]] virtual const std::vector<Mode>& modes() const = 0;
  /// Of unit mass, in working coordinates. `mode` counts from 0.
  [[nodiscard]] virtual Vector shape(Index mode) const = 0;
  /// Whether it is one of a complex pair, which only an unsymmetric stiffness has. Its `shape` is
  /// then the real or the imaginary part of one of the two.
  [[nodiscard]] virtual bool is_complex(Index mode) const = 0;
};

/// Works in all the modes of the structure, so nothing is truncated. `decomposition` must outlive
/// it. Throws ModelError.
[[nodiscard]] std::unique_ptr<Structure> make_modal_structure(const Model& model,
                                                              const Decomposition& decomposition,
                                                              const SolverPolicy& policy);

/// The same with sparse matrices, one Cholesky factor, and the lowest modes alone.
[[nodiscard]] std::unique_ptr<Structure> make_sparse_structure(const Model& model,
                                                               const Decomposition& decomposition);

}  // namespace overtone::solve
