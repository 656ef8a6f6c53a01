#pragma once

#include <functional>
#include <memory>

#include "builder/boundary.hpp"
#include "model/model.hpp"

namespace overtone::builder {

struct ReductionOptions {
  int modes = 20;  ///< Elastic modes of the structure with its boundary held.
  /// Adds the static shapes under the loads, which the modes that are left out would have given.
  bool residual_vectors = true;
  /// Leaves out the rigid modes, and with them the rigid part of every response.
  bool remove_rigid = false;
};

/// What `expansion` needs of a reduction. The constraint modes are too large to keep.
struct ReducedShapes {
  Matrix shapes;  ///< Of the coordinates after the boundary's.
  Matrix rigid, rigid_inertia;
  std::vector<Index> supports;  ///< Interior coordinates that hold the rigid modes.
};

inline auto fields(ReducedShapes& own) {
  return std::tie(own.shapes, own.rigid, own.rigid_inertia, own.supports);
}

/// Hurty's and Craig and Bampton's reduction, in place. The new coordinates are the boundary's, the
/// elastic modes, the residual vectors and the rigid modes, in that order. Throws ModelError.
ReducedShapes reduce(Model& model, const Boundary& boundary, const ReductionOptions& options);

/// From columns of reduced coordinates to those that the model had, with its `stiffness` before.
/// The first call factorises the interior, and the later ones use that factor again.
[[nodiscard]] std::function<Matrix(const Matrix&)> expansion(
    std::shared_ptr<const SparseMatrix> stiffness, Boundary boundary, ReducedShapes shapes);

}  // namespace overtone::builder
