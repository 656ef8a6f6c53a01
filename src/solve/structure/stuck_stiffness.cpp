#include "solve/structure/stuck_stiffness.hpp"

namespace overtone::solve {
namespace {

SparseMatrix through_elements(const Model& model, const SparseMatrix& local) {
  return model.from_elements * SparseMatrix(local * model.to_elements);
}

SparseMatrix plus_skew_part(const Model& model, const SparseMatrix& matrix) {
  return model.is_symmetric() ? matrix : SparseMatrix(matrix + model.skew_stiffness);
}

/// The entries of k beside its diagonal.
SparseMatrix coupling_stiffness(const Model& model, const Prestress& prestress) {
  Triplets terms;
  Index first = 0;
  for (const kernels::ElementGroup& group : model.groups) {
    const int size = group.element_size();
    for (int element = 0; element < group.count(); ++element, first += size) {
      if (!group.has_coupled_stiffness()) continue;
      const kernels::RestingElement resting = kernels::load_element(
          group, element, entries(prestress.local_displacement).subspan(first, size), false);
      for (int i = 0; i < size; ++i) {
        for (int j = 0; j < size; ++j) {
          if (i != j && resting.tangent[i][j] != 0.0)
            terms.emplace_back(first + i, first + j, resting.tangent[i][j]);
        }
      }
    }
  }
  return assemble(first, first, terms);
}

}  // namespace

SparseMatrix local_stiffness(const Model& model, const Prestress& prestress) {
  const SparseMatrix diagonal =
      prestress.stuck_stiffness.asDiagonal() * identity_matrix(model.to_elements.rows());
  return diagonal + coupling_stiffness(model, prestress);
}

SparseMatrix joint_stiffness(const Model& model, const Prestress& prestress) {
  return symmetric_part(through_elements(model, local_stiffness(model, prestress)));
}

SparseMatrix symmetric_stiffness(const Model& model, const Prestress& prestress) {
  return model.stiffness + joint_stiffness(model, prestress);
}

SparseMatrix skew_stiffness(const Model& model, const Prestress& prestress) {
  const SparseMatrix coupling = through_elements(model, coupling_stiffness(model, prestress));
  SparseMatrix skew = coupling - symmetric_part(coupling);
  // The coefficients of a conservative polynomial are often typed to six digits.
  if (skew.nonZeros() > 0 && skew.norm() <= 1e-5 * coupling.norm()) skew.setZero();
  return plus_skew_part(model, skew);
}

SparseMatrix remaining_stiffness(const Model& model, const Prestress& prestress) {
  return plus_skew_part(
      model, -symmetric_part(through_elements(model, coupling_stiffness(model, prestress))));
}

SparseMatrix other_stiffness(const Model& model, const Prestress& prestress) {
  SparseMatrix other = remaining_stiffness(model, prestress);
  // Joints whose forces do not act along their own displacements add a skew part.
  const SparseMatrix joints =
      model.from_elements *
      SparseMatrix(prestress.stuck_stiffness.asDiagonal() * model.to_elements);
  if (const SparseMatrix skew = joints - symmetric_part(joints);
      skew.norm() > 1e-12 * joints.norm())
    other += skew;
  return other;
}

SparseMatrix idle_springs(const Model& model, const ComplexSparse& free) {
  const double typical = std::max(model.stiffness.diagonal().cwiseAbs().mean(), 1.0);
  Triplets springs;
  for (Index i = 0; i < free.cols(); ++i) {
    if (free.col(i).nonZeros() == 0) springs.emplace_back(i, i, typical);
  }
  return assemble(free.cols(), free.cols(), springs);
}

}  // namespace overtone::solve
