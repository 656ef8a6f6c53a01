#pragma once

#include <vector>

#include "kernels/elements.hpp"

namespace overtone::kernels {

/// The sliders of a group in time steps: one table for all elements, or one of the same length for
/// each.
struct ElementTables {
  std::vector<SliderTable> tables;

  [[nodiscard]] const SliderTable& of(long element) const {
    return tables[tables.size() == 1 ? 0 : element];
  }
  [[nodiscard]] long length() const { return std::ssize(tables[0].weights); }
};

}  // namespace overtone::kernels
