#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/parameters.hpp"

namespace overtone::kernels {

/// Any of the laws. kernels/registry.hpp completes it.
struct Law;

/// The most displacements that one element has.
inline constexpr int largest_local_size = 3;

/// The sliders or asperities that act side by side in each element.
struct SliderTable {
  std::vector<double> positions;  ///< Where each engages or slips; the law says which [m].
  std::vector<double> weights;    ///< Not negative.
};

/// Elements that share a law. Their local displacements lie element after element.
struct ElementGroup {
  std::shared_ptr<const Law> law;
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
  /// What a case calls the law.
  [[nodiscard]] std::string_view law_name() const;
  [[nodiscard]] bool feels_velocity() const;
  /// Whether what its elements remember can be among the states of a Floquet analysis.
  [[nodiscard]] bool has_floquet_states() const;
  /// Changes with the code of a user's own law. It is empty for a law that is built in.
  [[nodiscard]] std::string fingerprint() const;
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
