#include "measure/records/fundamental.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <unsupported/Eigen/FFT>

namespace overtone::records {

double guess_fundamental(Samples values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::reduce(values.begin(), values.end()) / count;
  std::vector<double> windowed(std::bit_ceil(4 * values.size()));
  for (std::size_t k = 0; k < values.size(); ++k) {
    windowed[k] = (values[k] - mean) * (1.0 - std::cos(two_pi * static_cast<double>(k) / count));
  }
  std::vector<std::complex<double>> spectrum;
  Eigen::FFT<double>({}, Eigen::FFT<double>::HalfSpectrum).fwd(spectrum, windowed);
  std::vector<double> sizes(spectrum.size());
  std::ranges::transform(spectrum, sizes.begin(), [](auto line) { return std::abs(line); });

  const auto bins_per_cycle =
      static_cast<long>(std::ceil(static_cast<double>(windowed.size()) / count));
  const auto strongest = [&](long first, long end) {
    return std::max_element(sizes.begin() + first, sizes.begin() + end) - sizes.begin();
  };
  const long top = strongest(1, std::ssize(sizes));
  auto bin = static_cast<double>(top);
  // At a superharmonic resonance, the strongest line may be a multiple of the fundamental.
  constexpr int highest_multiple = 9;
  for (int multiple = 2; multiple <= highest_multiple; ++multiple) {
    const long line = std::lround(static_cast<double>(top) / multiple);
    if (line < 2 * bins_per_cycle) break;
    const long near = strongest(line - bins_per_cycle, line + bins_per_cycle + 1);
    if (2 * std::abs(near - line) < bins_per_cycle && sizes[near] > 0.1 * sizes[top]) {
      bin = static_cast<double>(top) / multiple;
    }
  }
  return two_pi * bin / static_cast<double>(windowed.size());
}

}  // namespace overtone::records
