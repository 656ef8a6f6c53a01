#pragma once

#include <cmath>

#include "kernels/laws/jenkins.hpp"

namespace overtone::kernels {

/// The four-parameter Iwan model (Segalman, J. Appl. Mech. 72, 2005): sliders whose density
/// follows a power of their slip displacement, and one more at the point of gross slip.
struct Iwan4 : ConstantSliders {
  static constexpr const char* name = "iwan4";

  double gross_slip;  ///< The displacement at which the last slider slips [m].
  double scale;       ///< The stiffness of all sliders but that one [N/m].
  double chi;
  double beta;

  static Iwan4 read(Parameters& parameters) {
    const double stiffness = parameters.number("stiffness", Bound::positive);
    const double slip_force = parameters.number("slip_force", Bound::not_negative);
    const double chi = parameters.number("chi", Bound::finite);
    if (chi <= -1.0) {
      parameters.reject("chi", "must be above -1, or the joint has no finite stiffness.",
                        "Measured joints lie between -1 and 0.");
    }
    const double beta = parameters.number("beta", Bound::not_negative);
    const double shape = beta + (chi + 1.0) / (chi + 2.0);
    return {
        {}, slip_force * (1.0 + beta) / (stiffness * shape), stiffness / (1.0 + beta), chi, beta};
  }

  /// The midpoint rule, as in Porter and Brake. The weights are not rescaled, so for chi < 0 they
  /// sum to a little less than the stiffness.
  [[nodiscard]] SliderTable even_sliders(int count) const {
    SliderTable sliders;
    for (int i = 0; i < count; ++i) {
      const double fraction = (i + 0.5) / count;
      sliders.positions.push_back(fraction * gross_slip);
      sliders.weights.push_back(scale * (chi + 1.0) * std::pow(fraction, chi) / count);
    }
    return with_gross_slip(std::move(sliders));
  }

  /// Sliders for time steps, which need a memory of fixed size. Each stands for a cell of slip
  /// displacements, with its exact stiffness and its exact limit. The cells grow by 5%, over eight
  /// decades, and the first reaches down to 0.
  [[nodiscard]] SliderTable graded_sliders() const {
    constexpr int count = 383;
    SliderTable sliders;
    for (int i = 0; i < count; ++i) {
      const double to = std::pow(1.05, i + 1 - count);
      const double log_ratio = i == 0 ? -HUGE_VAL : -std::log(1.05);
      const auto part = [&](double power) { return -std::expm1(power * log_ratio); };
      sliders.positions.push_back(gross_slip * to * (chi + 1.0) * part(chi + 2.0) /
                                  ((chi + 2.0) * part(chi + 1.0)));
      sliders.weights.push_back(scale * std::pow(to, chi + 1.0) * part(chi + 1.0));
    }
    return with_gross_slip(std::move(sliders));
  }

 private:
  [[nodiscard]] SliderTable with_gross_slip(SliderTable sliders) const {
    sliders.positions.push_back(gross_slip);
    sliders.weights.push_back(scale * beta);
    return sliders;
  }
};

/// The model with all its sliders. In a period they sum to a closed form, by Masing's rules.
struct ContinuousIwan4 : Iwan4 {
  /// The force and its slope after a `stretch` from no force.
  [[nodiscard]] OVERTONE_HOST_DEVICE Dual<1> first_loading(double stretch) const {
    const bool slips = std::abs(stretch) >= gross_slip;
    const double slipping = slips ? 1.0 : std::pow(std::abs(stretch) / gross_slip, chi + 1.0);
    Dual<1> force = scale * (1.0 + beta - slipping / (chi + 2.0)) *
                    (slips ? std::copysign(gross_slip, stretch) : stretch);
    force.slope[0] = slips ? 0.0 : scale * (1.0 + beta - slipping);
    return force;
  }

  /// The change of the force, and its slope, after a `stretch` from a reversal.
  [[nodiscard]] OVERTONE_HOST_DEVICE Dual<1> after_reversal(double stretch) const {
    Dual<1> force = first_loading(0.5 * stretch);
    force.value *= 2.0;
    return force;
  }

  /// Finds for each sample of a period the reversal at which its branch of the loop begins. Returns
  /// the sample farthest from the `mean`, which lies on the curve of first loading and has none.
  /// Going round the period from there, each sample comes after its reversal.
  OVERTONE_HOST_DEVICE static int find_reversals(const double* motion, int samples, double mean,
                                                 int* reversals) {
    int farthest = 0;
    for (int j = 1; j < samples; ++j) {
      if (std::abs(motion[j] - mean) > std::abs(motion[farthest] - mean)) farthest = j;
    }
    const auto is_beyond = [&](int j, int from, int to) {
      return motion[to] > motion[from] ? motion[j] > motion[to] : motion[j] < motion[to];
    };
    int reversal = reversals[farthest] = farthest;
    for (int before = farthest, j = (farthest + 1) % samples; j != farthest;
         before = j, j = j + 1 < samples ? j + 1 : 0) {
      const bool is_under_way = motion[before] != motion[reversal] && motion[j] != motion[before];
      if (is_under_way && !is_beyond(j, reversal, before)) reversal = before;
      // An inner loop that closes is forgotten, and the branch that it interrupted goes on.
      while (reversal != farthest && reversals[reversal] != farthest &&
             is_beyond(j, reversal, reversals[reversal]))
        reversal = reversals[reversals[reversal]];
      reversals[j] = reversal;
    }
    return farthest;
  }
};

}  // namespace overtone::kernels
