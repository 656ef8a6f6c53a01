#include "builder/deck/face.hpp"

#include <Eigen/LU>

namespace overtone::builder {

using Eigen::Vector2d;
using Eigen::Vector3d;

Face::Face(const SolidMesh& mesh, int number, int side)
    : cell(number),
      cell_nodes(mesh.cells[number].nodes),
      shape_(mesh.cells[number].shape),
      positions_(mesh.positions(Eigen::indexing::all, cell_nodes)) {
  const std::vector<int>& corners = shape_->sides[side];
  is_triangle = corners.size() == 3;
  is_quadratic = shape_->is_quadratic;
  origin_ = shape_->places.col(corners[0]);
  axes_ << shape_->places.col(corners[1]) - origin_, shape_->places.col(corners.back()) - origin_;
  for (int i = 0; i < shape_->count(); ++i) {
    if (axes_.col(0).cross(axes_.col(1)).dot(shape_->places.col(i) - origin_) != 0.0) continue;
    nodes.push_back(cell_nodes[i]);
    box.extend(Vector3d(positions_.col(i)));
  }
  size = std::sqrt(at(middle()).area().norm());
}

Face Face::moved(const Eigen::Isometry3d& turn, int first_node) const {
  Face copy = *this;
  copy.positions_ = turn * positions_;
  copy.box.setEmpty();
  for (const int node : nodes)
    copy.box.extend(
        Vector3d(copy.positions_.col(std::ranges::find(cell_nodes, node) - cell_nodes.begin())));
  for (std::vector<int>* numbers : {&copy.nodes, &copy.cell_nodes}) {
    for (int& node : *numbers) node += first_node;
  }
  return copy;
}

Face::Point Face::at(const Vector2d& place) const {
  const Shape::Values values = shape_->at(origin_ + axes_ * place);
  const Eigen::Matrix<double, 3, 4> geometry = positions_.lazyProduct(values.transpose());
  // Rounding must not bring in the nodes that lie behind it.
  return {geometry.col(0), geometry.rightCols<3>() * axes_,
          (values.row(0).array().abs() > 1e-13).select(values.row(0), 0.0).transpose()};
}

Vector2d Face::clamped(Vector2d place) const {
  if (is_triangle && place.sum() > 1.0) place.array() -= 0.5 * (place.sum() - 1.0);
  return place.cwiseMax(0.0).cwiseMin(1.0);
}

std::optional<Face::Point> Face::meet(const Vector3d& origin, const Vector3d& direction) const {
  Vector2d place = middle();
  for (int iteration = 0; iteration < 12; ++iteration) {
    Point point = at(place);
    Eigen::Matrix3d slopes;
    slopes << point.tangents, direction;
    const Vector2d step = (slopes.inverse() * (origin - point.position)).head<2>();
    if (step.norm() < 1e-9)
      return (place - clamped(place)).norm() < 1e-4 ? std::optional(point) : std::nullopt;
    place += step;
    if (!((place - clamped(place)).norm() < 1.0)) break;
  }
  return std::nullopt;
}

Face::Point Face::nearest(const Vector3d& position) const {
  Vector2d place = middle();
  for (int iteration = 0; iteration < 12; ++iteration) {
    const auto [on_face, tangents, shares] = at(place);
    const Vector2d step =
        (tangents.transpose() * tangents).inverse() * (tangents.transpose() * (position - on_face));
    if (!step.allFinite()) break;
    place = clamped(place + step);
  }
  return at(place);
}

std::vector<Face> Face::quarters() const {
  std::vector<Face> parts(4, *this);
  for (int i = 0; i < 4; ++i) {
    parts[i].origin_ += 0.5 * axes_ * Vector2d(i % 2, i < 2 ? 0 : 1);
    // The last part of a triangle stands on its head.
    parts[i].axes_ *= is_triangle && i == 3 ? -0.5 : 0.5;
  }
  return parts;
}

NodeWeights area_weights(const std::vector<Face>& faces) {
  NodeWeights weights;
  double total = 0.0;
  for (const Face& face : faces) {
    for (const auto& [v, across] : gauss_rule(3)) {
      const double width = face.is_triangle ? 1.0 - v : 1.0;
      for (const auto& [u, along] : gauss_rule(3)) {
        const Face::Point point = face.at({width * u, v});
        const double area = width * along * across * point.area().norm();
        total += area;
        for (Index i = 0; i < point.shares.size(); ++i) {
          if (point.shares[i] != 0.0) weights[face.cell_nodes[i]] += area * point.shares[i];
        }
      }
    }
  }
  for (auto& [node, weight] : weights) weight /= total;
  return weights;
}

Vector3d centre_of(const SolidMesh& mesh, const NodeWeights& weights) {
  Vector3d centre = Vector3d::Zero();
  for (const auto& [node, weight] : weights) centre += weight * mesh.positions.col(node);
  return centre;
}

}  // namespace overtone::builder
