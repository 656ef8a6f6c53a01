#pragma once

#include <complex>
#include <optional>

#include "solve/newton/newton.hpp"

namespace overtone::analysis {

/// The top of a resonance.
struct Peak {
  solve::Solution solution;
  std::complex<double> height;
  /// From the top to where the amplitude would be 1/sqrt(2) of it, on each side [rad/s].
  double half_width_below = 0.0;
  double half_width_above = 0.0;
};

/// A peak, or a sentence on why there is none.
struct PeakAttempt {
  std::optional<Peak> found;
  std::string failure;
};

inline auto fields(Peak& peak) {
  auto& parts = reinterpret_cast<double(&)[2]>(peak.height);
  return std::tie("solution", peak.solution, "cosine", parts[0], "sine", parts[1],
                  "half_width_below", peak.half_width_below, "half_width_above",
                  peak.half_width_above);
}

inline auto fields(PeakAttempt& own) { return std::tie("peak", own.found, "failure", own.failure); }

/// Finds the maximum over frequency of one harmonic at one point. It walks along the
/// curve that this harmonic draws in the complex plane, which is a smooth loop even where the
/// response folds, and needs no more than the tangent.
class PeakSearch {
 public:
  /// `equations` hold at a fixed frequency. `newton` must outlive it.
  PeakSearch(solve::Newton& newton, solve::Equations equations, Index point, int harmonic);

  [[nodiscard]] std::complex<double> harmonic_of(const solve::State& state) const;

  /// The rate at which the logarithm of the amplitude grows along the response, for each unit of
  /// relative change in the complex amplitude, walking so that the phase lags more. From -1 to 1.
  [[nodiscard]] double slope(const solve::State& state);

  /// `guess` lies somewhere on the resonance, at the wanted level.
  [[nodiscard]] std::optional<Peak> find(const solve::State& guess);

  /// The top next to a `row` of a sweep, or that row itself if there is none higher.
  [[nodiscard]] Peak polish(const solve::Solution& row);

  /// The solution at another level in which the harmonic has the same phase.
  [[nodiscard]] std::optional<solve::Solution> move_to_level(const solve::Solution& from,
                                                             double level);

 private:
  struct Iterate;

  [[nodiscard]] solve::NewtonOptions loose();

  [[nodiscard]] solve::Equations across(std::complex<double> heading,
                                        const solve::State& through) const;
  [[nodiscard]] std::optional<Iterate> solve_iterate(const solve::Equations& equations,
                                                     const solve::State& guess);
  [[nodiscard]] std::optional<Iterate> solve_at_frequency(const solve::State& guess);
  [[nodiscard]] Peak measure_widths(Iterate top);

  solve::Newton& newton_;
  solve::Equations equations_;
  solve::ForceHistory history_;  ///< Of the search under way.
  solve::HarmonicRow row_;
  int harmonic_;
  int cosine_;
};

}  // namespace overtone::analysis
