#pragma once

#include "kernels/laws/rough_contact.hpp"

namespace overtone::kernels {

/// The continuous scheme's nodes for time steps, in which each must keep its own asperities and
/// their forces. There are `count` of them, by rising gap. They are closest at the gap that just
/// touches at `rest`, the normal displacement of the prestress, where a small motion slips. At rest
/// they give the normal force of the prestress.
[[nodiscard]] SliderTable fix_asperities(const RoughContact& law, const SliderTable& table,
                                         double rest, int count);

}  // namespace overtone::kernels
