#include "solve/structure/modal_basis.hpp"

#include <cmath>

#include "algebra/lapack.hpp"
#include "algebra/sparse_cholesky.hpp"
#include "model/lowest_modes.hpp"
#include "model/rigid_motion.hpp"
#include "solve/structure/prestress.hpp"

namespace overtone::solve {
namespace {

ModalBasis decompose(const Matrix& mass, const Matrix& stiffness, double shift,
                     const kernels::Device* device) {
  const Matrix shifted = stiffness + shift * mass;
  std::optional<Eigenpairs> pairs = device == nullptr ? symmetric_eigenpairs(mass, shifted)
                                                      : Eigenpairs{Vector(mass.rows()), mass};
  if (device != nullptr &&
      !device->eigenpairs(entries(pairs->vectors), entries(shifted), entries(pairs->values)))
    pairs.reset();
  if (!pairs) refuse_singular_pair();
  ModalBasis basis{pairs->vectors.rowwise().reverse(), pairs->values.reverse()};
  basis.mass = (basis.mass.array() > 1e-15 * basis.mass[0]).select(basis.mass, 0.0);
  basis.stiffness = 1.0 - shift * basis.mass.array();
  basis.shift = shift;
  return basis;
}

}  // namespace

void check_mass(const Model& model, bool is_sparse) {
  const double largest = (model.mass.cwiseAbs() * Vector::Ones(model.size())).maxCoeff();
  if (largest == 0.0) throw ModelError("model.mass", "is zero.", "Give the structure's mass.");
  const SparseMatrix shifted = model.mass + 1e-10 * largest * identity_matrix(model.size());
  if (!(is_sparse ? SparseCholesky(shifted).factorise(shifted) : is_positive_definite(shifted))) {
    throw ModelError("model.mass", "gives some motion a negative mass, beyond rounding.",
                     "Check its signs, and that it was exported whole and with enough digits.");
  }
}

ModalBasis find_modal_basis(const Matrix& mass, const Matrix& stiffness,
                            std::optional<int> rigid_count, double precision,
                            const kernels::Device* device) {
  const double typical = typical_square_frequency(mass.diagonal(), stiffness.diagonal());
  double shift = 1e-10 * typical;
  while (!is_positive_definite(stiffness + shift * mass)) {
    shift *= 10.0;
    if (shift > 1e10 * typical) refuse_singular_pair();
  }
  ModalBasis basis = decompose(mass, stiffness, 10.0 * shift, device);
  const Matrix squared_entries = stiffness.cwiseAbs2();
  const auto scatter = [&](Index mode) {
    return scatter_of(basis.shapes.col(mode), squared_entries);
  };
  const RigidModes rigid =
      rigid_count ? RigidModes{0, *rigid_count}
                  : find_rigid_modes({basis.mass, basis.stiffness, scatter, typical, precision});
  basis.first_rigid = rigid.first;
  basis.rigid_count = rigid.count;
  const Index first_elastic = basis.first_rigid + basis.rigid_count;
  if (basis.rigid_count == 0) return basis;
  if (basis.mass[first_elastic - 1] == 0.0) {
    throw ModelError("model.rigid_modes", "is more than the number of modes that have mass.",
                     "Lower it, or leave it out to have rigid modes detected.");
  }

  // Masses are accurate relative to the largest, which is 1 / shift. A shift far below the first
  // elastic mode would cost the elastic modes digits.
  const bool has_elastic = first_elastic < basis.mass.size() && basis.mass[first_elastic] > 0.0;
  const double wanted =
      has_elastic ? basis.stiffness[first_elastic] / basis.mass[first_elastic] : typical;
  if (wanted > 100.0 * basis.shift) {
    ModalBasis better = decompose(mass, stiffness, wanted, device);
    better.first_rigid = basis.first_rigid;
    better.rigid_count = basis.rigid_count;
    basis = std::move(better);
  }
  for (Index mode = basis.first_rigid; mode < first_elastic; ++mode) {
    basis.shapes.col(mode) /= std::sqrt(basis.shift * basis.mass[mode]);
    basis.mass[mode] = 1.0 / basis.shift;
    basis.stiffness[mode] = 0.0;
  }
  return basis;
}

ModalBasis find_low_basis(const SparseMatrix& mass, const SparseMatrix& stiffness,
                          std::optional<int> rigid_count, double precision) {
  const LowestModes low =
      find_lowest_modes(mass, stiffness, sparse_mode_count, rigid_count, precision);
  const Index rigid = low.rigid.cols();
  Vector squares(rigid + low.squares.size());
  squares << Vector::Zero(rigid), low.squares;
  ModalBasis basis{Matrix(mass.rows(), squares.size()), (squares.array() + low.shift).inverse()};
  basis.shapes << low.rigid, low.elastic;
  basis.shapes *= basis.mass.cwiseSqrt().asDiagonal();
  basis.stiffness = squares.cwiseProduct(basis.mass);
  basis.shift = low.shift;
  basis.rigid_count = rigid;
  return basis;
}

}  // namespace overtone::solve
