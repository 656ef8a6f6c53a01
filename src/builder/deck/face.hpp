#pragma once

#include <Eigen/Geometry>
#include <optional>

#include "model/solid/solid_mesh.hpp"

namespace overtone::builder {

/// One side of a solid. Its own two coordinates span the unit square, or the half of it at the
/// origin.
class Face {
 public:
  /// The `number` of the cell and its `side` count from 0. It keeps the positions that the nodes
  /// have now.
  Face(const SolidMesh& mesh, int number, int side);

  struct Point {
    Eigen::Vector3d position;
    Eigen::Matrix<double, 3, 2> tangents;
    /// Of each of the cell's nodes.
    Eigen::Matrix<double, Eigen::Dynamic, 1, 0, Shape::most_nodes> shares;

    /// Outward, and as long as the area for each unit of the face's own.
    [[nodiscard]] Eigen::Vector3d area() const { return tangents.col(1).cross(tangents.col(0)); }
  };
  [[nodiscard]] Point at(const Eigen::Vector2d& place) const;
  [[nodiscard]] Eigen::Vector2d middle() const {
    return Eigen::Vector2d::Constant(is_triangle ? 1.0 / 3.0 : 0.5);
  }

  /// Where a line meets it, if it does so within its edges.
  [[nodiscard]] std::optional<Point> meet(const Eigen::Vector3d& origin,
                                          const Eigen::Vector3d& direction) const;
  [[nodiscard]] Point nearest(const Eigen::Vector3d& position) const;

  /// The four parts that halving its edges leaves. They keep its nodes, its box and its size.
  [[nodiscard]] std::vector<Face> quarters() const;

  /// Its copy in another sector, whose nodes are numbered from `first_node` on.
  [[nodiscard]] Face moved(const Eigen::Isometry3d& turn, int first_node) const;

  int cell;
  std::vector<int> cell_nodes;
  std::vector<int> nodes;  ///< Those of the cell that lie on it.
  bool is_triangle;
  bool is_quadratic;
  Eigen::AlignedBox3d box;
  double size = 0.0;  ///< About the length of its edges.

 private:
  [[nodiscard]] Eigen::Vector2d clamped(Eigen::Vector2d place) const;

  const Shape* shape_;
  Eigen::Matrix3Xd positions_;
  Eigen::Vector3d origin_;  ///< In the cell's own coordinates, as are the axes.
  Eigen::Matrix<double, 3, 2> axes_;
};

/// A weight for each of some nodes. They sum to 1.
using NodeWeights = std::map<int, double>;

/// The nodes' parts of a uniform pressure. On a quadratic face those of the corners may be
/// negative.
[[nodiscard]] NodeWeights area_weights(const std::vector<Face>& faces);

[[nodiscard]] Eigen::Vector3d centre_of(const SolidMesh& mesh, const NodeWeights& weights);

}  // namespace overtone::builder
