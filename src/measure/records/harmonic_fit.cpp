#include "measure/records/harmonic_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace overtone::records {
namespace {

using Complex = std::complex<double>;
using Coefficients = std::vector<Complex>;

double centred_time(std::size_t sample, std::size_t count) {
  return static_cast<double>(sample) - static_cast<double>(count - 1) / 2.0;
}

double value_at(std::span<const Complex> coefficients, double angle) {
  const Complex turn = std::polar(1.0, -angle);
  Complex sum;
  for (std::size_t order = coefficients.size(); order-- > 0;)
    sum = sum * turn + coefficients[order];
  return sum.real();
}

/// Takes the harmonics out of `values`, and returns them.
Coefficients remove_harmonics(std::vector<double>& values, double frequency, int harmonics) {
  const std::size_t count = values.size();
  // A large offset would leave its rounding in the small harmonics.
  const double offset = values[0];
  Coefficients sums(harmonics + 1);
  for (std::size_t k = 0; k < count; ++k) {
    const Complex turn = std::polar(1.0, frequency * centred_time(k, count));
    Complex term = values[k] - offset;
    for (Complex& sum : sums) {
      sum += term;
      term *= turn;
    }
  }
  // In the basis exp(i n w t), n = -H..H, the normal matrix is real: Dirichlet's kernel.
  const int size = 2 * harmonics + 1;
  Eigen::MatrixXd normal(size, size);
  Eigen::VectorXd right(size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double half = (i - j) * frequency / 2.0;
      const auto length = static_cast<double>(count);
      normal(i, j) = i == j ? length : std::sin(length * half) / std::sin(half);
    }
    // Cosine parts are even in n and sine parts odd, so one real solution holds both.
    const Complex sum = sums[std::abs(i - harmonics)];
    right[i] = sum.real() + (i < harmonics ? -sum.imag() : sum.imag());
  }
  const Eigen::VectorXd solution = normal.ldlt().solve(right);
  Coefficients coefficients{solution[harmonics] + offset};
  for (int order = 1; order <= harmonics; ++order) {
    const double above = solution[harmonics + order];
    const double below = solution[harmonics - order];
    coefficients.emplace_back(above + below, above - below);
  }
  for (std::size_t k = 0; k < count; ++k) {
    values[k] -= value_at(coefficients, frequency * centred_time(k, count));
  }
  return coefficients;
}

double dot(const std::vector<double>& one, const std::vector<double>& other) {
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

}  // namespace

int highest_harmonic(double frequency) {
  return static_cast<int>(std::min((two_pi / frequency - 1.0) / 2.0 + 1e-6, 1e6));
}

HarmonicFit fit_harmonics(Samples values, double frequency, int harmonics) {
  std::vector<double> rest(values.begin(), values.end());
  HarmonicFit fit{.coefficients = remove_harmonics(rest, frequency, harmonics)};
  fit.freedom = std::max(1.0, static_cast<double>(values.size()) - 2.0 * harmonics - 1.0);
  fit.variance = dot(rest, rest) / fit.freedom;
  return fit;
}

double refine_frequency(Samples values, double guess, int harmonics) {
  constexpr int most_iterations = 20;
  const std::size_t count = values.size();
  const double quarter_cycle = two_pi / 4.0 / static_cast<double>(count);
  double frequency = guess;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    // Gauss-Newton, on the part of d(fit)/d(frequency) that the harmonics cannot absorb.
    std::vector<double> rest(values.begin(), values.end());
    Coefficients rate = remove_harmonics(rest, frequency, harmonics);
    for (int order = 0; order <= harmonics; ++order) rate[order] *= Complex(0.0, -order);
    std::vector<double> slope(count);
    for (std::size_t k = 0; k < count; ++k) {
      slope[k] = centred_time(k, count) * value_at(rate, frequency * centred_time(k, count));
    }
    remove_harmonics(slope, frequency, harmonics);
    const double change = dot(rest, slope) / dot(slope, slope);
    if (!std::isfinite(change)) break;
    frequency = std::clamp(frequency + change, guess - quarter_cycle, guess + quarter_cycle);
    if (std::abs(change) < 1e-7 * quarter_cycle) break;
  }
  return frequency;
}

double peak_of(std::span<const Complex> coefficients) {
  // Between so many instants, a crest is missed by less than 1e-6 of its height.
  const auto instants = 2560 * static_cast<int>(coefficients.size() - 1);
  Coefficients varying(coefficients.begin(), coefficients.end());
  varying[0] = 0.0;
  double peak = 0.0;
  for (int k = 0; k < instants; ++k) {
    peak = std::max(peak, std::abs(value_at(varying, two_pi * k / instants)));
  }
  return peak;
}

}  // namespace overtone::records
