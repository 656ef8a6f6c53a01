#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

struct Cubic {
  static constexpr const char* name = "cubic";

  double stiffness;  ///< Negative for a softening spring [N/m^3].

  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Real force(const Real& displacement, const Real&) const {
    return stiffness * displacement * displacement * displacement;
  }

  static Cubic read(Parameters& parameters, SliderTable&) {
    parameters.expect({"stiffness"});
    return {parameters.number("stiffness", Bound::finite)};
  }
};

}  // namespace overtone::kernels
