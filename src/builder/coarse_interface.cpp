#include "builder/coarse_interface.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/LU>

#include "algebra/sparse_cholesky.hpp"

namespace overtone::builder {
namespace {

using Eigen::Vector2d;
using Eigen::Vector3d;
using Eigen::Vector4d;

/// The point of an element that is nearest to some place.
struct Foot {
  Vector4d shares;
  double distance = std::numeric_limits<double>::infinity();
  double size = 0.0;  ///< Of the element.
  Index element = 0;
};

Vector4d bilinear(const Vector2d& at) {
  const double s = at.x();
  const double t = at.y();
  return {(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t};
}

/// A triangle is a quadrilateral that repeats its last corner, so its shape functions stay linear.
Foot find_foot(const InterfaceMesh& mesh, Index element, const Vector3d& place) {
  Eigen::Matrix<double, 3, 4> corners;
  for (int i = 0; i < 4; ++i) corners.col(i) = mesh.corner(element, i);
  const double size =
      std::max((corners.col(2) - corners.col(0)).norm(), (corners.col(3) - corners.col(1)).norm());
  if ((place - corners.rowwise().mean()).norm() > 3.0 * size) return {};
  Vector2d at(0.5, 0.5);
  for (int iteration = 0; iteration < 30; ++iteration) {
    Eigen::Matrix<double, 3, 2> slopes;
    slopes << corners * (bilinear({1, at.y()}) - bilinear({0, at.y()})),
        corners * (bilinear({at.x(), 1}) - bilinear({at.x(), 0}));
    const Eigen::Matrix2d normal =
        slopes.transpose() * slopes + 1e-12 * size * size * Eigen::Matrix2d::Identity();
    at += normal.inverse() * (slopes.transpose() * (place - corners * bilinear(at)));
    at = at.cwiseMax(-1.0).cwiseMin(2.0);
  }
  // Outside a curved edge the shape functions extrapolate, which keeps a rigid motion exact.
  return {bilinear(at), (place - corners * bilinear(at.cwiseMax(0.0).cwiseMin(1.0))).norm(), size,
          element};
}

SparseMatrix interpolate(const Matrix& fine, const InterfaceMesh& coarse) {
  Triplets terms;
  for (Index node = 0; node < fine.rows(); ++node) {
    Vector3d place = Vector3d::Zero();
    place.head(fine.cols()) = fine.row(node);
    Foot nearest;
    for (Index element = 0; element < coarse.elements.rows(); ++element) {
      const Foot foot = find_foot(coarse, element, place);
      if (foot.distance < nearest.distance) nearest = foot;
    }
    if (nearest.distance > 0.25 * nearest.size) {
      throw ModelError("",
                       fmt::format("does not cover pair {}, at ({:g}).", node + 1,
                                   fmt::join(entries(place), ", ")),
                       "Give a mesh of the same surface, in the same coordinates and unit.");
    }
    for (int i = 0; i < 4; ++i) {
      if (std::abs(nearest.shares[i]) > 1e-12)
        terms.emplace_back(node, coarse.corner_node(nearest.element, i), nearest.shares[i]);
    }
  }
  return assemble(fine.rows(), coarse.nodes.rows(), terms);
}

}  // namespace

CoarseInterface coarsen(const SparseMatrix& relative, const Matrix& fine,
                        const InterfaceMesh& coarse) {
  const auto extent = [](const Matrix& nodes) {
    return (nodes.colwise().maxCoeff() - nodes.colwise().minCoeff()).norm();
  };
  if (extent(coarse.nodes) > 1.25 * extent(fine)) {
    throw ModelError(
        "",
        fmt::format("is {:g} across, but the pairs only {:g}.", extent(coarse.nodes), extent(fine)),
        "Give a mesh of the same surface, in the same coordinates and unit.");
  }
  const SparseMatrix spread = interpolate(fine, coarse);
  const SparseMatrix overlap = spread.transpose() * spread;
  SparseCholesky factor(overlap + identity_matrix(overlap.rows()));
  if (!factor.factorise(overlap - 1e-6 * identity_matrix(overlap.rows())) ||
      !factor.factorise(overlap)) {
    throw ModelError(
        "", "has nodes that the pairs do not determine.",
        "Use every node in an element, and make the mesh nowhere finer than the pairs.");
  }
  return {{relative, for_three_directions(spread)},
          factor.solve(spread.transpose()).sparseView(1.0, 1e-15)};
}

}  // namespace overtone::builder
