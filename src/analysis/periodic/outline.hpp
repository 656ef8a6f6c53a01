#pragma once

#include <optional>

#include "analysis/periodic/discretisation.hpp"
#include "analysis/periodic/forcing.hpp"
#include "analysis/periodic/refinement.hpp"
#include "analysis/settings.hpp"

namespace overtone::analysis {

/// The settings of a periodic analysis on which others depend.
struct Outline {
  Discretisation discretisation;
  std::optional<Forcing> forcing;  ///< A nonlinear mode has none.
  std::optional<Range> span;       ///< Of a backbone: its levels, or its modal amplitudes.
  int superharmonic = 1;           ///< The harmonic that a backbone tracks.
  /// Periodic reads it, unless it is given as that of another analysis.
  std::optional<Accuracy> accuracy;
  /// Of harmonic 1 of a nonlinear mode in a sector. A forced response has that of the engine order.
  std::optional<int> nodal_diameter;
};

}  // namespace overtone::analysis
