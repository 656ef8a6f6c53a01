#include "analysis/ranges.hpp"

#include <fmt/format.h>

#include <functional>

#include "analysis/tables/table.hpp"

namespace overtone::analysis {
namespace {

FrequencyRange read_either_unit(Parameters& parameters, int forced,
                                const std::function<Range(std::string_view)>& read) {
  const bool in_hertz = parameters.which({{"frequency_hz"}, {"omega"}}) == 0;
  const Range given = read(in_hertz ? "frequency_hz" : "omega");
  const double factor = (in_hertz ? radians_per_cycle : 1.0) / forced;
  Range omega{factor * given.from, factor * given.to, given.stops};
  for (double& stop : omega.stops) stop *= factor;
  return {given, omega, in_hertz, forced};
}

}  // namespace

std::vector<double> read_levels(Parameters& parameters, Bound bound) {
  std::vector<double> levels = parameters.numbers("levels", bound);
  if (levels.empty()) parameters.reject("levels", "is empty.", "Give at least one level.");
  return levels;
}

double Range::share(double value) const {
  return from == to ? 1.0 : std::clamp((value - from) / (to - from), 0.0, 1.0);
}

double Range::log_share(double value) const {
  return Range{std::log(from), std::log(to)}.share(std::log(value));
}

std::vector<double> Range::grid(double ratio) const {
  std::vector<double> given = stops;
  given.insert(given.end(), {from, to});
  std::ranges::sort(given);
  std::vector<double> levels = {given[0]};
  for (const double level : given) {
    const double last = levels.back();
    const int count = static_cast<int>(std::ceil(std::log(level / last) / std::log(ratio)));
    for (int i = 1; i < count; ++i)
      levels.push_back(last * std::pow(level / last, static_cast<double>(i) / count));
    if (level > last) levels.push_back(level);
  }
  return levels;
}

Range read_range(Parameters& parameters, std::string_view key, Bound bound) {
  const std::vector<double> ends = parameters.numbers(key, bound);
  if (ends.size() != 2) {
    parameters.reject(key, fmt::format("has {} values, but a range has two.", ends.size()),
                      "Give [from, to], and list values that must appear under stops.");
  }
  Range range{ends[0], ends[1]};
  if (!parameters.has("stops")) return range;
  const auto [low, high] = std::minmax(ends[0], ends[1]);
  for (const double stop : parameters.numbers("stops", bound)) {
    // A stop that was copied from a table of few digits may miss the end that it stands for.
    if (stop < low - 1e-6 * std::abs(low) || stop > high + 1e-6 * std::abs(high)) {
      parameters.reject(
          "stops", fmt::format("holds {}, outside {} = [{}, {}].", stop, key, ends[0], ends[1]),
          fmt::format("Give stops in the unit of {}, or widen the range.", key));
    }
    range.stops.push_back(stop);
  }
  if (range.stops.empty()) return range;
  const bool rises = range.from <= range.to;
  (rises ? range.from : range.to) = std::min(low, std::ranges::min(range.stops));
  (rises ? range.to : range.from) = std::max(high, std::ranges::max(range.stops));
  return range;
}

double FrequencyRange::as_given(double at_omega) const {
  if (at_omega == omega.from) return given.from;
  if (at_omega == omega.to) return given.to;
  const auto stop = std::ranges::find(omega.stops, at_omega);
  if (stop != omega.stops.end()) return given.stops[stop - omega.stops.begin()];
  return in_hertz ? to_hertz(forced * at_omega) : forced * at_omega;
}

double FrequencyRange::hertz(double at_omega) const {
  return in_hertz ? as_given(at_omega) : to_hertz(as_given(at_omega));
}

double FrequencyRange::radians(double at_omega) const {
  return in_hertz ? forced * at_omega : as_given(at_omega);
}

std::string FrequencyRange::place(double at_omega) const {
  return fmt::format("{:.7g} {}", as_given(at_omega), unit());
}

std::string FrequencyRange::describe() const {
  return fmt::format("from {:.7g} to {}", given.from, place(omega.to));
}

FrequencyRange read_frequency_range(Parameters& parameters, int forced) {
  return read_either_unit(parameters, forced,
                          [&](std::string_view key) { return read_range(parameters, key); });
}

FrequencyRange read_frequencies(Parameters& parameters, int forced) {
  return read_either_unit(parameters, forced, [&](std::string_view key) {
    const std::vector<double> values = parameters.numbers(key, Bound::positive);
    if (values.empty()) parameters.reject(key, "is empty.", "Give at least one frequency.");
    return Range{values.front(), values.back(), values};
  });
}

}  // namespace overtone::analysis
