#pragma once

#include <Eigen/Geometry>
#include <numbers>
#include <optional>

#include "algebra/matrix.hpp"

namespace overtone {

/// A line about which something turns, by the right-hand rule.
struct Axis {
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  Eigen::Vector3d direction;  ///< Of unit length.

  [[nodiscard]] Eigen::Isometry3d turn(double angle) const {
    return Eigen::Translation3d(origin) * Eigen::AngleAxisd(angle, direction) *
           Eigen::Translation3d(-origin);
  }
};

/// How a model is one of the equal sectors of a wheel. Each sector has the same coordinates, in a
/// frame that is turned with it.
///
/// In a wave of nodal diameter d, the amplitude cosine + i sine of sector j is that of sector 0
/// times exp(2 pi i d j / sectors). So with d > 0 the next sector lags.
struct Cyclic {
  int sectors = 0;
  std::optional<int> engine_order;
  /// `own` times this sector's coordinates is `next` times those of the next one.
  SparseMatrix own, next;
  /// If it is known. A positive turn about it leads to the next sector.
  std::optional<Axis> axis;

  [[nodiscard]] double pitch() const { return 2.0 * std::numbers::pi / sectors; }
  /// The wave from 0 to sectors - 1 that the sectors cannot tell from this one.
  [[nodiscard]] int alias(long diameter) const {
    return static_cast<int>((diameter % sectors + sectors) % sectors);
  }
  /// The same, from above -sectors / 2 to sectors / 2. A negative one travels backward.
  [[nodiscard]] int signed_alias(long diameter) const {
    return 2 * alias(diameter) > sectors ? alias(diameter) - sectors : alias(diameter);
  }

  /// Z, for which the coordinates Z u meet the neighbours in that wave, whatever u is. A node on
  /// the axis can move in few waves, so in the others Z ends with empty columns.
  [[nodiscard]] ComplexSparse free_coordinates(int diameter) const;
};

}  // namespace overtone
