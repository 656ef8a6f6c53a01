#pragma once

#include <array>
#include <complex>
#include <span>

namespace overtone::records {

/// A Butterworth band-pass of order 3 that runs forward and then backward, so it shifts no phase.
/// Time is in samples, and frequencies are in radians a sample.
class BandPass {
 public:
  /// 0 < low < high < pi. Half of an amplitude passes at either edge.
  BandPass(double low, double high);

  /// In place, as if zeros came before and after.
  void apply(std::span<double> values) const;

  /// The factor on the amplitude of exp(exponent k).
  [[nodiscard]] double gain(std::complex<double> exponent) const;

  /// The time in which its slowest ringing falls by a factor of e.
  [[nodiscard]] double memory() const;

  /// The width of the ideal band that passes as much white noise.
  [[nodiscard]] double noise_width() const;

  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }

 private:
  static constexpr int order = 3;

  /// gain (1 - z^-2) / ((1 - pole z^-1) (1 - partner z^-1)), whose coefficients are real.
  struct Section {
    double gain;
    std::complex<double> pole;
    std::complex<double> partner;
  };

  double low_;
  double high_;
  std::array<Section, order> sections_;
};

}  // namespace overtone::records
