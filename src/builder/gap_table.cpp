#include "builder/gap_table.hpp"

#include <Eigen/LU>
#include <array>

#include "base/parallel.hpp"

namespace overtone::builder {
namespace {

/// A plane through the nearest point in each of eight directions, weighted toward the nearest. The
/// directions make it bridge a hole and not lean on one side of it.
double interpolate(const Matrix& table, const Eigen::Vector2d& place) {
  std::array<std::pair<double, Index>, 8> nearest;
  nearest.fill({std::numeric_limits<double>::infinity(), -1});
  for (Index row = 0; row < table.rows(); ++row) {
    const double x = table(row, 0) - place.x();
    const double y = table(row, 1) - place.y();
    auto& best =
        nearest[(x < 0.0 ? 4 : 0) + (y < 0.0 ? 2 : 0) + (std::abs(x) < std::abs(y) ? 1 : 0)];
    best = std::min(best, {x * x + y * y, row});
  }
  const auto [least, closest] = std::ranges::min(nearest);
  double farthest = 0.0;
  for (const auto& [square, row] : nearest)
    farthest = row < 0 ? farthest : std::max(farthest, square);
  if (least <= 1e-14 * farthest) return table(closest, 2);

  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d moment = Eigen::Vector3d::Zero();
  for (const auto& [square, row] : nearest) {
    if (row < 0) continue;
    const Eigen::Vector3d terms(1.0, (table(row, 0) - place.x()) / std::sqrt(least),
                                (table(row, 1) - place.y()) / std::sqrt(least));
    normal += least / square * terms * terms.transpose();
    moment += least / square * terms * table(row, 2);
  }
  // Beyond the table's edge the points may lie in a line, which leaves one slope open: it is 0.
  normal.diagonal().tail<2>().array() += 1e-9;
  return (normal.inverse() * moment)[0];
}

}  // namespace

Vector interpolate_table(const Matrix& table, const Matrix& places) {
  Vector values(places.rows());
  parallel_for(places.rows(), table.rows() * places.rows() > 10'000'000,
               [&](Index i) { values[i] = interpolate(table, places.row(i)); });
  return values;
}

Vector interpolate_table_nearby(const Matrix& table, const Matrix& places) {
  const Eigen::Array2d low = places.colwise().minCoeff(), high = places.colwise().maxCoeff();
  const double margin = 0.5 * (high - low).maxCoeff();
  std::vector<Index> nearby;
  for (Index row = 0; row < table.rows(); ++row) {
    const Eigen::Array2d at(table(row, 0), table(row, 1));
    if ((at > low - margin && at < high + margin).all()) nearby.push_back(row);
  }
  return nearby.size() < 64 ? interpolate_table(table, places)
                            : interpolate_table(table(nearby, Eigen::indexing::all), places);
}

Vector element_means(const InterfaceMesh& mesh, const Matrix& places,
                     const std::function<Vector(const Matrix&)>& field) {
  constexpr Index side = 8;
  Vector means(mesh.elements.rows());
  Matrix points(side * side, 2);
  Vector areas(side * side);
  for (Index element = 0; element < means.size(); ++element) {
    const auto corner = [&](Index number) -> Eigen::Vector2d {
      return places.row(mesh.corner_node(element, number));
    };
    for (Index i = 0; i < side; ++i) {
      const double along = (static_cast<double>(i) + 0.5) / side;
      const Eigen::Vector2d from = corner(0) + along * (corner(1) - corner(0));
      const Eigen::Vector2d to = corner(3) + along * (corner(2) - corner(3));
      for (Index j = 0; j < side; ++j) {
        const double across = (static_cast<double>(j) + 0.5) / side;
        const Eigen::Vector2d edge =
            (1.0 - across) * (corner(1) - corner(0)) + across * (corner(2) - corner(3));
        points.row(i * side + j) = from + across * (to - from);
        areas[i * side + j] = std::abs(edge.x() * (to - from).y() - edge.y() * (to - from).x());
      }
    }
    // An element that stands on edge in this plane has no area there.
    if (areas.isZero(0.0)) areas.setOnes();
    means[element] = areas.dot(field(points)) / areas.sum();
  }
  return means;
}

}  // namespace overtone::builder
