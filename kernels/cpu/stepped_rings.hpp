#pragma once

#include "kernels/cpu/element_tables.hpp"
#include "kernels/laws/mindlin_iwan.hpp"
#include "kernels/stepping.hpp"

namespace overtone::kernels {

/// One group's share of SteppedElements. `rest` is less the gaps.
[[nodiscard]] std::unique_ptr<SteppedElements> make_stepped_rings(const MindlinIwan& law,
                                                                  ElementTables tables,
                                                                  std::vector<double> rest);

}  // namespace overtone::kernels
