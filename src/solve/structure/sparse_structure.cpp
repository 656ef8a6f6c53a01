// The working coordinates are y = L' x, where L L' = K_stuck + s M. In them that matrix is the
// identity, as it is in a full modal basis, and only the lowest modes differ much from it.
#include "algebra/lapack.hpp"
#include "algebra/sparse_cholesky.hpp"
#include "algebra/sparse_inverse.hpp"
#include "base/work.hpp"
#include "kernels/cpu/products.hpp"
#include "model/rigid_motion.hpp"
#include "solve/state.hpp"
#include "solve/structure/mode_blocks.hpp"
#include "solve/structure/unsymmetric_modes.hpp"

namespace overtone::solve {
namespace {

using Rows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// With the columns side by side in memory, the matrix is read once and not once for each.
Matrix times(const Rows& matrix, const Matrix& columns) {
  using Interleaved = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Interleaved(matrix * Interleaved(columns));
}

SparseMatrix shifted_stiffness(const Model& model, const Prestress& prestress, double shift) {
  return symmetric_stiffness(model, prestress) + shift * model.mass;
}

class SparseStructure final : public Structure {
 public:
  SparseStructure(const Model& model, const Decomposition& decomposition,
                  const SparseMatrix& shifted)
      : model_(model),
        prestress_(decomposition.prestress),
        basis_(decomposition.basis),
        blocks_(model, decomposition),
        mass_(model.mass),
        other_damping_(blocks_.terms().rest),
        other_stiffness_(other_stiffness(model, prestress_)),
        factor_(shifted) {
    if (!factor_.factorise(shifted)) refuse_singular_pair();
    low_ = forward(shifted * basis_.shapes);
    const Matrix transposed = low_.transpose();
    to_low_ = {entries(transposed), transposed.rows(), transposed.cols()};
    from_low_ = {entries(low_), low_.rows(), low_.cols()};
    unsymmetric_ =
        find_unsymmetric_modes(model, decomposition, *this, low_,
                               [this](const Matrix& motion) { return any_damping(motion); });
  }

  [[nodiscard]] Index size() const override { return model_.size(); }

  [[nodiscard]] Matrix mass(const Columns& motion) const override {
    return forward(times(mass_, to_model(motion)));
  }

  [[nodiscard]] Matrix damping(const Columns& motion) const override {
    if (blocks_.terms().is_structural) return Matrix::Zero(motion.rows(), motion.cols());
    return any_damping(motion);
  }

  void apply(const Harmonics& harmonics, double omega, double self_excitation,
             const Columns& motion, Eigen::Ref<Matrix> force, Precision,
             const JointForce& joints) const override {
    // K_stuck is the identity less s M. All the rest shares one pair of triangular solutions.
    const Matrix own = to_model(motion);
    const Matrix momentum = times(mass_, own);
    const DampingTerms& terms = blocks_.terms();
    Matrix load = terms.rate_of(harmonics, omega, damping_in_model(own, momentum));
    if (self_excitation != 0.0)
      load -= omega * self_excitation * differentiate(harmonics, momentum);
    for (const auto& [order, first, width] : harmonics) {
      load.middleCols(first, width) -=
          (basis_.shift + std::pow(order * omega, 2)) * momentum.middleCols(first, width);
    }
    if (other_stiffness_.nonZeros() > 0) load += times(other_stiffness_, own);
    load += joints(own);
    force = motion + terms.rate_of(harmonics, omega, working_damping(motion)) +
            forward(std::move(load));
    if (!harmonics.has_mean()) return;
    const auto free = low_.middleCols(basis_.first_rigid, basis_.free_count);
    force.col(0) += free.lazyProduct(Vector(free.transpose().lazyProduct(motion.col(0))));
  }

  void precondition(const Harmonics& harmonics, double omega, double self_excitation,
                    Eigen::Ref<Matrix> force) const override {
    force += change_in_low_modes(force, [&](const Matrix&, Matrix& modal) {
      blocks_.invert(harmonics, omega, self_excitation, modal);
    });
  }

  [[nodiscard]] Matrix uncoupled(const Harmonics& harmonics, double omega, double self_excitation,
                                 const Columns& motion) const override {
    return motion + change_in_low_modes(motion, [&](const Matrix& given, Matrix& modal) {
             blocks_.apply(harmonics, omega, self_excitation, given, modal);
           });
  }

  [[nodiscard]] Flexibility flexibility(double by_mass, double by_damping) const override {
    const DampingTerms& terms = blocks_.terms();
    if (terms.is_structural) by_damping = 0.0;
    const SparseMatrix shifted = shifted_stiffness(model_, prestress_, basis_.shift);
    const double by_stiffness = 1.0 + by_damping * terms.stiffness;
    SparseMatrix whole =
        by_stiffness * shifted +
        (by_mass + by_damping * terms.mass - by_stiffness * basis_.shift) * model_.mass;
    if (terms.rest.nonZeros() > 0) whole += by_damping * terms.rest;
    if (other_stiffness_.nonZeros() > 0) whole += SparseMatrix(other_stiffness_);
    // With L L' = shifted, this is L' whole^-1 L.
    const Flexibility inverse = [this, shifted,
                                 solve = sparse_inverse(whole)](const Matrix& force) {
      return forward(shifted * solve(shifted * to_model(force)));
    };
    return terms.modal.size() == 0 ? inverse : with_modal_term(inverse, by_damping * terms.modal);
  }

  [[nodiscard]] Matrix to_elements(const Columns& motion, Precision) const override {
    return model_.to_elements * to_model(motion);
  }
  [[nodiscard]] Matrix from_elements(const Columns& force, Precision) const override {
    return forward(model_.from_elements * force);
  }
  [[nodiscard]] Matrix joint_motion(const Columns& motion, Precision) const override {
    return model_.to_elements * motion;
  }
  [[nodiscard]] Matrix joint_force(const Columns& force, Precision) const override {
    return model_.from_elements * force;
  }
  [[nodiscard]] Matrix to_elements_transposed(const Columns& local) const override {
    return forward(model_.to_elements.transpose() * local);
  }
  [[nodiscard]] Matrix from_elements_transposed(const Columns& working) const override {
    return model_.from_elements.transpose() * to_model(working);
  }

  [[nodiscard]] Matrix to_model(const Columns& motion) const override {
    const Timer timer(&Work::projections);
    return factor_.solve_backward(motion);
  }

  [[nodiscard]] Matrix project(const Columns& load) const override { return forward(load); }

  [[nodiscard]] const std::vector<Mode>& modes() const override {
    return unsymmetric_ ? unsymmetric_->modes : blocks_.modes();
  }
  [[nodiscard]] Vector shape(Index mode) const override {
    return unsymmetric_ ? Vector(unsymmetric_->shapes.col(mode))
                        : Vector(low_ * blocks_.shape(mode));
  }
  [[nodiscard]] bool is_complex(Index mode) const override {
    return unsymmetric_ && unsymmetric_->is_complex.at(mode);
  }

 private:
  [[nodiscard]] Matrix forward(Matrix load) const {
    const Timer timer(&Work::projections);
    return factor_.solve_forward(std::move(load));
  }

  /// What must be added to `columns` for `change(given, modal)` to act on their low modes.
  template <class Change>
  [[nodiscard]] Matrix change_in_low_modes(Matrix columns, const Change& change) const {
    const auto count = static_cast<int>(columns.cols());
    Matrix given(low_.cols(), count);
    to_low_.multiply(columns.data(), count, given.data());
    Matrix modal = given;
    change(given, modal);
    modal -= given;
    from_low_.multiply(modal.data(), count, columns.data());
    return columns;
  }

  /// The part of the damping that is found in the model's coordinates, for a motion in those and
  /// its product with the mass.
  [[nodiscard]] Matrix damping_in_model(const Matrix& own, const Matrix& momentum) const {
    Matrix force = (blocks_.terms().mass - blocks_.terms().stiffness * basis_.shift) * momentum;
    if (other_damping_.nonZeros() > 0) force += times(other_damping_, own);
    return force;
  }

  /// The rest of it, which is found in working coordinates.
  [[nodiscard]] Matrix working_damping(const Columns& motion) const {
    const DampingTerms& terms = blocks_.terms();
    Matrix force = terms.stiffness * motion;
    if (terms.modal.size() > 0)
      force += low_ * Matrix(terms.modal.asDiagonal() * Matrix(low_.transpose() * motion));
    return force;
  }

  /// The product with the damping's matrix, whether it is viscous or structural.
  [[nodiscard]] Matrix any_damping(const Columns& motion) const {
    const Matrix own = to_model(motion);
    return working_damping(motion) + forward(damping_in_model(own, times(mass_, own)));
  }

  /// The inverse once each low mode has gained an entry of `diagonal`, by Woodbury's identity.
  [[nodiscard]] Flexibility with_modal_term(const Flexibility& without,
                                            const Vector& diagonal) const {
    const Matrix responses = without(low_) * diagonal.asDiagonal();
    const DenseLu coupling(Matrix::Identity(low_.cols(), low_.cols()) +
                           low_.transpose() * responses);
    return [this, without, responses, coupling](const Matrix& force) -> Matrix {
      const Matrix motion = without(force);
      return motion - responses * coupling.solve(low_.transpose() * motion);
    };
  }

  const Model& model_;
  const Prestress& prestress_;
  const ModalBasis& basis_;
  ModeBlocks blocks_;
  Rows mass_, other_damping_, other_stiffness_;
  SparseCholesky factor_;
  Matrix low_;  ///< The basis in working coordinates, where it is orthonormal.
  kernels::PackedMatrix<double> to_low_, from_low_;
  std::optional<UnsymmetricModes> unsymmetric_;
};

}  // namespace

std::unique_ptr<Structure> make_sparse_structure(const Model& model,
                                                 const Decomposition& decomposition) {
  return std::make_unique<SparseStructure>(
      model, decomposition,
      shifted_stiffness(model, decomposition.prestress, decomposition.basis.shift));
}

}  // namespace overtone::solve
