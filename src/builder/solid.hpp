#pragma once

#include <array>

#include "builder/brick.hpp"
#include "model/solid/solid_mesh.hpp"

namespace overtone::builder {

/// A mesh of bricks. Node k has the coordinates 3k to 3k + 2.
struct Solid {
  struct Brick {
    std::array<int, 8> corners;
    Material material;
  };

  std::vector<Eigen::Vector3d> nodes;
  std::vector<Brick> bricks;

  [[nodiscard]] Index size() const { return 3 * std::ssize(nodes); }
  [[nodiscard]] SparseMatrix stiffness() const;
  [[nodiscard]] SparseMatrix mass() const;
  /// The same as a deck would give it, with its nodes numbered from 1.
  [[nodiscard]] SolidMesh mesh() const;

  /// Three rows, which give x, y and z at `place`. Nothing if that is outside the solid.
  [[nodiscard]] std::optional<SparseMatrix> motion_at(const Eigen::Vector3d& place) const;
};

}  // namespace overtone::builder
