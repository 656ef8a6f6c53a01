#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/law.hpp"
#include "kernels/laws/asperities.hpp"

namespace overtone::kernels {

/// Spherical asperities that yield on first loading and are elastic after it, each with a slider
/// along x and one along y (Porter and Brake, Mech. Syst. Signal Process. 192, 2023, model "TAN").
/// A slider's position is its asperity's gap. The weights count asperities per area, so the law
/// gives tractions [Pa].
struct RoughContact {
  static constexpr const char* name = "rough_contact";
  static constexpr int axes = 2;
  static constexpr bool has_normal = true;

  double normal_modulus;  ///< E' of the pair [Pa].
  double shear_modulus;   ///< G' of the pair [Pa].
  double radius;          ///< Equivalent radius of the pair [m].
  double friction;
  double yield_overlap;   ///< Infinite for elastic asperities [m].
  double yield_factor;    ///< Peak pressure at first yield over the yield stress.
  double log_hardening;   ///< Of the tangent modulus over the elastic modulus.
  double plastic_share;   ///< How much of a perfectly plastic asperity's loss of force remains with
                          ///< hardening.
  double spread_power;    ///< How much faster than Hertz a plastic contact's radius grows.
  double spread_damping;  ///< How much hardening holds that growth back.

  /// The force on first loading to `overlap`, over Hertz's force there (Ghaednia, Brake,
  /// Berryhill and Jackson, J. Tribol. 141, 2019). It jumps by 0.47% where yield sets in.
  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Real plastic_ratio(const Real& overlap) const {
    constexpr double onset = 1.9;
    const bool yields = value_of(overlap) >= onset * yield_overlap;
    // Where it does not, these two only have to keep the rest finite.
    Real reached = choose(yields, overlap, Real(0.0));
    Real depth = choose(yields, overlap * (1.0 / yield_overlap), Real(onset));
    Real log_depth = log(depth);

    Real elastic_radius = positive_root(radius * reached);
    Real plastic_radius = elastic_radius * exp(spread_power * (log_depth - log(onset)));
    Real power = 1.0 - (reached - reached / depth) * (0.25 / radius);
    Real share = exp(-spread_damping * exp(power * log_hardening));
    Real contact_radius = elastic_radius + (plastic_radius - elastic_radius) * share;
    Real hardness = 2.84 - 0.92 * (1.0 - cos(contact_radius * (0.5 * std::numbers::pi / radius)));

    Real elastic_part = exp(-0.25 * exp(log_depth * (5.0 / 12.0)));
    Real plastic_part = 1.0 - exp(-0.04 * exp(log_depth * (5.0 / 9.0)));
    Real perfectly_plastic =
        elastic_part + (4.0 / yield_factor) * hardness * plastic_part / positive_root(depth);
    return choose(yields, 1.0 - (1.0 - perfectly_plastic) * plastic_share, Real(1.0));
  }

  [[nodiscard]] OVERTONE_HOST_DEVICE static bool touches(double gap, double deepest) {
    return deepest > gap;
  }

  /// The asperity unloads along the Hertz curve of a flattened sphere, which meets the loading
  /// curve at the deepest overlap. Its radius is that of the sphere over the plastic ratio.
  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Slider<Real> start(double gap, double weight,
                                                        const Real& deepest) const {
    Real overlap = deepest - gap;
    Real ratio = plastic_ratio(overlap);
    return {gap + overlap * (1.0 - ratio),
            choose(touches(gap, value_of(deepest)), weight, 0.0) * positive_root(radius / ratio)};
  }

  /// Hertz's normal force, and Mindlin's tangential stiffness 8 G' a.
  template <class Real>
  [[nodiscard]] OVERTONE_HOST_DEVICE Grip<Real> grip(const Slider<Real>& slider,
                                                     const Real& normal) const {
    Real overlap = normal - slider.position;
    Real contact_radius = slider.scale * positive_root(overlap);
    Real normal_force = (4.0 / 3.0 * normal_modulus) * contact_radius * overlap;
    return {normal_force, (8.0 * shear_modulus) * contact_radius, friction * normal_force};
  }

  static RoughContact read(Parameters& parameters, SliderTable& sliders) {
    parameters.expect({"elastic_modulus", "poisson_ratio", "yield_stress", "tangent_modulus",
                       "radius", "friction", "asperities", "tangential", "radii"});
    const double modulus = parameters.number("elastic_modulus", Bound::positive);
    const double poisson = parameters.number("poisson_ratio", Bound::finite);
    if (poisson <= -1.0 || poisson > 0.5) {
      parameters.reject("poisson_ratio", "must lie between -1 and 0.5.", "Steel has about 0.3.");
    }
    RoughContact law{};
    law.normal_modulus = modulus / (2.0 * (1.0 - poisson * poisson));
    law.shear_modulus = modulus / (4.0 * (1.0 + poisson) * (2.0 - poisson));
    law.radius = parameters.number("radius", Bound::positive);
    law.friction = parameters.number("friction", Bound::not_negative);

    const double yield = parameters.number("yield_stress", Bound::positive_or_infinite);
    const double strain = yield / (2.0 * law.normal_modulus);
    law.yield_factor = 1.295 * std::exp(0.736 * poisson);
    law.yield_overlap = law.radius * std::pow(std::numbers::pi * law.yield_factor * strain, 2);
    double hardening = 0.0;
    if (std::isfinite(yield) || parameters.has("tangent_modulus")) {
      hardening = parameters.number("tangent_modulus", Bound::not_negative) / modulus;
    }
    if (hardening >= 1.0) {
      parameters.reject("tangent_modulus", "must be below elastic_modulus.",
                        "For elastic asperities, give yield_stress = inf.");
    }
    law.log_hardening = std::log(std::max(hardening, 1e-100));
    law.plastic_share = std::exp(-3.3 * hardening);
    const double ductility = 2.0 * std::sqrt(modulus / yield);
    law.spread_power = 0.07 * std::exp(23.0 * strain);
    law.spread_damping =
        ductility / ((4.0 - 3.0 * std::exp(-ductility * hardening)) * (1.0 - hardening));
    sliders = read_asperities(parameters.table("asperities"));
    return law;
  }
};

}  // namespace overtone::kernels
