#include "solve/time/step_count.hpp"

namespace overtone::solve {

StepDemand steps_for_resonances(const System& system, double omega, int highest, double shift,
                                double least_zeta) {
  StepDemand largest;
  const std::vector<Mode>& modes = system.structure->modes();
  for (Index mode = 0; mode < std::ssize(modes); ++mode) {
    const double harmonic = std::round(modes[mode].omega / omega);
    if (!(harmonic <= highest && std::abs(harmonic * omega / modes[mode].omega - 1.0) < 0.03))
      continue;
    const double zeta = std::max(modes[mode].zeta, least_zeta / harmonic);
    const auto steps = static_cast<int>(std::ceil(harmonic * std::sqrt(3.3 / (shift * zeta))));
    if (steps > largest.steps) largest = {steps, static_cast<int>(harmonic), mode};
  }
  return largest;
}

}  // namespace overtone::solve
