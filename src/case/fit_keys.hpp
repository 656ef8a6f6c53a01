#pragma once

#include <string>
#include <vector>

#include "overtone/run_types.hpp"

namespace overtone::io {

class Section;

/// The table [fit].
struct FitKeys {
  struct Key {
    std::string name;  ///< Dotted.
    double low, high;
    std::optional<double> start;  ///< The case's own value.
  };
  std::vector<std::string> measured;  ///< As analyses: "measured.NAME".
  std::vector<std::string> use;       ///< Empty for all that is usual.
  std::vector<Key> keys;
  std::filesystem::path path;  ///< Of the case.
};

[[nodiscard]] FitKeys read_fit(Section& top);

/// Of a case that is to be fitted, and so may have no sweep and no variants.
[[nodiscard]] FitKeys read_fit(const Case& input);

}  // namespace overtone::io
