#include "analysis/periodic/peak_search.hpp"

#include <algorithm>
#include <limits>

#include "solve/continuation/starts.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

// Distances are relative changes of the complex amplitude; at the top, 1 is a half-width.
constexpr double close_enough = 5e-3;
constexpr double longest_step = 0.5;
constexpr int most_iterates = 60;

}  // namespace

struct PeakSearch::Iterate {
  solve::Solution solution;
  State direction;  ///< For a unit distance.
  double slope;
};

PeakSearch::PeakSearch(solve::Newton& newton, solve::Equations equations, Index point, int harmonic)
    : newton_(newton),
      equations_(std::move(equations)),
      row_(newton.residual().point_row(point, harmonic)),
      harmonic_(harmonic),
      cosine_(newton.residual().harmonics().cosine(harmonic)) {}

std::complex<double> PeakSearch::harmonic_of(const State& state) const {
  return row_.of(state.motion.middleCols(cosine_, 2));
}

/// With the frequency free, and the harmonic on the line through `through` that is normal to
/// `heading`.
solve::Equations PeakSearch::across(std::complex<double> heading, const State& through) const {
  State normal = through.zero_like();
  normal.motion.middleCols(cosine_, 2) = row_.times(heading);
  const double offset = normal.dot(through);
  return equations_.with(Scalar::omega, solve::plane(std::move(normal), offset));
}

solve::NewtonOptions PeakSearch::loose() {
  return {.for_interpolation = true, .history = &history_, .tangent_doubt = 0.01};
}

double PeakSearch::slope(const State& state) {
  history_ = {};
  const std::complex<double> height = harmonic_of(state);
  const auto tangent =
      newton_.tangent(across(height * std::complex(0.0, 1.0), state), state, loose());
  return tangent ? std::cos(std::arg(harmonic_of(tangent->direction) / height)) : 0.0;
}

std::optional<PeakSearch::Iterate> PeakSearch::solve_iterate(const solve::Equations& equations,
                                                             const State& guess) {
  std::optional<solve::Solution> solution = newton_.solve(equations, guess, loose()).solution;
  if (!solution || solution->state[Scalar::omega] <= 0.0) return std::nullopt;
  const std::optional<solve::Tangent> tangent = newton_.last_tangent();
  if (!tangent) return std::nullopt;
  const std::complex<double> rate = harmonic_of(tangent->direction) / harmonic_of(solution->state);
  if (!std::isnormal(std::abs(rate))) return std::nullopt;
  return Iterate{std::move(*solution), (1.0 / std::abs(rate)) * tangent->direction,
                 rate.real() / std::abs(rate)};
}

std::optional<PeakSearch::Iterate> PeakSearch::solve_at_frequency(const State& guess) {
  State frequency = guess.zero_like();
  frequency[Scalar::omega] = 1.0;
  return solve_iterate(
      equations_.with(Scalar::omega, solve::plane(std::move(frequency), guess[Scalar::omega])),
      guess);
}

std::optional<Peak> PeakSearch::find(const State& guess) {
  history_ = {};
  // From one level to the next a superharmonic keeps its frequency better than its phase, which
  // follows its excitation. Harmonic 1 keeps its phase, and may be beside a fold.
  std::optional<Iterate> here = harmonic_ > 1 ? solve_at_frequency(guess) : std::nullopt;
  if (!here)
    here = solve_iterate(across(harmonic_of(guess) * std::complex(0.0, 1.0), guess), guess);
  if (!here) return std::nullopt;

  // A secant search for zero slope, within the bracket so far. A lone resonance has curvature 1.
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  double curvature = 1.0;
  double reach = longest_step;
  for (int steps = 0;
       std::abs(here->slope) > close_enough * std::min(curvature, 1.0) && high - low > close_enough;
       ++steps) {
    if (steps == most_iterates) return std::nullopt;
    (here->slope > 0.0 ? low : high) = 0.0;
    const double step = std::clamp(here->slope / curvature, std::max(0.8 * low, -reach),
                                   std::min(0.8 * high, reach));
    const State predicted = here->solution.state + step * here->direction;
    std::optional<Iterate> next =
        solve_iterate(across(harmonic_of(here->direction), predicted), predicted);
    if (!next) {
      reach = 0.4 * std::abs(step);
      continue;
    }
    curvature = std::max((here->slope - next->slope) / step, 0.3);
    low -= step;
    high -= step;
    here = std::move(next);
  }
  return measure_widths(std::move(*here));
}

Peak PeakSearch::polish(const solve::Solution& row) {
  const std::complex<double> height = harmonic_of(row.state);
  // The sweep has drawn the curve, so a top that is much higher belongs to another part of it.
  if (const std::optional<Peak> top = find(row.state)) {
    if (const double gain = std::abs(top->height / height); gain > 1.0 - 1e-5 && gain < 1.02)
      return *top;
  }
  const auto tangent =
      newton_.tangent(across(height * std::complex(0.0, 1.0), row.state), row.state, loose());
  const double width =
      tangent
          ? std::abs(tangent->direction[Scalar::omega] * height / harmonic_of(tangent->direction))
          : 0.0;
  return {row, height, width, width};
}

std::optional<solve::Solution> PeakSearch::move_to_level(const solve::Solution& from,
                                                         double level) {
  const solve::Equations equations =
      across(harmonic_of(from.state) * std::complex(0.0, 1.0), from.state);
  const State guess = scaled_to(from.state, level);
  history_ = {};
  std::optional<solve::Solution> found = newton_.solve(equations, guess, loose()).solution;
  if (found && std::abs(found->state[Scalar::omega] / guess[Scalar::omega] - 1.0) < 0.1 &&
      (harmonic_of(found->state) / harmonic_of(guess)).real() > 0.0)
    return found;
  return solve::move_to(newton_, equations, from, Scalar::level, level, 100);
}

/// Finds the half-widths from one more solution on each side, or else keeps the tangent's estimate.
/// Sampling roughens the curve, so a zero slope can be a ripple on a flank. The two sides then
/// differ in height, and show where the real top is.
Peak PeakSearch::measure_widths(Iterate top) {
  for (int moves = 0;; ++moves) {
    const State& state = top.solution.state;
    const std::complex<double> height = harmonic_of(state);
    const State upward = std::copysign(1.0, top.direction[Scalar::omega]) * top.direction;
    // For one resonance, 1 / amplitude^2 is a parabola. This is its rise, over its value at the
    // top.
    const auto rise = [&](double side) {
      const auto beside = newton_.solve(equations_, state + side * upward, loose()).solution;
      const double found = beside ? std::norm(height / harmonic_of(beside->state)) - 1.0 : 1.0;
      return found > 0.02 && found < 25.0 ? found : 1.0;
    };
    const double below = rise(-1.0);
    const double above = rise(1.0);
    const double offset = 0.5 * (below - above) / (below + above);
    std::optional<Iterate> other;
    if (std::abs(offset) > 0.05 && moves < 3) other = solve_at_frequency(state + offset * upward);
    if (!other || std::abs(harmonic_of(other->solution.state)) <= std::abs(height)) {
      return {top.solution, height, upward[Scalar::omega] / std::sqrt(below),
              upward[Scalar::omega] / std::sqrt(above)};
    }
    top = std::move(*other);
  }
}

}  // namespace overtone::analysis
