#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

struct Quintic {
  static constexpr const char* name = "quintic";

  double stiffness;  ///< Negative for a softening spring [N/m^5].

  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Real force(const Real& displacement, const Real&) const {
    const Real square = displacement * displacement;
    return stiffness * square * square * displacement;
  }

  static Quintic read(Parameters& parameters, SliderTable&) {
    parameters.expect({"stiffness"});
    return {parameters.number("stiffness", Bound::finite)};
  }
};

}  // namespace overtone::kernels
