#pragma once

#include <cmath>

#include "kernels/laws/jenkins.hpp"

namespace overtone::kernels {

/// The four-parameter Iwan model (Segalman, J. Appl. Mech. 72, 2005): sliders whose density
/// follows a power of their slip displacement, and one more at the point of gross slip.
struct Iwan4 : ConstantSliders {
  static constexpr const char* name = "iwan4";

  static Iwan4 read(Parameters& parameters, SliderTable& sliders) {
    parameters.expect({"stiffness", "slip_force", "chi", "beta", "sliders"});
    const double stiffness = parameters.number("stiffness", Bound::positive);
    const double slip_force = parameters.number("slip_force", Bound::not_negative);
    const double chi = parameters.number("chi", Bound::finite);
    if (chi <= -1.0) {
      parameters.reject("chi", "must be above -1, or the joint has no finite stiffness.",
                        "Measured joints lie between -1 and 0.");
    }
    const double beta = parameters.number("beta", Bound::not_negative);
    const int count = parameters.has("sliders") ? parameters.integer("sliders", 1, 100'000) : 100;

    const double shape = beta + (chi + 1.0) / (chi + 2.0);
    const double gross_slip = slip_force * (1.0 + beta) / (stiffness * shape);
    const double scale = stiffness / (1.0 + beta);
    // The midpoint rule, as in Porter and Brake. The weights are not rescaled, so for chi < 0
    // they sum to a little less than `stiffness`.
    for (int i = 0; i < count; ++i) {
      const double fraction = (i + 0.5) / count;
      sliders.positions.push_back(fraction * gross_slip);
      sliders.weights.push_back(scale * (chi + 1.0) * std::pow(fraction, chi) / count);
    }
    sliders.positions.push_back(gross_slip);
    sliders.weights.push_back(scale * beta);
    return {};
  }
};

}  // namespace overtone::kernels
