#include "solve/structure/unsymmetric_modes.hpp"

#include <numeric>

#include "algebra/lapack.hpp"
#include "algebra/sparse_inverse.hpp"

namespace overtone::solve {
namespace {

using Complex = std::complex<double>;

/// The eigenpairs of an operator within a subspace.
struct RitzPairs {
  Matrix subspace;  ///< Orthonormal.
  GeneralEigenpairs pairs;
  std::vector<Index> converged;  ///< Places in `pairs`, by falling modulus.
};

/// Iterates until half of the pairs have converged, or all that are not zero.
RitzPairs iterate_subspace(const std::function<Matrix(const Matrix&)>& apply, const Matrix& start) {
  constexpr int most_iterations = 100;
  RitzPairs ritz{start};
  for (int iteration = 1;; ++iteration) {
    const Matrix image = apply(ritz.subspace);
    const Matrix projected = ritz.subspace.transpose() * image;
    auto pairs = general_eigenpairs(projected);
    if (!pairs) throw std::runtime_error("LAPACK could not solve an eigenvalue problem");
    ritz.pairs = std::move(*pairs);
    const Matrix residuals = (image - ritz.subspace * projected) * ritz.pairs.vectors;
    const Vector moduli = ritz.pairs.values.cwiseAbs();
    std::vector<Index>& order = ritz.converged;
    order.resize(moduli.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](Index i) { return moduli[i]; });
    // A coordinate without mass has the eigenvalue 0.
    std::erase_if(order, [&](Index i) { return moduli[i] <= 1e-14 * moduli.maxCoeff(); });
    const std::size_t with_mass = order.size();
    order.erase(std::ranges::find_if(order,
                                     [&](Index i) {
                                       return residuals.col(i).norm() >
                                              1e-8 * moduli[i] + 1e-14 * moduli.maxCoeff();
                                     }),
                order.end());
    if (order.size() == with_mass || 2 * std::ssize(order) >= start.cols() ||
        iteration == most_iterations)
      return ritz;
    ritz.subspace = orthonormal_basis(image);
  }
}

/// Entry i of the diagonal, in the complex eigenvectors, of a matrix that is given in the real
/// vectors of `pairs`.
Complex diagonal_entry(const Matrix& matrix, const GeneralEigenpairs& pairs, Index i) {
  if (pairs.values[i].imag() == 0.0) return matrix(i, i);
  const Index other = pairs.values[i].imag() > 0.0 ? i + 1 : i - 1;
  return 0.5 * Complex(matrix(i, i) + matrix(other, other), matrix(i, other) - matrix(other, i));
}

/// About the square of the lowest elastic frequency [1/s^2].
double lowest_square(const ModalBasis& basis) {
  for (Index i = 0; i < basis.mass.size(); ++i) {
    if (basis.stiffness[i] > 0.0 && basis.mass[i] > 0.0) return basis.stiffness[i] / basis.mass[i];
  }
  return basis.shift;
}

}  // namespace

std::optional<UnsymmetricModes> find_unsymmetric_modes(
    const Model& model, const Decomposition& decomposition, const Structure& structure,
    const Matrix& start, const std::function<Matrix(const Matrix&)>& damping) {
  const SparseMatrix skew = skew_stiffness(model, decomposition.prestress);
  if (skew.nonZeros() == 0) return std::nullopt;
  const ModalBasis& basis = decomposition.basis;
  const double shift = basis.shift + lowest_square(basis);
  // In working coordinates `unit` is the identity, so it turns motions into forces and back.
  const SparseMatrix unit =
      symmetric_stiffness(model, decomposition.prestress) + basis.shift * model.mass;
  const auto solve = sparse_inverse(unit + skew + (shift - basis.shift) * model.mass);
  const auto flexibility = [&](const Matrix& force) {
    Matrix motion = unit * solve(unit * structure.to_model(force));
    for (auto column : motion.colwise()) column = structure.project(column);
    return motion;
  };

  // The eigenvalues of this operator are 1 / (omega^2 + shift).
  const auto [subspace, pairs, converged] = iterate_subspace(
      [&](const Matrix& motion) { return flexibility(structure.mass(motion)); }, start);
  const Matrix shapes = subspace * pairs.vectors;
  const Matrix left = DenseLu(pairs.vectors).solve(Matrix::Identity(start.cols(), start.cols()));
  const Matrix damping_forces = damping(shapes);
  const Matrix modal_damping = left * (subspace.transpose() * flexibility(damping_forces));
  const auto square = [&, &values = pairs.values](Index i) { return 1.0 / values[i] - shift; };

  // The skew part may stiffen a rigid mode of the symmetric part, or leave a new one.
  std::vector<Index> listed = converged;
  std::ranges::stable_sort(listed, {}, [&](Index i) { return std::abs(square(i)); });
  Index rigid = 0;
  while (rigid < std::ssize(listed) &&
         std::abs(square(listed[rigid])) < (rigid < basis.rigid_count ? 1e-4 : 1e-12) * shift)
    ++rigid;
  listed.erase(listed.begin(), listed.begin() + rigid);
  std::ranges::stable_sort(listed, {}, [&](Index i) {
    return std::pair(std::sqrt(square(i)).real(), square(i).real());
  });

  UnsymmetricModes found{{}, Matrix(structure.size(), std::ssize(listed))};
  for (const Index i : listed) {
    // To first order in the damping c, the roots of s^2 + c s + square = 0 are i root - c / 2.
    const Complex root = std::sqrt(square(i));
    const bool is_complex = std::abs(square(i).imag()) > 1e-9 * std::abs(square(i));
    const double omega = is_complex || square(i).real() > 0.0 ? root.real() : std::nan("");
    const Vector shape = shapes.col(i);
    const Vector own = structure.to_model(shape);
    const double mass = own.dot(model.mass * own);
    // Where two modes merge into one shape, its left vector is orthogonal to it and of no use.
    const double loss = left.row(i).norm() < 1e4
                            ? (diagonal_entry(modal_damping, pairs, i) / pairs.values[i]).real()
                            : shape.dot(damping_forces.col(i)) / mass;
    const double rate = model.has_structural_damping() ? loss / omega : loss;
    Index largest = 0;
    own.cwiseAbs().maxCoeff(&largest);
    found.shapes.col(std::ssize(found.modes)) =
        shape / std::copysign(std::sqrt(mass), own[largest]);
    found.modes.push_back({omega, (0.5 * rate + (is_complex ? root.imag() : 0.0)) / omega});
    found.is_complex.push_back(is_complex);
  }
  return found;
}

}  // namespace overtone::solve
