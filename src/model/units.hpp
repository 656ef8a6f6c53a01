#pragma once

#include <array>
#include <string>
#include <string_view>

namespace overtone {

/// The labels of a consistent system of units. Nothing is ever converted; time is in seconds.
struct Units {
  std::string_view name;
  std::string_view length;
  std::string_view force;
  std::string_view root_mass;

  [[nodiscard]] std::string modal_amplitude() const {
    return std::string(length) + " " + std::string(root_mass);
  }
  [[nodiscard]] std::string pressure() const {
    return std::string(force) + "/" + std::string(length) + "^2";
  }

  /// Of a displacement's derivative of the given order with respect to time.
  [[nodiscard]] std::string motion(int order) const {
    return std::string(length) + std::array{"", "/s", "/s^2"}.at(order);
  }
};

inline constexpr std::array known_units = {
    Units{"SI", "m", "N", "kg^0.5"},
    Units{"mm-t-s", "mm", "N", "t^0.5"},
    Units{"in-lbf-s", "in", "lbf", "(lbf s^2/in)^0.5"},
};

}  // namespace overtone
