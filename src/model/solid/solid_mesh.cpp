#include "model/solid/solid_mesh.hpp"

namespace overtone {

Matrix SolidMesh::stresses(const Matrix& motion, const Matrix& shortening) const {
  Matrix sums = Matrix::Zero(stress_components * positions.cols(), motion.cols());
  Vector counts = Vector::Zero(positions.cols());
  for (int cell = 0; cell < std::ssize(cells); ++cell) {
    Matrix own = motion(entries_of(cell), Eigen::indexing::all);
    for (Index cut = 0; cut < shortening.rows(); ++cut) {
      const auto stretch = cuts[cut].stretches.find(cell);
      if (stretch != cuts[cut].stretches.end()) own += stretch->second * shortening.row(cut);
    }
    const Matrix stress = element(cell).stress_matrix() * own;
    for (Index i = 0; const Index node : cells[cell].nodes) {
      sums.middleRows<stress_components>(stress_components * node) +=
          stress.middleRows<stress_components>(stress_components * i++);
      ++counts[node];
    }
  }
  for (Index node = 0; node < counts.size(); ++node)
    sums.middleRows<stress_components>(stress_components * node) /= std::max(counts[node], 1.0);
  return sums;
}

SparseMatrix SolidMesh::nearest_nodes(const Matrix& places) const {
  Triplets ones;
  for (Index i = 0; i < places.rows(); ++i) {
    Index node = 0;
    (positions.colwise() - Eigen::Vector3d(places.row(i))).colwise().squaredNorm().minCoeff(&node);
    ones.emplace_back(i, node, 1.0);
  }
  return assemble(places.rows(), positions.cols(), ones);
}

}  // namespace overtone
