#pragma once

#include <map>
#include <memory>

#include "builder/lap_joint.hpp"
#include "formats/data_file.hpp"

namespace overtone::io {

class DeckMesh;

/// All that is known of a model's coordinates, by which a case may name them.
struct Coordinates {
  Index count = 0;
  std::map<Label, Index> labels;              ///< Empty, or one for each coordinate.
  std::map<long, Eigen::Vector3d> positions;  ///< Of nodes.
  std::vector<Index> fixed;                   ///< Those that a penalty marks.
  std::unique_ptr<const builder::LapJoint> lap_joint;
  std::shared_ptr<DeckMesh> deck;
  SparseMatrix constraints;  ///< A deck's: rows whose products with the coordinates are zero.

  /// Of a sector: the turn that leads to the next one. It is none if the model has no axis.
  std::optional<Eigen::Isometry3d> to_next_sector;

  [[nodiscard]] std::optional<Index> find(Label label) const {
    const auto found = labels.find(label);
    return found == labels.end() ? std::nullopt : std::optional(found->second);
  }

  [[nodiscard]] bool has_node(long node) const {
    const auto next = labels.lower_bound({node, 0});
    return next != labels.end() && next->first.node == node;
  }

  [[nodiscard]] NodeCoordinates translations(long node) const {
    return {{find({node, 1}), find({node, 2}), find({node, 3})}};
  }
};

}  // namespace overtone::io
