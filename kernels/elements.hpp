#pragma once

#include <array>
#include <span>
#include <variant>
#include <vector>

#include "kernels/laws/cubic.hpp"
#include "kernels/laws/cubic_damping.hpp"
#include "kernels/laws/iwan4.hpp"
#include "kernels/laws/jenkins.hpp"
#include "kernels/laws/rough_contact.hpp"
#include "kernels/laws/unilateral.hpp"

namespace overtone::kernels {

/// The registry of laws.
using Law = std::variant<Cubic, CubicDamping, Unilateral, Jenkins, Iwan4, RoughContact>;

/// Elements that share a law. Their local displacements lie element after element.
struct ElementGroup {
  Law law;
  SliderTable sliders;
  /// One for each element, subtracted from its last local displacement [m].
  std::vector<double> gaps;

  [[nodiscard]] int count() const { return static_cast<int>(gaps.size()); }
  /// The number of local displacements of one element.
  [[nodiscard]] int element_size() const;
  /// How many of an element's first displacements move sliders.
  [[nodiscard]] int sliding_axes() const;
  /// Whether its sliders start each period at the mean, so that no force depends on the mean.
  [[nodiscard]] bool ignores_mean() const;
};

/// Reads the key `law` and that law's parameters. The group has no elements yet.
[[nodiscard]] ElementGroup read_law(Parameters& parameters);

/// One element at rest, after it has been loaded straight from zero displacement.
struct RestingElement {
  using Local = std::array<double, largest_local_size>;
  Local force{};
  /// d force[i] / d displacement[j], as loading goes on.
  std::array<Local, largest_local_size> tangent{};
  /// For small vibration: sliders stuck, and yielded asperities on their unloading curve.
  Local stuck_stiffness{};
};

/// Without `friction`, sliders carry no tangential force.
[[nodiscard]] RestingElement load_element(const ElementGroup& group, int element,
                                          std::span<const double> displacement, bool friction);

}  // namespace overtone::kernels
