#include "solve/structure/decomposition.hpp"

#include "algebra/lapack.hpp"

#include "model/rigid_motion.hpp"

namespace overtone::solve {
namespace {

/// An element with no stiffness at rest, such as an open gap, may still act on a rigid mode, and
/// then fixes its mean. So may the skew part of K. This turns the rigid modes so that those that
/// neither feels come first.
void separate_free_motions(const Model& model, ModalBasis& basis) {
  if (basis.rigid_count == 0) return;
  auto rigid = basis.shapes.middleCols(basis.first_rigid, basis.rigid_count);
  Matrix felt = Matrix::Zero(rigid.cols(), rigid.cols());
  for (const SparseMatrix& rows :
       {model.to_elements, SparseMatrix(model.from_elements.transpose()), model.skew_stiffness}) {
    if (rows.nonZeros() == 0 || rows.norm() == 0.0) continue;
    const Matrix motion = rows * rigid / (rows.norm() * rigid.cwiseAbs().maxCoeff());
    felt += motion.transpose() * motion;
  }
  const Eigenpairs pairs =
      symmetric_eigenpairs(felt, Matrix::Identity(felt.rows(), felt.cols())).value();
  rigid = rigid * pairs.vectors;
  basis.free_count = (pairs.values.array() < 1e-10).count();
}

ModalBasis find_full_basis(const Model& model, const Prestress& prestress,
                           const kernels::Device* device) {
  const SparseMatrix local = local_stiffness(model, prestress) * model.to_elements;
  const Matrix joints = dense_product(model.from_elements, local);
  Matrix stuck = 0.5 * (joints + joints.transpose());
  stuck += model.stiffness;
  return find_modal_basis(model.mass, stuck, model.rigid_modes, written_precision(model.stiffness),
                          device);
}

Vector fingerprint_of(const ModalBasis& basis, const Model& model) {
  const auto modal = [&](const Vector& load) {
    return Vector((basis.shapes.transpose() * load).normalized());
  };
  Vector sum = modal(model.mass * basis.shapes.rowwise().sum()) + modal(model.static_load);
  if (model.harmonic_load) sum += modal(*model.harmonic_load);
  for (const Point& point : model.points) sum += std::sqrt(2.0) * modal(point.row);
  return sum;
}

/// Every sector has the same prestress, so it is that of the wave with no nodal diameter. The modes
/// are of that wave too.
Decomposition decompose_sector(const Model& model, const SolverPolicy& policy,
                               const kernels::Device* device) {
  const SparseMatrix free = model.cyclic->free_coordinates(0).real(), transposed = free.transpose();
  Model folded = model;
  folded.cyclic.reset();
  folded.skew_stiffness = {};
  folded.for_each_matrix([&](SparseMatrix& matrix) {
    matrix = symmetric_part(transposed * SparseMatrix(matrix * free));
  });
  folded.stiffness += idle_springs(model, free.cast<std::complex<double>>());
  folded.to_elements = model.to_elements * free;
  folded.from_elements = transposed * model.from_elements;
  folded.for_each_vector([&](Vector& vector) { vector = Vector(transposed * vector); });
  Decomposition own = decompose(folded, policy, device);
  own.prestress.displacement = Vector(free * own.prestress.displacement);
  own.basis.shapes = Matrix(free * own.basis.shapes);
  own.fingerprint = fingerprint_of(own.basis, model);
  return own;
}

}  // namespace

double structure_memory(const Model& model) {
  const auto size = static_cast<double>(model.size());
  // A sector holds several waves, in complex numbers.
  const double copies = !model.cyclic ? 1.0 : choose_policy(model).sparse_structure ? 12.0 : 4.0;
  // A solid's factor has about ten times the entries of its matrix.
  if (choose_policy(model).sparse_structure)
    return copies * (200.0 * static_cast<double>(model.stiffness.nonZeros()) +
                     48.0 * size * sparse_mode_count);
  return copies * sizeof(double) * size *
         (9.0 * size + 6.0 * static_cast<double>(model.to_elements.rows()));
}

Decomposition decompose(const Model& model, const SolverPolicy& policy,
                        const kernels::Device* device) {
  if (model.cyclic) return decompose_sector(model, policy, device);
  check_mass(model, policy.sparse_structure);
  Prestress prestress = find_prestress(model, policy, device);
  ModalBasis basis = policy.sparse_structure
                         ? find_low_basis(model.mass, symmetric_stiffness(model, prestress),
                                          model.rigid_modes, written_precision(model.stiffness))
                         : find_full_basis(model, prestress, device);
  separate_free_motions(model, basis);

  const Matrix free_motions =
      basis.shapes.middleCols(basis.first_rigid, basis.free_count) * std::sqrt(basis.shift);
  check_balance(model.static_load, free_motions);
  prestress.displacement -=
      free_motions * (free_motions.transpose() * (model.mass * prestress.displacement));
  Vector fingerprint = fingerprint_of(basis, model);
  return {std::move(prestress), std::move(basis), std::move(fingerprint)};
}

bool fits(const Decomposition& decomposition, const Model& model) {
  const auto& [prestress, basis, fingerprint] = decomposition;
  return basis.shapes.rows() == model.size() &&
         prestress.local_force.size() == model.to_elements.rows() &&
         !((fingerprint_of(basis, model) - fingerprint).norm() > 1e-6);
}

}  // namespace overtone::solve
