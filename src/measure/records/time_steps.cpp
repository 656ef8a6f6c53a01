#include "measure/records/time_steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace overtone::records {
namespace {

/// By least squares, which averages the rounding away.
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

/// The last digit of the largest time, as it was printed or stored in single precision.
double resolution(Samples times) {
  constexpr int most_digits = 13;
  int digits = 1;
  for (const double time : times) {
    while (time != 0.0 && digits < most_digits &&
           std::abs(std::remainder(time, last_digit(time, digits))) > 1e-14 * std::abs(time)) {
      ++digits;
    }
  }
  const double largest = std::max(std::abs(times.front()), std::abs(times.back()));
  return std::max(last_digit(largest, digits), largest * std::numeric_limits<float>::epsilon());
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
  // A lost sample moves some times by half a step or more, however they are rounded.
  if (departure < 1e-3 * line.step ||
      (departure < 0.4 * line.step && departure <= resolution(times))) {
    return {line.start * unit, line.step * unit};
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

}  // namespace overtone::records
