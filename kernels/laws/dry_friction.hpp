#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

/// A linear spring along the normal, and Coulomb's friction behind a linear spring along the
/// surface. There is one slider, whose position is the gap. On an interface the stiffnesses are per
/// area.
struct CoulombContact {
  static constexpr const char* name = "dry_friction";
  static constexpr bool has_normal = true;

  double tangential_stiffness;  ///< [N/m]
  double normal_stiffness;      ///< [N/m]
  double friction;

  [[nodiscard]] OVERTONE_HOST_DEVICE static bool touches(double gap, double deepest) {
    return deepest > gap;
  }

  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Slider<Real> start(double gap, double weight,
                                                        const Real&) const {
    return {gap, weight};
  }

  /// An open contact has no limit, so its slider follows the motion.
  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Grip<Real> grip(const Slider<Real>& slider,
                                                     const Real& normal) const {
    Real normal_force = normal_stiffness * slider.scale * positive_part(normal - slider.position);
    return {normal_force, tangential_stiffness * slider.scale, friction * normal_force};
  }
};

/// Each tangential axis has the whole limit to itself.
template <int tangents>
struct DryFriction : CoulombContact {
  static constexpr int axes = tangents;
};

}  // namespace overtone::kernels
