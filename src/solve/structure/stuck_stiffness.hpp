#pragma once

#include "solve/structure/prestress.hpp"

// The stiffness for small vibration about the prestress, K_stuck = K + T k Q, and its parts. For
// most laws k is the diagonal Prestress::stuck_stiffness. A polynomial's also couples the
// displacements of an element.
namespace overtone::solve {

/// k.
[[nodiscard]] SparseMatrix local_stiffness(const Model& model, const Prestress& prestress);

/// The symmetric part of T k Q.
[[nodiscard]] SparseMatrix joint_stiffness(const Model& model, const Prestress& prestress);

/// The symmetric part of K_stuck, whose modes give the working coordinates.
[[nodiscard]] SparseMatrix symmetric_stiffness(const Model& model, const Prestress& prestress);

/// The skew parts of K and of the entries of k beside its diagonal. It has no entries unless they
/// are more than rounding.
[[nodiscard]] SparseMatrix skew_stiffness(const Model& model, const Prestress& prestress);

/// What a Structure adds to the symmetric part, beside the skew part of T diag(k) Q: the skew part
/// of K, less the coupling, which it leaves to the elements' forces.
[[nodiscard]] SparseMatrix remaining_stiffness(const Model& model, const Prestress& prestress);

/// That, and the skew part of T diag(k) Q: all that a Structure has beside the symmetric part.
[[nodiscard]] SparseMatrix other_stiffness(const Model& model, const Prestress& prestress);

/// A spring for each empty column of a sector's `free` coordinates. Nothing loads it.
[[nodiscard]] SparseMatrix idle_springs(const Model& model, const ComplexSparse& free);

}  // namespace overtone::solve
