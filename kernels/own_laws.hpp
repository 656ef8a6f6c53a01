#pragma once

#include <map>

#include "overtone/law.hpp"

namespace overtone::kernels {

/// The laws that the program has added, by name.
[[nodiscard]] inline std::map<std::string, OwnLaw, std::less<>>& own_laws() {
  static std::map<std::string, OwnLaw, std::less<>> laws;
  return laws;
}

[[nodiscard]] bool is_built_in(std::string_view name);

}  // namespace overtone::kernels
