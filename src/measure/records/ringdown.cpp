#include "measure/records/ringdown.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "measure/records/channels.hpp"
#include "measure/records/close_modes.hpp"
#include "measure/records/decay.hpp"

namespace overtone::records {
namespace {

/// A tolerance must cover this many standard errors.
constexpr double coverage = 5.0;

Signal chosen_signal(const Record& record, const Channels& channels,
                     const RingdownOptions& options) {
  const auto found =
      options.channel ? std::vector{&channels.chosen(*options.channel)} : channels.responses();
  if (found.size() > 1) {
    throw InputError(record.name,
                     fmt::format("The record has several responses: {}.", names_of(found)),
                     "Choose one with --channel.");
  }
  return channels.response(*found[0], channels.window(*found[0]));
}

BandPass band_pass(const Signal& signal, const RingdownOptions& options) {
  if (!(options.low_hz > 0.0 && options.high_hz > options.low_hz)) {
    throw signal.error(
        fmt::format("The band runs from {:g} to {:g} Hz.", options.low_hz, options.high_hz),
        "Give --band two positive frequencies, the lower one first.");
  }
  const double nyquist = 0.5 / signal.step;
  if (options.high_hz >= nyquist * (1.0 - 1e-9)) {
    throw signal.error(
        fmt::format("The band reaches {:g} Hz, but must stay below half the sampling rate, the "
                    "Nyquist frequency of {:g} Hz.",
                    options.high_hz, nyquist),
        "Lower --band, or sample faster. If the times are not in seconds, give --rate.");
  }
  return {signal.angle(options.low_hz), signal.angle(options.high_hz)};
}

/// A beat makes the damping swing by far more than the weaker mode's share of the amplitude.
void check_for_second_mode(const Signal& signal, const BandPass& filter,
                           std::vector<std::string>& warnings) {
  const std::optional<CloseModes> modes = find_close_modes(signal, filter);
  if (!modes) return;
  const auto describe = [&](Complex exponent) {
    return fmt::format("{:.4g} Hz (zeta {:.4f})", signal.hertz(std::abs(exponent)),
                       std::abs(exponent.real()) / std::abs(exponent));
  };
  const std::string problem =
      fmt::format("The band holds two modes, which beat: {} and {}.", describe(modes->exponents[0]),
                  describe(modes->exponents[1]));
  const std::string remedy = fmt::format(
      "Narrow --band to one side of {:.4g} Hz, or choose a channel at a node of the other mode.",
      signal.hertz(0.5 * (modes->exponents[0] + modes->exponents[1]).imag()));
  if (modes->ratio > 0.1) throw signal.error(problem, remedy);
  warnings.push_back(
      fmt::format("{} The weaker has {:.0f}% of the amplitude, and disturbs zeta. {}", problem,
                  100.0 * modes->ratio, remedy));
}

/// Near half the sampling rate a mode beats with its own alias, which is then the likely cause of
/// any failure.
Decay find_sampled_decay(const Signal& signal, const BandPass& filter) {
  const double samples = 2.0 * two_pi / (filter.low() + filter.high());
  try {
    return find_decay(signal, filter);
  } catch (const InputError& error) {
    if (samples > 2.5) throw;
    throw signal.error(fmt::format("{} The band lies near half the sampling rate, and {:.2g} "
                                   "samples a cycle may be too few.",
                                   error.problem(), samples),
                       "Sample faster: three or more times the mode's frequency.");
  }
}

/// Slides a window along the peaks, and makes it as long as the noise demands.
std::vector<PeakFit> fit_windows(const Decay& decay, const RingdownOptions& options,
                                 std::vector<std::string>& warnings) {
  const Peaks peaks = decay.peaks;
  const auto error = [&](const PeakFit& fit) {
    return coverage * decay.noise.independent * fit.sensitivity;
  };
  const auto excess = [&](const PeakFit& fit) {
    return error(fit) / std::min(options.frequency_tolerance * fit.exponent.imag(),
                                 options.zeta_tolerance * std::abs(fit.exponent.real()));
  };
  // With an odd count of peaks, a difference between crests and troughs does not bias the slope.
  const auto odd = [](std::size_t count) { return count - 1 + count % 2; };

  // A record too noisy for the tolerances still gives the rows that are nearly its best.
  const PeakFit whole = fit_peaks(peaks.first(odd(peaks.size())));
  const double allowed = std::max(1.0, 1.5 * excess(whole));
  if (allowed > 1.0) {
    warnings.push_back(fmt::format(
        "The record is too noisy for the tolerances: the standard error is up to {:.2g}% in "
        "frequency and {:.2g}% in zeta. Larger tolerances give rows over more amplitudes.",
        150.0 * error(whole) / coverage / whole.exponent.imag(),
        150.0 * error(whole) / coverage / std::abs(whole.exponent.real())));
  }

  std::vector<PeakFit> fits;
  std::size_t count = fewest_peaks;
  std::size_t stride = 1;
  for (std::size_t first = 0; first + fewest_peaks <= peaks.size(); first += stride) {
    const std::size_t most = odd(peaks.size() - first);
    count = std::clamp(odd(count - count / 8), fewest_peaks, most);
    PeakFit fit = fit_peaks(peaks.subspan(first, count));
    while (excess(fit) > 1.0 && count < most) {
      count = std::min(odd(count + 2 + count / 32), most);
      fit = fit_peaks(peaks.subspan(first, count));
    }
    if (excess(fit) > allowed) break;
    if (fits.empty() || fit.time > fits.back().time) fits.push_back(fit);
    // Long windows overlap so much that a row for each 2% of amplitude shows all there is.
    const double fall = std::numbers::pi * std::abs(fit.exponent.real()) / fit.exponent.imag();
    stride = 1 + static_cast<std::size_t>(std::min(static_cast<double>(count) / 24.0, 0.02 / fall));
  }
  return fits;
}

}  // namespace

AnalysisResult identify_backbone(const Record& record, const RingdownOptions& options) {
  if (!(options.frequency_tolerance > 0.0 && options.zeta_tolerance > 0.0)) {
    throw InputError(record.name, "A tolerance is not positive.",
                     "Give a relative error, such as 0.02 for 2%.");
  }
  // Unless a quantity is asked for, the amplitude is the record's own.
  RecordOptions reading = options.record;
  reading.converts_units = reading.converts_units && options.amplitude;
  const Channels channels(record, reading);
  const Signal signal = chosen_signal(record, channels, options);
  const BandPass filter = band_pass(signal, options);
  std::vector<std::string> warnings = channels.warnings();
  // The quantity matters only where it is converted.
  if (options.amplitude && !signal.assumption.empty()) warnings.push_back(signal.assumption);
  check_for_second_mode(signal, filter, warnings);
  const Decay decay = find_sampled_decay(signal, filter);
  const int derivative =
      options.amplitude ? static_cast<int>(*options.amplitude) : signal.derivative;

  AnalysisResult result{.name = "ringdown", .type = "ringdown", .status = Status::finished};
  result.columns = {{"time", "s"}, {"amplitude"}, {"frequency_hz", "Hz"}, {"zeta"}};
  result.attributes = {
      {"channel", signal.channel},
      {"quantity", std::array{"displacement", "velocity", "acceleration"}.at(derivative)}};
  if (!signal.conversion.empty()) result.attributes["conversions"] = signal.conversion;
  result.warnings = std::move(warnings);
  const auto first = static_cast<std::size_t>(decay.peaks[0].time);
  if (const auto limit = find_noisy_clipping(Samples(signal.values).subspan(first))) {
    result.warnings.push_back(
        fmt::format("The signal seems clipped near {:.3g}, which makes its first rows wrong. Leave "
                    "that part out with --from.",
                    *limit));
  }
  if (decay.rises_again) {
    result.warnings.push_back(
        fmt::format("The amplitude rises again after {:g} s, from another impact or a second mode "
                    "in the band. The rest is left out.",
                    signal.time(decay.peaks.back().time)));
  }

  // The gain from the displacement to the filtered record. It changes as the frequency drifts, and
  // that change must not be taken for damping.
  const auto gain = [&](Complex exponent) {
    return filter.gain(exponent) * std::pow(std::abs(exponent) / signal.step, signal.derivative);
  };
  for (const PeakFit& fit : fit_windows(decay, options, result.warnings)) {
    const Complex drift(0.0, fit.chirp.imag() * fit.reach);
    const Complex exponent =
        fit.exponent -
        std::log(gain(fit.exponent + drift) / gain(fit.exponent - drift)) / (2.0 * fit.reach);
    const double natural = std::abs(exponent);
    const std::array row{
        signal.time(fit.time),
        fit.height / gain(fit.exponent) * std::pow(natural / signal.step, derivative),
        signal.hertz(natural), -exponent.real() / natural};
    for (std::size_t k = 0; k < row.size(); ++k) result.columns[k].values.push_back(row[k]);
  }
  return result;
}

}  // namespace overtone::records
