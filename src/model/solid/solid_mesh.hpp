#pragma once

#include <functional>
#include <map>
#include <string>

#include "model/solid/solid_element.hpp"

namespace overtone {

/// The solids of a deck or a lap joint. Nodes count from 0, and a vector over the mesh has x, y and
/// z of each node in turn.
struct SolidMesh {
  struct Cell {
    const Shape* shape;
    SolidElement::Form form;
    Material material;  ///< NaN where the deck does not give it.
    std::vector<int> nodes;
  };
  /// A section through a bolt's shank, at which tightening takes a length out of it.
  struct Cut {
    std::string bolt;
    /// For each cell on one side, how far its nodes move with each unit of that length.
    std::map<int, Vector> stretches;
  };

  std::vector<long> numbers;  ///< Of the nodes, as in the deck. They rise.
  Eigen::Matrix3Xd positions;
  std::vector<Cell> cells;
  std::vector<Cut> cuts;

  [[nodiscard]] SolidElement element(Index cell) const {
    const auto& [shape, form, material, nodes] = cells[cell];
    return {shape, form, material, positions(Eigen::indexing::all, nodes)};
  }

  /// The entries of a cell in a vector over the mesh.
  [[nodiscard]] std::vector<Index> entries_of(Index cell) const {
    std::vector<Index> found;
    for (const Index node : cells[cell].nodes)
      found.insert(found.end(), {3 * node, 3 * node + 1, 3 * node + 2});
    return found;
  }

  /// The stress at each node, for each column of `motion`: the mean over the cells that meet there.
  /// `shortening` has a row for each cut: the length that it has taken out in each column.
  [[nodiscard]] Matrix stresses(const Matrix& motion, const Matrix& shortening) const;

  /// For each row of `places`, a row that picks the nearest node.
  [[nodiscard]] SparseMatrix nearest_nodes(const Matrix& places) const;
};

/// The way from a model's coordinates back to the mesh that it was made from.
struct MeshLink {
  SolidMesh mesh;
  std::string deck_hash;
  /// For each column of coordinates, a vector over the mesh. It is NaN at a node whose motion the
  /// model's matrices have eliminated.
  std::function<Matrix(const Matrix&)> motion;
  /// By the name of their group: the nodes of an interface's mesh, as means over the solids' nodes.
  std::map<std::string, SparseMatrix> interface_nodes;
};

}  // namespace overtone
