#include "measure/records/damped_sine.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace overtone::records {

DampedSine fit_damped_sine(Samples values, double frequency, SineLimits limits) {
  using Complex = std::complex<double>;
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

}  // namespace overtone::records
