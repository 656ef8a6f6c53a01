#include "solve/structure/wave.hpp"

#include <Eigen/QR>

#include "algebra/sparse_cholesky.hpp"
#include "base/parallel.hpp"
#include "model/rigid_motion.hpp"

namespace overtone::solve {
namespace {

using Factor = std::complex<double>;

ComplexSparse in_wave(const ComplexSparse& free, const SparseMatrix& matrix) {
  const ComplexSparse product =
      ComplexSparse(free.adjoint()) * ComplexSparse(matrix.cast<Factor>() * free);
  return 0.5 * (product + ComplexSparse(product.adjoint()));
}

/// The real symmetric matrix that does to [cosine; sine] what a Hermitian one does to cosine + i
/// sine.
SparseMatrix as_real(const ComplexSparse& matrix) {
  const SparseMatrix real = matrix.real(), imaginary = SparseMatrix(matrix.imag()).pruned();
  return stacked(side_by_side(real, -imaginary), side_by_side(imaginary, real));
}

/// A real solver finds each complex mode twice, as any two shapes a quarter of a period apart. This
/// makes one of each two. Rounding must not decide its phase, nor the shapes of modes that share a
/// frequency, as every rank finds them for itself. So they are aligned with fixed, irregular
/// vectors.
ComplexMatrix one_of_each_pair(const Matrix& twice) {
  const Index size = twice.rows() / 2, count = twice.cols() / 2;
  ComplexMatrix shapes(size, twice.cols());
  shapes.real() = twice.topRows(size);
  shapes.imag() = twice.bottomRows(size);
  const Vector scales = shapes.rowwise().norm().cwiseMax(1e-3 * shapes.cwiseAbs().maxCoeff());
  const Matrix probes = Matrix::NullaryExpr(size, count, [&](Index i, Index k) {
    return std::sin(static_cast<double>((i + 1) * (i + 1) * (k + 1))) / scales[i];
  });
  ComplexMatrix turn = shapes.adjoint() * probes.cast<Factor>();
  for (Index k = 0; k < count; ++k) {
    for (Index pass = 0; pass < 2 * k; ++pass)
      turn.col(k) -= turn.col(pass % k).dot(turn.col(k)) * turn.col(pass % k);
    turn.col(k).normalize();
  }
  return shapes * turn / std::numbers::sqrt2;
}

/// All the modes, with dense matrices.
class ModalWave final : public Wave {
 public:
  ModalWave(const Model& model, const Prestress& prestress, Modes modes, Index size,
            const Wave* fitted)
      : Wave(model, prestress, std::move(modes), size, fitted), shapes_(shapes()) {
    const auto times_shapes = [&](const SparseMatrix& matrix) {
      ComplexMatrix product(matrix.rows(), shapes_.cols());
      product.real() = dense_product(matrix, Matrix(shapes_.real()));
      product.imag() = dense_product(matrix, Matrix(shapes_.imag()));
      return product;
    };
    to_elements_ = times_shapes(model.to_elements);
    from_elements_ = times_shapes(model.from_elements.transpose()).adjoint();
    if (const SparseMatrix other = other_stiffness(model, prestress); other.nonZeros() > 0)
      coupled_stiffness_ = project(times_shapes(other));
    if (blocks().terms().rest.nonZeros() == 0) return;
    coupled_damping_ = project(times_shapes(blocks().terms().rest));
    coupled_damping_.diagonal().real().setZero();
  }

  [[nodiscard]] ComplexMatrix mass(const ComplexMatrix& motion) const override {
    return basis().mass.asDiagonal() * motion;
  }
  [[nodiscard]] ComplexMatrix damping(const ComplexMatrix& motion) const override {
    ComplexMatrix force = blocks().damping().asDiagonal() * motion;
    if (coupled_damping_.size() > 0) force += times(coupled_damping_, motion);
    return force;
  }
  [[nodiscard]] ComplexMatrix to_model(const ComplexMatrix& motion) const override {
    return times(shapes_, motion);
  }
  [[nodiscard]] ComplexMatrix project(const ComplexMatrix& load) const override {
    return shapes_.adjoint() * load;
  }
  [[nodiscard]] ComplexMatrix to_joints(const ComplexMatrix& motion) const override {
    return motion;
  }
  [[nodiscard]] ComplexMatrix from_joints(const ComplexMatrix& force) const override {
    return force;
  }
  [[nodiscard]] ComplexMatrix joint_motion(const ComplexMatrix& motion) const override {
    return times(to_elements_, motion);
  }
  [[nodiscard]] ComplexMatrix joint_force(const ComplexMatrix& force) const override {
    return times(from_elements_, force);
  }

  [[nodiscard]] ComplexMatrix force(Factor by_mass, Factor by_damping, const ComplexMatrix& motion,
                                    const ComplexMatrix&,
                                    const ComplexMatrix& joints) const override {
    ComplexMatrix sum = basis().stiffness.asDiagonal() * motion + by_mass * mass(motion) + joints;
    if (by_damping != 0.0) sum += by_damping * damping(motion);
    if (coupled_stiffness_.size() > 0) sum += times(coupled_stiffness_, motion);
    return sum;
  }

 private:
  /// BLAS refuses a matrix of no rows.
  static ComplexMatrix times(const ComplexMatrix& matrix, const ComplexMatrix& columns) {
    if (matrix.size() == 0) return ComplexMatrix::Zero(matrix.rows(), columns.cols());
    return matrix * columns;
  }

  ComplexMatrix shapes_, to_elements_, from_elements_;
  ComplexMatrix coupled_damping_, coupled_stiffness_;  ///< Either may be empty.
};

/// With L L* = K_stuck + s M, the working coordinates are L* u, turned so that the lowest modes are
/// the first of them. The joints work in the model's coordinates.
class SparseWave final : public Wave {
 public:
  SparseWave(const Model& model, const Prestress& prestress, Modes modes, const ComplexSparse& free,
             const Wave* fitted)
      : Wave(model, prestress, std::move(modes), free.cols(), fitted),
        model_(model),
        free_(free),
        other_stiffness_(other_stiffness(model, prestress)) {
    const SparseMatrix shifted = symmetric_stiffness(model, prestress) + basis().shift * model.mass;
    const ComplexSparse matrix = in_wave(free, shifted) + idle_springs(model, free).cast<Factor>();
    if (!factor_.emplace(matrix).factorise(matrix)) refuse_singular_pair();
    turn_.compute(factor_->solve_forward(free_.adjoint() * ComplexMatrix(shifted * shapes())));
    phases_ = turn_.matrixQR().diagonal();
    phases_.array() /= phases_.array().abs();
  }

  [[nodiscard]] ComplexMatrix mass(const ComplexMatrix& motion) const override {
    return project(model_.mass * to_model(motion));
  }
  [[nodiscard]] ComplexMatrix damping(const ComplexMatrix& motion) const override {
    const ComplexMatrix own = to_model(motion);
    return working_damping(motion) + project(damping_in_model(own, model_.mass * own));
  }
  [[nodiscard]] ComplexMatrix to_model(const ComplexMatrix& motion) const override {
    ComplexMatrix turned = motion;
    turned.topRows(phases_.size()) = phases_.asDiagonal() * motion.topRows(phases_.size());
    turned.applyOnTheLeft(turn_.householderQ());
    return free_ * factor_->solve_backward(std::move(turned));
  }
  [[nodiscard]] ComplexMatrix project(const ComplexMatrix& load) const override {
    ComplexMatrix force = factor_->solve_forward(free_.adjoint() * load);
    force.applyOnTheLeft(turn_.householderQ().adjoint());
    force.topRows(phases_.size()) =
        phases_.conjugate().asDiagonal() * force.topRows(phases_.size());
    return force;
  }
  [[nodiscard]] ComplexMatrix to_joints(const ComplexMatrix& motion) const override {
    return to_model(motion);
  }
  [[nodiscard]] ComplexMatrix from_joints(const ComplexMatrix& force) const override {
    return project(force);
  }
  [[nodiscard]] ComplexMatrix joint_motion(const ComplexMatrix& motion) const override {
    return model_.to_elements * motion;
  }
  [[nodiscard]] ComplexMatrix joint_force(const ComplexMatrix& force) const override {
    return model_.from_elements * force;
  }

  [[nodiscard]] ComplexMatrix force(Factor by_mass, Factor by_damping, const ComplexMatrix& motion,
                                    const ComplexMatrix& at_joints,
                                    const ComplexMatrix& joints) const override {
    // K_stuck is the identity less s M. All the rest shares one triangular solution.
    const ComplexMatrix momentum = model_.mass * at_joints;
    ComplexMatrix load = (by_mass - basis().shift) * momentum +
                         by_damping * damping_in_model(at_joints, momentum) + joints;
    if (other_stiffness_.nonZeros() > 0) load += other_stiffness_ * at_joints;
    return motion + by_damping * working_damping(motion) + project(load);
  }

 private:
  /// The part of the damping that is found in the model's coordinates.
  [[nodiscard]] ComplexMatrix damping_in_model(const ComplexMatrix& own,
                                               const ComplexMatrix& momentum) const {
    const DampingTerms& terms = blocks().terms();
    ComplexMatrix force = (terms.mass - terms.stiffness * basis().shift) * momentum;
    if (terms.rest.nonZeros() > 0) force += terms.rest * own;
    return force;
  }
  [[nodiscard]] ComplexMatrix working_damping(const ComplexMatrix& motion) const {
    const DampingTerms& terms = blocks().terms();
    ComplexMatrix force = terms.stiffness * motion;
    force.topRows(terms.modal.size()) +=
        terms.modal.asDiagonal() * motion.topRows(terms.modal.size());
    return force;
  }

  const Model& model_;
  ComplexSparse free_;
  SparseMatrix other_stiffness_;
  std::optional<ComplexCholesky> factor_;
  Eigen::HouseholderQR<ComplexMatrix> turn_;
  Eigen::VectorXcd phases_;  ///< Of the modes after that turn.
};

}  // namespace

Wave::Wave(const Model& model, const Prestress& prestress, Modes modes, Index size,
           const Wave* fitted)
    : basis_(std::move(modes.basis)),
      quadrature_(std::move(modes.quadrature)),
      blocks_(model, prestress, basis_, quadrature_,
              fitted != nullptr ? &fitted->blocks_ : nullptr),
      size_(size) {}

ComplexMatrix Wave::shapes() const {
  ComplexMatrix whole = basis_.shapes.cast<Factor>();
  if (quadrature_.size() > 0) whole.imag() = quadrature_;
  return whole;
}

Vector Wave::shape(Index mode) const {
  Vector own = blocks_.shape(mode);
  own.conservativeResizeLike(Vector::Zero(size_));
  return own;
}

std::unique_ptr<Wave> Wave::make(const Model& model, const Decomposition& decomposition,
                                 int diameter, bool is_sparse, const Wave* fitted) {
  // On one thread, every rank rounds alike.
  const ThreadCount serial(1, 1);
  const Prestress& prestress = decomposition.prestress;
  const ComplexSparse free = model.cyclic->free_coordinates(diameter);
  Modes modes{decomposition.basis};
  if (diameter != 0) {
    const SparseMatrix mass = as_real(in_wave(free, model.mass));
    const SparseMatrix stiffness = as_real(in_wave(free, symmetric_stiffness(model, prestress)) +
                                           idle_springs(model, free).cast<Factor>());
    const double precision = written_precision(model.stiffness);
    const ModalBasis twice =
        is_sparse ? find_low_basis(mass, stiffness, std::nullopt, precision)
                  : find_modal_basis(mass, stiffness, std::nullopt, precision, nullptr);
    const Index count = twice.mass.size() / 2;
    const auto mass_of = [&](Index mode) { return twice.mass[2 * mode]; };
    ComplexMatrix shapes(free.cols(), count);
    Index first = 0;
    for (Index end = 1; first < count; first = end++) {
      while (end < count &&
             mass_of(end - 1) - mass_of(end) <= 1e-9 * mass_of(end) + 1e-13 * mass_of(0))
        ++end;
      // The last mode that is found may share its frequency with the next.
      if (end == count && twice.is_partial() && first > 0) break;
      shapes.middleCols(first, end - first) =
          one_of_each_pair(twice.shapes.middleCols(2 * first, 2 * (end - first)));
    }
    const ComplexMatrix whole = free * shapes.leftCols(first);
    const auto every_other = Eigen::seqN(0, first, 2);
    modes = {{whole.real(), twice.mass(every_other), twice.stiffness(every_other), twice.shift,
              twice.first_rigid / 2, twice.rigid_count / 2, 0, twice.is_partial()},
             whole.imag()};
  }
  if (is_sparse)
    return std::make_unique<SparseWave>(model, prestress, std::move(modes), free, fitted);
  return std::make_unique<ModalWave>(model, prestress, std::move(modes), free.cols(), fitted);
}

}  // namespace overtone::solve
