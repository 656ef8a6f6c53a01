#include "builder/solid.hpp"

namespace overtone::builder {
namespace {

Corners corners_of(const Solid& solid, const Solid::Brick& brick) {
  Corners corners;
  for (int i = 0; i < 8; ++i) corners.col(i) = solid.nodes[brick.corners[i]];
  return corners;
}

}  // namespace

SparseMatrix Solid::stiffness() const {
  Triplets terms;
  terms.reserve(bricks.size() * 24 * 24);
  for (const Brick& brick : bricks) {
    const Matrix block = brick_stiffness(corners_of(*this, brick), brick.material);
    const auto coordinate = [&](int i) { return 3 * brick.corners[i / 3] + i % 3; };
    for (int j = 0; j < 24; ++j) {
      for (int i = 0; i < 24; ++i)
        terms.emplace_back(coordinate(i), coordinate(j), 0.5 * (block(i, j) + block(j, i)));
    }
  }
  return assemble(size(), size(), terms);
}

SparseMatrix Solid::mass() const {
  Triplets terms;
  for (const Brick& brick : bricks) {
    const Matrix block = brick_mass(corners_of(*this, brick), brick.material);
    for (int j = 0; j < 8; ++j) {
      for (int i = 0; i < 24; ++i) {
        terms.emplace_back(3 * brick.corners[i / 3] + i % 3, 3 * brick.corners[j] + i % 3,
                           block(i / 3, j));
      }
    }
  }
  return assemble(size(), size(), terms);
}

SolidMesh Solid::mesh() const {
  SolidMesh made{{}, Eigen::Matrix3Xd(3, nodes.size())};
  for (long node = 0; node < std::ssize(nodes); ++node) {
    made.numbers.push_back(node + 1);
    made.positions.col(node) = nodes[node];
  }
  for (const auto& [corners, material] : bricks) {
    made.cells.push_back({&Shape::of(Topology::brick, false),
                          SolidElement::Form::incompatible,
                          material,
                          {corners.begin(), corners.end()}});
  }
  return made;
}

std::optional<SparseMatrix> Solid::motion_at(const Eigen::Vector3d& place) const {
  for (const Brick& brick : bricks) {
    const std::optional<Vector> shares = brick_shares(corners_of(*this, brick), place);
    if (!shares) continue;
    Triplets terms;
    for (int i = 0; i < 24; ++i)
      terms.emplace_back(i % 3, 3 * brick.corners[i / 3] + i % 3, (*shares)[i / 3]);
    return assemble(3, size(), terms);
  }
  return std::nullopt;
}

}  // namespace overtone::builder
