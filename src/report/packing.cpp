#include "report/packing.hpp"

#include <cmath>
#include <string>

#include "report/rounding.hpp"

namespace overtone::report {

nlohmann::json packed(std::span<const double> values, int digits) {
  constexpr int bits = 6;
  double least = NAN;
  double greatest = NAN;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    least = std::fmin(least, value);
    greatest = std::fmax(greatest, value);
  }
  const double range = greatest - least;
  const auto steps = static_cast<double>((1L << bits * digits) - 1);
  std::string text;
  for (const double value : values) {
    const long code = range > 0.0 ? std::lround((value - least) / range * steps) : 0;
    for (int digit = digits - 1; digit >= 0; --digit)
      text += std::isfinite(value) ? static_cast<char>('?' + ((code >> bits * digit) & 63)) : '!';
  }
  // A prestress may put the values far from zero, so their place needs more digits than their size.
  return {rounded(least, 8), rounded(range, 6), digits, text};
}

}  // namespace overtone::report
