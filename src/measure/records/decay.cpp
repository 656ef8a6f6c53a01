#include "measure/records/decay.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace overtone::records {
namespace {

/// offset + Re(amplitude exp(exponent (k - origin))) at sample k.
struct DampedSine {
  double offset = 0.0;
  Complex amplitude;
  Complex exponent;
  double origin = 0.0;

  [[nodiscard]] double operator()(double k) const {
    return offset + (amplitude * std::exp(exponent * (k - origin))).real();
  }
};

/// What a fit may give, in radians and nepers a sample.
struct SineLimits {
  double low;
  double high;
  double fastest_decay;
};

/// Least squares under a Hann window, which keeps other modes out. `frequency` is a first guess.
DampedSine fit_damped_sine(Samples values, double frequency, SineLimits limits) {
  using Terms = Eigen::Matrix<double, 5, 1>;
  constexpr int most_iterations = 30;
  const auto length = static_cast<double>(values.size());
  DampedSine sine{.origin = (length - 1.0) / 2.0};
  Complex next(0.0, frequency);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    sine.exponent = {std::clamp(next.real(), -limits.fastest_decay, 0.0),
                     std::clamp(next.imag(), limits.low, limits.high)};
    // Gauss-Newton: (a + b t) exp(s t) is a exp((s + b / a) t) to first order.
    Eigen::Matrix<double, 5, 5> normal = Eigen::Matrix<double, 5, 5>::Zero();
    Terms right = Terms::Zero();
    const Complex turn = std::exp(sine.exponent);
    Complex wave = std::exp(-sine.exponent * sine.origin);
    for (std::size_t k = 0; k < values.size(); ++k, wave *= turn) {
      const double t = (static_cast<double>(k) - sine.origin) / length;
      const double weight = 1.0 + std::cos(two_pi * t);
      const Terms terms(1.0, wave.real(), -wave.imag(), t * wave.real(), -t * wave.imag());
      normal.noalias() += weight * terms * terms.transpose();
      right += weight * values[k] * terms;
    }
    const Terms solution = normal.ldlt().solve(right);
    sine.offset = solution[0];
    sine.amplitude = {solution[1], solution[2]};
    // Taken about the centre of the wave's energy, where a and b are independent.
    const double centre = (normal(1, 3) + normal(2, 4)) / (normal(1, 1) + normal(2, 2));
    const Complex slope(solution[3], solution[4]);
    const Complex change = slope / (sine.amplitude + centre * slope);
    if (!std::isfinite(std::abs(change)) || std::abs(change) < 1e-9) break;
    next = sine.exponent + change / (length * std::max(1.0, std::abs(change)));
  }
  return sine;
}

/// In standard deviations of the noise. Below it a peak's logarithm is biased and its phase unsure.
constexpr double noise_floor = 5.0;
/// The most that a mode may decay in the filter's memory [Np]. At 1, the filter outlasts the mode.
constexpr double fastest_decay = 0.7;

Peaks between(Peaks peaks, double from, double to) {
  return {std::ranges::lower_bound(peaks, from, {}, &Peak::time),
          std::ranges::lower_bound(peaks, std::max(from, to), {}, &Peak::time)};
}

Peaks::iterator highest(Peaks peaks) { return std::ranges::max_element(peaks, {}, &Peak::height); }

Peaks::iterator first_below(Peaks peaks, double height) {
  return std::find_if(highest(peaks), peaks.end(),
                      [&](const Peak& peak) { return peak.height < height; });
}

/// When the free decay begins, if `peaks` open with a driven stretch. A free decay takes about as
/// long over its first tenth as over its second.
std::optional<double> release(Peaks peaks) {
  const double top = highest(peaks)->height;
  const double ratio = std::max(0.9, std::pow(peaks.back().height / top, 0.4));
  const auto first = first_below(peaks, top * ratio);
  const auto second = first_below(peaks, top * ratio * ratio);
  if (second == peaks.end() || first - peaks.begin() <= 3 * (second - first) / 2 + 3) return {};
  return first->time - (second->time - first->time);
}

/// Times are in samples.
class DecayFinder {
 public:
  DecayFinder(const Signal& signal, const BandPass& filter)
      : signal_(signal), filter_(filter), length_(static_cast<double>(signal.values.size())) {
    std::vector<double> values = signal.values;
    const double mean = std::reduce(values.begin(), values.end()) / length_;
    for (double& value : values) value -= mean;
    filter.apply(values);
    rough_ = find_peaks(values);
    if (std::ranges::min(signal.values) == std::ranges::max(signal.values)) {
      throw signal.error(fmt::format("The signal \"{}\" is constant.", signal.channel),
                         "Choose another with --channel.");
    }
    if (rough_.size() < fewest_peaks) throw too_few_cycles(rough_.size(), "in the record");
    const auto top = highest(rough_) - Peaks(rough_).begin();
    period_ = two_pi / mean_frequency(Peaks(rough_).subspan(
                           std::min<std::size_t>(top, rough_.size() - fewest_peaks), fewest_peaks));
    margin_ = std::max(3.0 * filter.memory(), 2.0 * period_);
  }

  [[nodiscard]] Decay find() const {
    Decay decay = from(impact());
    if (const auto time = release(decay.peaks)) decay = from(*time);
    const double fall = highest(decay.peaks)->height - decay.peaks.back().height;
    if (fall < std::max(2.0 * noise_floor * decay.noise.deviation, 1e-4 * decay.peaks[0].height)) {
      throw signal_.error(
          fmt::format("The signal \"{}\" does not decay in the band.", signal_.channel),
          "Give a record of free vibration, and a band around one of its modes.");
    }
    trim_drift(decay);
    return decay;
  }

 private:
  /// The sine that pads the start has a fixed frequency and damping. Where the real ones drift
  /// fast, the filter rings at the mismatch, and that takes longer to fade.
  void trim_drift(Decay& decay) const {
    const auto count = std::clamp(static_cast<std::size_t>(4.0 * margin_ / period_), fewest_peaks,
                                  decay.peaks.size());
    const PeakFit fit = fit_peaks(Peaks(decay.peaks).first(count));
    const double from_noise = 8.0 * decay.noise.independent * fit.sensitivity / fit.reach;
    const double memory = filter_.memory();
    // A mismatch of 1 makes a relative error of a few thousandths in the damping ratio.
    const double mismatch =
        10.0 * (std::abs(fit.chirp) - from_noise) * memory / std::abs(fit.exponent.real());
    if (!(mismatch > 1.0)) return;
    const double end = decay.peaks[0].time + memory * std::min(std::log(mismatch), 4.0);
    const auto trimmed =
        std::min(between(decay.peaks, 0.0, end).size(), decay.peaks.size() - fewest_peaks);
    decay.peaks.erase(decay.peaks.begin(), decay.peaks.begin() + static_cast<long>(trimmed));
  }

  /// The time of the impact: the first peak above half the highest. A zero-phase filter passes a
  /// step at half its height at the instant that it happens.
  [[nodiscard]] double impact() const {
    const Peaks peaks = rough_;
    auto peak = highest(peaks);
    const double half = peak->height / 2.0;
    while (peak != peaks.begin() && peak[-1].height > half) --peak;
    return peak->time;
  }

  [[nodiscard]] Decay from(double start) const {
    const Peaks rough = between(rough_, start + margin_, length_ - margin_);
    if (rough.size() < fewest_peaks) throw too_few_cycles(rough.size(), clear_of_ends());
    const auto first = static_cast<std::size_t>(std::max(start, 0.0));
    std::vector<Peak> all = find_peaks(filtered_from(first));
    for (Peak& peak : all) peak.time += static_cast<double>(first);
    const Peaks peaks = between(all, start + margin_, length_ - margin_);
    if (peaks.size() < fewest_peaks) throw too_few_cycles(peaks.size(), clear_of_ends());

    // The quiet tail is left out of the estimate, as rounding there may have erased the noise.
    const auto loud =
        static_cast<std::size_t>(first_below(peaks, 0.01 * highest(peaks)->height) - peaks.begin());
    const auto enough = static_cast<std::size_t>(8.0 * margin_ / period_);
    Decay decay{.noise = estimate_noise(peaks.first(std::min(std::max(loud, enough), peaks.size())),
                                        filter_)};
    const double floor = std::max(noise_floor * decay.noise.deviation, 1e-9 * peaks[0].height);
    bool has_fallen = false;
    double top = 0.0;
    double least = 0.0;
    for (const Peak& peak : peaks) {
      if (peak.height < floor) break;
      if (has_fallen && peak.height > 1.2 * least + 2.0 * floor) {
        // The filter spreads the rise backward too.
        decay.peaks.resize(between(decay.peaks, 0.0, peak.time - 3.0 * margin_).size());
        decay.rises_again = true;
        break;
      }
      top = std::max(top, peak.height);
      least = has_fallen ? std::min(least, peak.height) : peak.height;
      has_fallen = has_fallen || peak.height < 0.8 * top;
      decay.peaks.push_back(peak);
    }
    if (decay.peaks.size() < fewest_peaks) {
      throw too_few_cycles(decay.peaks.size(), decay.rises_again
                                                   ? "before the amplitude rises again"
                                                   : "above the noise and " + clear_of_ends());
    }
    return decay;
  }

  /// The signal from sample `first` on, filtered. A filter rings at an abrupt end, so each end is
  /// first blended into the damped sine that fits it, and that is carried on beyond it.
  [[nodiscard]] std::vector<double> filtered_from(std::size_t first) const {
    const Samples values = Samples(signal_.values).subspan(first);
    const std::size_t fitted = std::min(static_cast<std::size_t>(2.0 * margin_), values.size());
    const DampedSine head = fit(first, fitted);
    DampedSine tail = fit(signal_.values.size() - fitted, fitted);
    tail.origin += static_cast<double>(values.size() - fitted);
    require_within_band(head);

    // The padding's own start has rung down by e^-14 when the record begins.
    const double memory = filter_.memory();
    const auto padding = static_cast<long>(14.0 * memory / (1.0 + head.exponent.real() * memory));
    const long count = std::ssize(values);
    const double blend = margin_ / 2.0;
    std::vector<double> padded;
    padded.reserve(values.size() + 2 * padding);
    for (long k = -padding; k < count + padding; ++k) {
      const auto inside = static_cast<double>(std::min(k, count - 1 - k));
      double value = inside >= 0.0 ? values[k] : 0.0;
      if (inside < blend) {
        const double share = 0.5 - 0.5 * std::cos(std::numbers::pi * std::max(inside, 0.0) / blend);
        value = std::lerp((2 * k < count ? head : tail)(static_cast<double>(k)), value, share);
      }
      padded.push_back(value - head.offset);
    }
    filter_.apply(padded);
    return {padded.begin() + padding, padded.end() - padding};
  }

  [[nodiscard]] DampedSine fit(std::size_t first, std::size_t count) const {
    const auto start = static_cast<double>(first);
    const auto span = static_cast<double>(count);
    const Peaks near = between(rough_, start + 0.25 * span, start + 0.75 * span);
    return fit_damped_sine(Samples(signal_.values).subspan(first, count),
                           near.size() > 1 ? mean_frequency(near) : two_pi / period_,
                           {filter_.low(), filter_.high(), fastest_decay / filter_.memory()});
  }

  void require_within_band(const DampedSine& sine) const {
    if (sine.exponent.imag() <= filter_.low() || sine.exponent.imag() >= filter_.high()) {
      throw signal_.error(
          fmt::format("No mode of \"{}\" rings between {:g} and {:g} Hz.", signal_.channel,
                      signal_.hertz(filter_.low()), signal_.hertz(filter_.high())),
          "Centre --band on the mode's frequency.");
    }
    if (-sine.exponent.real() >= fastest_decay / filter_.memory()) {
      throw signal_.error(
          "The filter rings for longer than the signal in its band does.",
          "Widen --band to six times zeta times the frequency or more, and centre it on the mode.");
    }
  }

  [[nodiscard]] std::string clear_of_ends() const {
    return fmt::format("clear of the filter's end effects, which last {:.3g} s",
                       margin_ * signal_.step);
  }

  [[nodiscard]] InputError too_few_cycles(std::size_t peaks, const std::string& where) const {
    return signal_.error(
        fmt::format("There are too few cycles: \"{}\" has {} {}, and {} are needed.",
                    signal_.channel, (std::max<std::size_t>(peaks, 1) - 1) / 2, where,
                    fewest_peaks / 2),
        "Give a longer record, or a wider --band that is centred on the mode.");
  }

  const Signal& signal_;
  const BandPass& filter_;
  double length_;
  std::vector<Peak> rough_;  ///< Of the whole record, filtered with no care for its ends.
  double period_ = 0.0;      ///< Near the highest of those.
  double margin_ = 0.0;      ///< What is left out at either end.
};

}  // namespace

Decay find_decay(const Signal& signal, const BandPass& filter) {
  return DecayFinder(signal, filter).find();
}

}  // namespace overtone::records
