#include "algebra/lapack.hpp"
#include "algebra/thin_product.hpp"
#include "solve/structure/mode_blocks.hpp"
#include "solve/structure/unsymmetric_modes.hpp"

namespace overtone::solve {
namespace {

/// The lowest modes of an unsymmetric stiffness are sought among this many shapes.
constexpr Index unsymmetric_subspace = 200;

/// Whether a product is unsymmetric beyond rounding, by what it and its transpose make of a vector
/// that has no pattern.
bool has_skew_part(const Matrix& left, const Matrix& right) {
  if (left.size() == 0) return false;
  const Vector probe =
      Vector::LinSpaced(left.rows(), 1, static_cast<double>(left.rows())).array().square().sin();
  const Vector image = left * (right * probe);
  return (image - right.transpose() * (left.transpose() * probe)).norm() > 2e-12 * image.norm();
}

class ModalStructure final : public Structure {
 public:
  ModalStructure(const Model& model, const Decomposition& decomposition, bool has_single)
      : basis_(decomposition.basis), blocks_(model, decomposition) {
    const Matrix& shapes = basis_.shapes;
    to_elements_ = ThinProduct(dense_product(model.to_elements, shapes), has_single);
    to_transposed_ = ThinProduct(to_elements_.full().transpose(), has_single);
    from_elements_ =
        ThinProduct(dense_product(Matrix(shapes.transpose()), model.from_elements), has_single);

    find_coupled_stiffness(model, decomposition.prestress);
    find_coupled_damping(has_single);
    unsymmetric_ =
        find_unsymmetric_modes(model, decomposition, *this,
                               Matrix::Identity(size(), std::min(size(), unsymmetric_subspace)),
                               [this](const Matrix& motion) { return any_damping(motion); });
  }

  [[nodiscard]] Index size() const override { return basis_.mass.size(); }

  [[nodiscard]] Matrix mass(const Columns& motion) const override {
    return basis_.mass.asDiagonal() * motion;
  }

  [[nodiscard]] Matrix damping(const Columns& motion) const override {
    if (blocks_.terms().is_structural) return Matrix::Zero(motion.rows(), motion.cols());
    return any_damping(motion);
  }

  void apply(const Harmonics& harmonics, double omega, double self_excitation,
             const Columns& motion, Eigen::Ref<Matrix> force, Precision precision,
             const JointForce& joints) const override {
    blocks_.apply(harmonics, omega, self_excitation, motion, force);
    if (coupled_damping_.full().size() > 0)
      force += blocks_.terms().rate_of(harmonics, omega, coupled_damping_.times(motion, precision));
    if (coupled_stiffness_.size() > 0) force.noalias() += coupled_stiffness_ * motion;
    force += joints(motion);
  }

  // NOLINTNEXTLINE(performance-unnecessary-value-param): a const Ref could not be written through.
  void precondition(const Harmonics& harmonics, double omega, double self_excitation,
                    Eigen::Ref<Matrix> force) const override {
    blocks_.invert(harmonics, omega, self_excitation, force);
  }

  [[nodiscard]] Matrix uncoupled(const Harmonics& harmonics, double omega, double self_excitation,
                                 const Columns& motion) const override {
    Matrix force(motion.rows(), motion.cols());
    blocks_.apply(harmonics, omega, self_excitation, motion, force);
    return force;
  }

  [[nodiscard]] Flexibility flexibility(double by_mass, double by_damping) const override {
    if (blocks_.terms().is_structural) by_damping = 0.0;
    const Vector diagonal =
        basis_.stiffness + by_damping * blocks_.damping() + by_mass * basis_.mass;
    if (coupled_damping_.full().size() == 0 && coupled_stiffness_.size() == 0) {
      return [inverse = Vector(diagonal.cwiseInverse())](const Matrix& force) -> Matrix {
        return inverse.asDiagonal() * force;
      };
    }
    Matrix whole = diagonal.asDiagonal();
    if (coupled_damping_.full().size() > 0) whole += by_damping * coupled_damping_.full();
    if (coupled_stiffness_.size() > 0) whole += coupled_stiffness_;
    return
        [factors = DenseLu(std::move(whole))](const Matrix& force) { return factors.solve(force); };
  }

  [[nodiscard]] Matrix to_elements(const Columns& motion, Precision precision) const override {
    return to_elements_.times(motion, precision);
  }
  [[nodiscard]] Matrix from_elements(const Columns& force, Precision precision) const override {
    return from_elements_.times(force, precision);
  }
  [[nodiscard]] Matrix to_elements_transposed(const Columns& local) const override {
    return to_transposed_.times(local, Precision::krylov);
  }
  [[nodiscard]] Matrix from_elements_transposed(const Columns& working) const override {
    return from_elements_.full().transpose() * working;
  }

  [[nodiscard]] std::array<std::span<const double>, 2> dense_projections() const override {
    return {entries(to_elements_.full()), entries(from_elements_.full())};
  }

  [[nodiscard]] Matrix to_model(const Columns& motion) const override {
    return shapes_.times(motion, Precision::full);
  }
  [[nodiscard]] Matrix project(const Columns& load) const override {
    return basis_.shapes.transpose() * load;
  }

  [[nodiscard]] const std::vector<Mode>& modes() const override {
    return unsymmetric_ ? unsymmetric_->modes : blocks_.modes();
  }
  [[nodiscard]] Vector shape(Index mode) const override {
    return unsymmetric_ ? Vector(unsymmetric_->shapes.col(mode)) : blocks_.shape(mode);
  }
  [[nodiscard]] bool is_complex(Index mode) const override {
    return unsymmetric_ && unsymmetric_->is_complex.at(mode);
  }

 private:
  void find_coupled_stiffness(const Model& model, const Prestress& prestress) {
    // Joints whose forces do not act along their own displacements add a skew part.
    const Matrix& from = from_elements_.full();
    const Matrix stiff = prestress.stuck_stiffness.asDiagonal() * to_elements_.full();
    if (has_skew_part(from, stiff)) {
      const Matrix joints = from * stiff;
      coupled_stiffness_ = 0.5 * (joints - joints.transpose());
    }
    const SparseMatrix remaining = remaining_stiffness(model, prestress);
    if (remaining.nonZeros() == 0) return;
    if (coupled_stiffness_.size() == 0) coupled_stiffness_.setZero(size(), size());
    coupled_stiffness_ += basis_.shapes.transpose() * dense_product(remaining, basis_.shapes);
  }

  void find_coupled_damping(bool has_single) {
    if (blocks_.terms().rest.nonZeros() == 0) return;
    Matrix coupling =
        basis_.shapes.transpose() * dense_product(blocks_.terms().rest, basis_.shapes);
    coupling.diagonal().setZero();
    const Vector root = blocks_.damping().cwiseAbs().cwiseSqrt();
    if ((coupling.array().abs() > 1e-12 * (root * root.transpose()).array()).any())
      coupled_damping_ = ThinProduct(std::move(coupling), has_single);
  }

  /// The product with the damping's matrix, whether it is viscous or structural.
  [[nodiscard]] Matrix any_damping(const Columns& motion) const {
    Matrix force = blocks_.damping().asDiagonal() * motion;
    if (coupled_damping_.full().size() > 0)
      force += coupled_damping_.times(motion, Precision::full);
    return force;
  }

  const ModalBasis& basis_;
  ModeBlocks blocks_;
  ThinProduct to_elements_;
  ThinProduct to_transposed_;
  ThinProduct from_elements_;
  ThinProduct shapes_{basis_.shapes, false};
  // Both are empty unless they are more than rounding.
  ThinProduct coupled_damping_;
  Matrix coupled_stiffness_;
  std::optional<UnsymmetricModes> unsymmetric_;
};

}  // namespace

std::unique_ptr<Structure> make_modal_structure(const Model& model,
                                                const Decomposition& decomposition,
                                                const SolverPolicy& policy) {
  return std::make_unique<ModalStructure>(model, decomposition, policy.single_precision_products);
}

}  // namespace overtone::solve
