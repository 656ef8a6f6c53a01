#pragma once

#include <complex>

#include "measure/records/signal.hpp"

namespace overtone::records {

/// offset + Re(amplitude exp(exponent (k - origin))) at sample k.
struct DampedSine {
  double offset = 0.0;
  std::complex<double> amplitude;
  std::complex<double> exponent;
  double origin = 0.0;

  [[nodiscard]] double operator()(double k) const {
    return offset + (amplitude * std::exp(exponent * (k - origin))).real();
  }
};

/// What a fit may give, in radians and nepers a sample.
struct SineLimits {
  double low;
  double high;
  double fastest_decay;
};

/// Least squares under a Hann window, which keeps other modes out. `frequency` is a first guess.
[[nodiscard]] DampedSine fit_damped_sine(Samples values, double frequency, SineLimits limits);

}  // namespace overtone::records
