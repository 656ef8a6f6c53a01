#include "measure/records/peak_fit.hpp"

#include <cmath>

namespace overtone::records {

PeakFit fit_peaks(Peaks peaks) {
  using Complex = std::complex<double>;
  // Noise disturbs a logarithm and a phase in inverse proportion to the height.
  const auto sum = [&](const auto& term) {
    decltype(term(peaks[0])) total{};
    for (const Peak& peak : peaks) total += std::pow(peak.height / peaks[0].height, 2) * term(peak);
    return total;
  };
  const auto logarithm = [&](const Peak& peak) {
    return Complex(std::log(peak.height / peaks[0].height),
                   std::numbers::pi * static_cast<double>(&peak - peaks.data()));
  };

  // 1, `line` and `parabola` are orthogonal under the weights.
  const double weight = sum([](const Peak&) { return 1.0; });
  const double centre = sum([](const Peak& peak) { return peak.time; }) / weight;
  const auto line = [&](const Peak& peak) { return peak.time - centre; };
  const double spread = sum([&](const Peak& peak) { return line(peak) * line(peak); });
  const double skew =
      sum([&](const Peak& peak) { return line(peak) * line(peak) * line(peak); }) / spread;
  const auto parabola = [&](const Peak& peak) {
    return line(peak) * (line(peak) - skew) - spread / weight;
  };

  const Complex mean = sum(logarithm) / weight;
  const Complex slope =
      sum([&](const Peak& peak) { return line(peak) * logarithm(peak); }) / spread;
  const Complex bend = sum([&](const Peak& peak) { return parabola(peak) * logarithm(peak); }) /
                       sum([&](const Peak& peak) { return parabola(peak) * parabola(peak); });
  const Peak vertex{.time = centre + skew / 2.0};
  return {.time = vertex.time,
          .height = peaks[0].height *
                    std::exp((mean + slope * line(vertex) + bend * parabola(vertex)).real()),
          .exponent = slope,
          .chirp = 2.0 * bend,
          .reach = std::sqrt(spread / weight),
          .sensitivity = 1.0 / (peaks[0].height * std::sqrt(spread))};
}

}  // namespace overtone::records
