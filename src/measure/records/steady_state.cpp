#include "measure/records/steady_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace overtone::records {
namespace {

/// Harmonics that are not written are fitted too, or they would leak into those that are.
constexpr int fitted_harmonics = 24;

/// A fit to the end of a record.
struct Tail {
  double frequency;
  std::size_t samples;
  std::vector<HarmonicFit> fits;
};

double periods(std::size_t samples, double frequency) {
  return static_cast<double>(samples) * frequency / two_pi;
}

void require_resolved(const Signal& signal, double frequency, double fewest_periods) {
  if (highest_harmonic(frequency) < 1) {
    throw signal.error(fmt::format("The frequency of {:g} Hz is near or above half the sampling "
                                   "rate, the Nyquist frequency of {:g} Hz.",
                                   signal.hertz(frequency), 0.5 / signal.step),
                       "Take three samples a period or more. If the times are not in seconds, give "
                       "--rate.");
  }
  const double found = periods(signal.values.size(), frequency);
  if (found < fewest_periods - 1e-6) {
    throw signal.error(
        fmt::format("There are too few cycles: \"{}\" has about {:.2g} from {:g} s on.",
                    signal.channel, found, signal.start),
        "Record two periods or more, or one if the frequency is given.");
  }
}

/// From the second half if that is long enough, as the first may hold a transient.
double find_frequency(const Signal& signal) {
  if (std::ranges::min(signal.values) == std::ranges::max(signal.values)) {
    throw signal.error(fmt::format("\"{}\" is constant, so it has no frequency.", signal.channel),
                       "Choose the channels with --force and --channel.");
  }
  Samples values = Samples(signal.values).last(signal.values.size() / 2);
  double frequency = guess_fundamental(values);
  if (periods(values.size(), frequency) < 16.0) {
    values = signal.values;
    frequency = guess_fundamental(values);
  }
  require_resolved(signal, frequency, 1.5);
  // Few harmonics come first, since the high ones would trap the search near the guess.
  const int harmonics = highest_harmonic(frequency);
  for (const int most : {3, 9}) {
    frequency = refine_frequency(values, frequency, std::min(most, harmonics));
  }
  require_resolved(signal, frequency, 1.99);
  return frequency;
}

/// Whether the residual of `tail` is no larger than those of `shorter` ones. A transient raises it.
bool is_settled(const Tail& tail, std::span<const Tail> shorter) {
  for (const Tail& other : shorter) {
    for (std::size_t k = 0; k < tail.fits.size(); ++k) {
      const HarmonicFit& fit = other.fits[k];
      const double chance = std::exp(4.0 * std::sqrt(2.0 / fit.freedom));
      const double rounding = std::norm(1e-9 * fit.coefficients[1]);
      if (tail.fits[k].variance > 1.05 * chance * fit.variance + rounding) return false;
    }
  }
  return true;
}

/// This happens where several steps of a stepped sine share a record, and no column marks them.
bool starts_at_another_frequency(const Signal& signal, double frequency) {
  const Samples start = Samples(signal.values).first(signal.values.size() / 4);
  return periods(start.size(), frequency) >= 2.0 &&
         periods(start.size(), std::abs(guess_fundamental(start) - frequency)) > 0.25;
}

/// Whether a tenth of the motion or more does not repeat, and is too smooth to be noise: a beat, a
/// subharmonic or chaos. The differences of white noise have twice its variance.
bool has_aperiodic_part(const Signal& signal, const Tail& tail, const HarmonicFit& fit) {
  double power = 0.0;
  for (const Complex coefficient : std::span(fit.coefficients).subspan(1))
    power += std::norm(coefficient) / 2.0;
  if (!(fit.variance > 0.01 * power)) return false;
  const Samples values = Samples(signal.values).last(tail.samples);
  std::vector<double> differences(values.size());
  std::adjacent_difference(values.begin(), values.end(), differences.begin());
  const int harmonics = static_cast<int>(fit.coefficients.size()) - 1;
  return fit_harmonics(Samples(differences).subspan(1), tail.frequency, harmonics).variance <
         fit.variance;
}

std::string doubt_about(std::span<const Signal> signals, std::span<const Tail> tails,
                        std::size_t chosen) {
  const Tail& tail = tails[chosen];
  const double reference = std::norm(tail.fits[0].coefficients[1]) / 2.0;
  double explained = -std::norm(tail.fits[0].coefficients[0]) / 2.0;
  for (const auto coefficient : tail.fits[0].coefficients)
    explained += std::norm(coefficient) / 2.0;
  if (explained < tail.fits[0].variance || reference < 1e-6 * explained) {
    return fmt::format("\"{}\" is not periodic at the frequency used", signals[0].channel);
  }
  if (chosen > 0 && starts_at_another_frequency(signals[0], tail.frequency)) {
    return fmt::format(
        "\"{}\" starts at another frequency, and only its end is used; a column \"step\" would "
        "mark several steps",
        signals[0].channel);
  }
  // What lasts as long as the record is best seen over its second half. A short tail can hide it.
  const Tail& half = tails[std::min<std::size_t>(1, tails.size() - 1)];
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const bool is_lasting =
        tails.size() < 3 || tails[2].fits[k].variance > 0.3 * half.fits[k].variance;
    if (is_lasting && periods(half.samples, half.frequency) >= 2.0 &&
        has_aperiodic_part(signals[k], half, half.fits[k])) {
      return fmt::format(
          "\"{}\" is not periodic: it beats, holds a subharmonic or has not settled, and its "
          "harmonics describe only a part of it",
          signals[k].channel);
    }
  }
  // A transient that shows in the shortest tail and the one twice as long is not over.
  if (chosen == 0 || chosen + 1 < tails.size()) return {};
  for (std::size_t k = 0; k < signals.size(); ++k) {
    const HarmonicFit& fit = tail.fits[k];
    const double growth = tails[chosen - 1].fits[k].variance - 1.05 * fit.variance;
    if (growth > std::norm(1e-3 * fit.coefficients[1])) {
      return fmt::format("\"{}\" has not settled", signals[k].channel);
    }
  }
  return {};
}

}  // namespace

SteadyState find_steady_state(std::span<const Signal> signals, std::optional<double> hertz,
                              int harmonics) {
  const Signal& reference = signals.front();
  double frequency = hertz ? reference.angle(*hertz) : find_frequency(reference);
  require_resolved(reference, frequency, 1.0);
  const int fitted = std::min(std::max(harmonics, fitted_harmonics), highest_harmonic(frequency));

  // The whole record, its last half, its last quarter, ... down to two to four periods.
  std::vector<Tail> tails;
  for (std::size_t count = reference.values.size();
       tails.empty() || periods(count, frequency) >= 2.0; count /= 2) {
    if (!hertz) {
      frequency = refine_frequency(Samples(reference.values).last(count), frequency, fitted);
    }
    Tail& tail = tails.emplace_back(Tail{frequency, count});
    for (const Signal& signal : signals) {
      tail.fits.push_back(fit_harmonics(Samples(signal.values).last(count), frequency, fitted));
    }
  }
  std::size_t chosen = 0;
  while (!is_settled(tails[chosen], std::span(tails).subspan(chosen + 1))) ++chosen;
  return {tails[chosen].frequency, tails[chosen].fits, doubt_about(signals, tails, chosen)};
}

}  // namespace overtone::records
