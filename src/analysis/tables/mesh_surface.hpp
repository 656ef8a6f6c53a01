#pragma once

#include "model/model.hpp"
#include "overtone/results.hpp"

// What can be seen of a model with a mesh: the outside of its solids, and its interfaces.
namespace overtone::analysis {

struct DrawnInterface {
  const InterfaceMesh* mesh;
  SparseMatrix nodes;  ///< Its nodes, as means over the solids' nodes.
  Index first_element;
};

/// Those whose place in the mesh is known. `results` has the model's arrays.
[[nodiscard]] std::vector<DrawnInterface> drawn_interfaces(const Model& model,
                                                           const Results& results);

/// The corners and faces of the surface, on which the report draws a few rows. docs/results.md
/// lists the arrays.
class MeshSurface {
 public:
  MeshSurface(const Model& model, const Results& results);

  /// Gives the results the arrays "surface/...".
  void describe(Results& results) const;

  /// Gives a fresh result the hash of its deck, "largest_stress", and the arrays "surface_...".
  void add_motions(const Results& results, AnalysisResult& result) const;

 private:
  const Model& model_;
  SparseMatrix shares_;  ///< Of each node of the mesh in each corner.
  Array faces_{{0, 4}};
  Array elements_{{0}};
};

}  // namespace overtone::analysis
