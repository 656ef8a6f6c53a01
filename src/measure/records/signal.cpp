// The checks that samples must pass to be a Signal: even time steps, and no clipping.
#include "measure/records/signal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace overtone::records {
namespace {

/// Fits even steps to `times` by least squares, which averages their rounding away.
Clock straight_line(Samples times) {
  const auto count = static_cast<double>(times.size());
  const double middle = (count - 1.0) / 2.0;
  const double chord = (times.back() - times.front()) / (count - 1.0);
  double sum = 0.0;
  double moment = 0.0;
  for (std::size_t k = 0; k < times.size(); ++k) {
    const double departure = times[k] - times.front() - chord * static_cast<double>(k);
    sum += departure;
    moment += departure * (static_cast<double>(k) - middle);
  }
  const double tilt = 12.0 * moment / (count * (count * count - 1.0));
  return {times.front() + sum / count - tilt * middle, chord + tilt};
}

double last_digit(double value, int digits) {
  return std::pow(10.0, std::floor(std::log10(std::abs(value))) + 1.0 - digits);
}

/// How the times were printed or stored.
struct Rounding {
  double resolution;  ///< The last digit of the largest time, or that of single precision.
  bool is_short;      ///< They have no more digits than single precision gives.
};

Rounding rounding_of(Samples times) {
  constexpr int most_digits = 13;
  int digits = 1;
  bool is_single = true;
  for (const double time : times) {
    is_single = is_single && std::abs(time) < 1e38 && static_cast<float>(time) == time;
    while (time != 0.0 && digits < most_digits &&
           std::abs(std::remainder(time, last_digit(time, digits))) > 1e-14 * std::abs(time)) {
      ++digits;
    }
  }
  const double largest = std::max(std::abs(times.front()), std::abs(times.back()));
  return {std::max(last_digit(largest, digits), largest * std::numeric_limits<float>::epsilon()),
          is_single || digits <= std::numeric_limits<float>::max_digits10};
}

/// The resolution of the samples: the converter's step, or the last printed digit. It is the
/// smallest second difference, which shows it even where the signal moves fast.
double quantum(Samples values, double range) {
  double least = range;
  for (std::size_t k = 2; k < values.size(); ++k) {
    const double bend = std::abs(values[k] - 2.0 * values[k - 1] + values[k - 2]);
    if (bend > 1e-9 * range) least = std::min(least, bend);
  }
  return least;
}

/// The first sample at which `values` are cut off at `limit`. Rounding flattens a smooth crest too,
/// and a periodic signal repeats its crest exactly, so equal samples alone prove nothing.
std::optional<std::size_t> first_clipped(Samples values, double limit, double range) {
  const double step = quantum(values, range);
  const auto depth = [&](std::size_t k) { return std::abs(values[k] - limit); };
  const double steep = std::max(20.0 * step, 0.01 * range);
  std::vector<std::size_t> crests;
  std::vector<double> flanks;
  for (std::size_t first = 1; first < values.size(); ++first) {
    if (values[first] != limit || values[first - 1] == limit) continue;
    std::size_t end = first;
    while (end < values.size() && values[end] == limit) ++end;
    if (end == values.size()) break;
    // A crest that only rounding has flattened is a parabola. One length of the flat part from its
    // middle, it has fallen by nine steps at most, whereas a clipped one falls steeply.
    const std::size_t reach = std::min((end - first + 1) / 2 + 1, values.size() - end);
    if (end - first >= 3 && depth(end - 1 + reach) > steep) return first;
    crests.push_back(first);
    flanks.push_back(std::max(depth(first - 1), depth(end)));
  }
  // With few samples in a cycle there are no flat parts. Clipping then shows as many crests of
  // different shapes that reach the limit exactly, and few samples just short of it.
  const auto just_short = std::ranges::count_if(values, [&](double value) {
    return value != limit && std::abs(value - limit) < std::max(4.5 * step, 1e-5 * range);
  });
  if (std::ssize(crests) >= 4 * (1 + just_short) &&
      std::ranges::max(flanks) - std::ranges::min(flanks) > steep) {
    return crests.front();
  }
  return std::nullopt;
}

}  // namespace

Clock even_clock(Samples times, double unit, const std::string& source, std::size_t skipped) {
  const auto missing = std::ranges::find_if_not(times, [](double t) { return std::isfinite(t); });
  if (missing != times.end()) {
    throw InputError(source,
                     fmt::format("The time of sample {} is missing or not finite.",
                                 skipped + 1 + static_cast<std::size_t>(missing - times.begin())),
                     "Fill it in, or give the sampling rate with --rate.");
  }
  const Clock line = straight_line(times);
  double departure = 0.0;
  std::size_t worst = 1;
  const auto step_error = [&](std::size_t k) {
    return std::abs(times[k] - times[k - 1] - line.step);
  };
  for (std::size_t k = 0; k < times.size(); ++k) {
    departure =
        std::max(departure, std::abs(times[k] - line.start - line.step * static_cast<double>(k)));
    if (k > 0 && step_error(k) > step_error(worst)) worst = k;
  }
  if (departure < 1e-3 * line.step) return {line.start * unit, line.step * unit};
  const auto [resolution, is_short] = rounding_of(times);
  // Six digits or more, over the record. Late in a long one they may still be coarser than a step.
  const bool is_fine = is_short && resolution <= 1e-5 * (times.back() - times.front());
  // A lost sample moves some times by half a step or more, however they are rounded.
  if (departure <= resolution && (departure < 0.4 * line.step || is_fine))
    return {line.start * unit, line.step * unit};
  // Steps that were added up in single precision drift as the rounding grows. The first are true.
  if (is_fine && step_error(worst) <= std::min(2.0 * resolution, 0.4 * line.step)) {
    constexpr std::size_t first_steps = 64;
    const Clock early = straight_line(times.first(std::min(times.size(), first_steps)));
    return {early.start * unit, early.step * unit};
  }
  throw InputError(
      source,
      fmt::format("The time steps are uneven: sample {}, at {:g} s, comes {:g} s after the one "
                  "before, but the mean step is {:g} s.",
                  skipped + worst + 1, times[worst] * unit,
                  (times[worst] - times[worst - 1]) * unit, line.step * unit),
      "Resample the record, or choose an even part with --from and --to. If only the time stamps "
      "are coarse, give the sampling rate with --rate.");
}

void refuse_clipping(const Signal& signal) {
  const auto [least, greatest] = std::ranges::minmax(signal.values);
  for (const double limit : {greatest, least}) {
    const auto first = first_clipped(signal.values, limit, greatest - least);
    if (!first) continue;
    const auto last = std::find(signal.values.rbegin(), signal.values.rend(), limit);
    throw signal.error(
        fmt::format("The signal \"{}\" is clipped at {:g}, from {:g} to {:g} s.", signal.channel,
                    limit, signal.time(static_cast<double>(*first)),
                    signal.time(static_cast<double>(signal.values.rend() - last - 1))),
        "Record it with a wider input range, or leave that part out with --from or --to.");
  }
}

// Even a steady sine has only as many samples in its top 1% of the range as in the next 3%, and a
// decay has fewer.
std::optional<double> find_noisy_clipping(Samples decay) {
  const auto [least, greatest] = std::ranges::minmax(decay);
  for (const double limit : {greatest, least}) {
    const auto within = [&, range = greatest - least](double part) {
      return std::ranges::count_if(
          decay, [&](double value) { return std::abs(value - limit) <= part * range; });
    };
    if (within(0.01) > 5 + 3 * (within(0.04) - within(0.01)) / 2) return limit;
  }
  return std::nullopt;
}

}  // namespace overtone::records
