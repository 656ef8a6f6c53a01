#pragma once

#include "kernels/law.hpp"

namespace overtone::kernels {

struct CubicDamping {
  static constexpr const char* name = "cubic_damping";
  static constexpr bool feels_velocity = true;

  double damping;  ///< [N s^3/m^3]

  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Real force(const Real&, const Real& velocity) const {
    return damping * velocity * velocity * velocity;
  }

  static CubicDamping read(Parameters& parameters, SliderTable&) {
    parameters.expect({"damping"});
    return {parameters.number("damping", Bound::finite)};
  }
};

}  // namespace overtone::kernels
