#pragma once

#include "solve/multipliers.hpp"
#include "solve/state.hpp"
#include "solve/structure/system.hpp"

namespace overtone::solve {

/// The largest Floquet multipliers of a periodic solution, over the period of its harmonic 1. Those
/// of exactly 1, which rigid motions and sliders that never slip contribute, are left out.
/// `between_periods` is called now and then, and may throw. It takes `fineness` times the usual
/// number of time steps.
[[nodiscard]] Multipliers floquet_multipliers(const System& system, const Harmonics& harmonics,
                                              const State& state,
                                              const std::function<void()>& between_periods,
                                              int fineness = 1);

}  // namespace overtone::solve
