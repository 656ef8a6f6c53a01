#include "measure/records/clipping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace overtone::records {
namespace {

/// The converter's step, or the last printed digit. Second differences come down to it even where
/// the signal moves fast.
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
    // As far from a rounded crest as that is long, a parabola has fallen by nine steps at most.
    const std::size_t reach = std::min((end - first + 1) / 2 + 1, values.size() - end);
    if (end - first >= 3 && depth(end - 1 + reach) > steep) return first;
    crests.push_back(first);
    flanks.push_back(std::max(depth(first - 1), depth(end)));
  }
  // With few samples in a cycle, crests of unlike shapes reach the limit, and few stop just short.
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

}  // namespace overtone::records
