#pragma once

#include "kernels/device.hpp"
#include "model/model.hpp"

namespace overtone::solve {

/// The elastic modes of a sparse structure: enough to reach well above the harmonics of the first
/// few.
inline constexpr Index sparse_mode_count = 60;

/// The modes of a pair (M, K), either of which may be singular, by rising frequency. Each shape is
/// scaled so that its stiffness and `shift` times its mass sum to 1.
struct ModalBasis {
  Matrix shapes;
  Vector mass;            ///< 0 for a mode of massless coordinates.
  Vector stiffness;       ///< Exactly 0 for a rigid mode.
  double shift = 0.0;     ///< [1/s^2]
  Index first_rigid = 0;  ///< Modes before it have negative stiffness.
  Index rigid_count = 0;
  Index free_count = 0;  ///< How many rigid modes, from the first, move no element.
  bool is_cut = false;   ///< For one that is not stored, and may have any number of modes.

  /// Whether the structure may have modes with mass beyond these.
  [[nodiscard]] bool is_partial() const {
    return is_cut ||
           (shapes.cols() < shapes.rows() && shapes.cols() == rigid_count + sparse_mode_count);
  }
};

/// Throws ModelError if some motion has a mass that is negative beyond rounding.
void check_mass(const Model& model, bool is_sparse);

/// `stiffness` is symmetric, and rounded to `precision`. Throws ModelError if some motion has
/// neither mass nor stiffness.
[[nodiscard]] ModalBasis find_modal_basis(const Matrix& mass, const Matrix& stiffness,
                                          std::optional<int> rigid_count, double precision,
                                          const kernels::Device* device);

/// The same for sparse matrices, with their rigid modes and their lowest others alone.
[[nodiscard]] ModalBasis find_low_basis(const SparseMatrix& mass, const SparseMatrix& stiffness,
                                        std::optional<int> rigid_count, double precision);

}  // namespace overtone::solve
