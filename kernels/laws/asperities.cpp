#include "kernels/laws/asperities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace overtone::kernels {
namespace {

constexpr int most_gaps = 100'000;

/// A probability density of gap / max_gap, to any scale.
using Density = std::function<double(double)>;

Density normal_density(Parameters& asperities) {
  const double mean = asperities.number("mean", Bound::finite);
  const double deviation = asperities.number("deviation", Bound::positive);
  return [=](double fraction) {
    const double score = (fraction - mean) / deviation;
    return std::exp(-0.5 * score * score);
  };
}

std::vector<double> read_partner(Parameters& asperities, std::string_view key,
                                 std::string_view other, std::size_t count) {
  std::vector<double> values = asperities.numbers(key, Bound::not_negative);
  if (values.size() != count) {
    asperities.reject(key,
                      fmt::format("has {} values, but {} has {}.", values.size(), other, count),
                      "Give two columns of the same table.");
  }
  return values;
}

Density tabulated_density(Parameters& asperities) {
  const std::vector<double> at = asperities.numbers("fractions", Bound::not_negative);
  if (at.size() < 2 || at.back() > 1.0 + 1e-9 ||
      std::ranges::adjacent_find(at, std::greater_equal()) != at.end()) {
    asperities.reject("fractions", "must rise strictly, from 0 or more to at most 1.",
                      "Give two or more gaps, each divided by max_gap.");
  }
  const std::vector<double> height =
      read_partner(asperities, "probability", "fractions", at.size());
  return [=](double fraction) {
    if (fraction < at.front() - 1e-9 || fraction > at.back() + 1e-9) return 0.0;
    const auto above = std::upper_bound(at.begin() + 1, at.end() - 1, fraction) - at.begin();
    const double part = (fraction - at[above - 1]) / (at[above] - at[above - 1]);
    return std::lerp(height[above - 1], height[above], std::clamp(part, 0.0, 1.0));
  };
}

SliderTable trapezoid_rule(Parameters& asperities, const Density& density) {
  const double max_gap = asperities.number("max_gap", Bound::positive);
  const int count = asperities.has("count") ? asperities.integer("count", 2, most_gaps) : 101;
  SliderTable table;
  for (int i = 0; i < count; ++i) {
    const double fraction = static_cast<double>(i) / (count - 1);
    table.positions.push_back(fraction * max_gap);
    table.weights.push_back((i == 0 || i == count - 1 ? 0.5 : 1.0) * density(fraction));
  }
  return table;
}

SliderTable read_shape(Parameters& asperities) {
  asperities.expect({"density", "max_gap", "count", "mean", "deviation", "fractions", "probability",
                     "gaps", "weights"});
  switch (asperities.which(
      {{"mean", "deviation"}, {"fractions", "probability"}, {"gaps", "weights"}})) {
    case 0:
      return trapezoid_rule(asperities, normal_density(asperities));
    case 1:
      return trapezoid_rule(asperities, tabulated_density(asperities));
    default:
      const std::vector<double> gaps = asperities.numbers("gaps", Bound::finite);
      return {gaps, read_partner(asperities, "weights", "gaps", gaps.size())};
  }
}

}  // namespace

SliderTable read_asperities(Parameters& asperities) {
  SliderTable table = read_shape(asperities);
  const double sum = std::reduce(table.weights.begin(), table.weights.end());
  if (!(sum > 0.0)) {
    asperities.reject("", "gives no weight to any gap.",
                      "Check the distribution; mean and deviation are fractions of max_gap.");
  }
  const double density = asperities.number("density", Bound::positive);
  for (double& weight : table.weights) weight *= density / sum;
  return table;
}

}  // namespace overtone::kernels
