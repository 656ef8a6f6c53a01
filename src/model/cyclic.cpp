#include "model/cyclic.hpp"

#include "algebra/elimination.hpp"

namespace overtone {
namespace {

using Phasor = std::complex<double>;

/// Without empty columns.
ComplexSparse solve_faces(const Cyclic& cyclic, int diameter) {
  Phasor factor = std::polar(1.0, cyclic.pitch() * cyclic.alias(diameter));
  // A standing wave must be real to the last bit.
  if (2 * cyclic.alias(diameter) == cyclic.sectors) factor = -1.0;
  const ComplexSparse constraints = cyclic.own.cast<Phasor>() - factor * cyclic.next.cast<Phasor>();
  const ComplexSparse square = solve_constraints(ComplexSparse(constraints.pruned(1.0, 1e-12)));
  ComplexSparse kept(square.cols(), square.cols());
  kept.reserve(Eigen::VectorXi::Ones(square.cols()));
  Index count = 0;
  for (Index column = 0; column < square.cols(); ++column) {
    if (square.coeff(column, column) != 0.0) kept.insert(column, count++) = 1.0;
  }
  kept.makeCompressed();
  return square * ComplexSparse(kept.leftCols(count));
}

}  // namespace

ComplexSparse Cyclic::free_coordinates(int diameter) const {
  ComplexSparse free = solve_faces(*this, diameter);
  // A translation or a rotation on the axis is a wave of 0 or 1 nodal diameters.
  Index size = free.cols();
  for (const int other : {0, 1}) size = std::max(size, solve_faces(*this, other).cols());
  free.conservativeResize(free.rows(), size);
  return free;
}

}  // namespace overtone
