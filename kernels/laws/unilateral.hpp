#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

/// A spring that acts only beyond a gap.
struct Unilateral {
  static constexpr const char* name = "unilateral";

  double stiffness;  ///< [N/m]
  double gap;        ///< Negative for an overlap at rest [m].
  double preload;    ///< Subtracted from the force, open or closed [N].

  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Real force(const Real& displacement, const Real&) const {
    return stiffness * positive_part(displacement - gap) - preload;
  }

  static Unilateral read(Parameters& parameters, SliderTable&) {
    parameters.expect({"stiffness", "gap", "preload"});
    return {parameters.number("stiffness", Bound::not_negative),
            parameters.number_or("gap", Bound::finite, 0.0),
            parameters.number_or("preload", Bound::finite, 0.0)};
  }
};

}  // namespace overtone::kernels
