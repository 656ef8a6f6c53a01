#include "model/interface.hpp"

#include <Eigen/Geometry>
#include <unsupported/Eigen/KroneckerProduct>

namespace overtone {
namespace {

SparseMatrix for_three_directions(const SparseMatrix& scalar) {
  SparseMatrix identity(3, 3);
  identity.setIdentity();
  return Eigen::kroneckerProduct(scalar, identity);
}

Eigen::Vector3d position(const InterfaceMesh& mesh, Index element, Index corner) {
  Eigen::Vector3d place = Eigen::Vector3d::Zero();
  place.head(mesh.nodes.cols()) = mesh.nodes.row(mesh.elements(element, corner));
  return place;
}

}  // namespace

SparseMatrix Interface::to_elements() const {
  return for_three_directions(interpolation) * relative;
}

SparseMatrix Interface::from_elements() const {
  return relative.transpose() * for_three_directions(integration);
}

void Interface::integrate_at_nodes(const Vector& areas) {
  interpolation.resize(areas.size(), areas.size());
  interpolation.setIdentity();
  integration = interpolation * areas.asDiagonal();
}

void Interface::integrate_over(const InterfaceMesh& mesh) {
  const Index corners = mesh.elements.cols();
  Vector areas(mesh.elements.rows());
  std::vector<Eigen::Triplet<double>> shares;
  for (Index element = 0; element < areas.size(); ++element) {
    const auto at = [&](Index corner) { return position(mesh, element, corner % corners); };
    // Half the cross product of the diagonals; a triangle's fourth corner is its first.
    areas[element] = 0.5 * (at(2) - at(0)).cross(at(3) - at(1)).norm();
    for (Index corner = 0; corner < corners; ++corner) {
      shares.emplace_back(element, mesh.elements(element, corner),
                          1.0 / static_cast<double>(corners));
    }
  }
  interpolation.resize(areas.size(), mesh.nodes.rows());
  interpolation.setFromTriplets(shares.begin(), shares.end());
  integration = interpolation.transpose() * areas.asDiagonal();
}

SparseMatrix relative_motion(const std::vector<NodePair>& pairs, Index coordinates) {
  std::vector<Eigen::Triplet<double>> terms;
  Index row = 0;
  for (const NodePair& pair : pairs) {
    const Eigen::Vector3d z = pair.normal.normalized();
    const Eigen::Vector3d y = z.cross(pair.tangent).normalized();
    for (const Eigen::Vector3d& axis : {Eigen::Vector3d(y.cross(z)), y, z}) {
      for (Index k = 0; k < 3; ++k) {
        terms.emplace_back(row, pair.first_coordinate + k, axis[k]);
        terms.emplace_back(row, pair.second_coordinate + k, -axis[k]);
      }
      ++row;
    }
  }
  SparseMatrix relative(row, coordinates);
  relative.setFromTriplets(terms.begin(), terms.end());
  return relative.pruned();
}

}  // namespace overtone
