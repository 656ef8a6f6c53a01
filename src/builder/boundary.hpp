#pragma once

#include "algebra/matrix.hpp"

namespace overtone::builder {

/// The motions that a reduction keeps exactly: `rows` x = `spread` b, for boundary coordinates b.
struct Boundary {
  SparseMatrix rows;    ///< Such as the relative motion of each pair of nodes, in its own frame.
  SparseMatrix spread;  ///< The identity, or the interpolation from a coarser mesh.

  void append(const Boundary& other);
};

/// New coordinates, with x = boundary b + interior i. The boundary stands still when b is 0.
struct Split {
  SparseMatrix boundary;
  SparseMatrix interior;
};

/// A row that depends on earlier ones, as where two interfaces share nodes, gets no coordinate.
[[nodiscard]] Split split_at(const Boundary& boundary);

}  // namespace overtone::builder
