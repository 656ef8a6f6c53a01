#pragma once

#include <complex>

#include "measure/records/peaks.hpp"

namespace overtone::records {

/// The motion height exp(exponent t + chirp t^2 / 2) around one instant. Times are in samples.
struct PeakFit {
  double time;
  double height;
  std::complex<double> exponent;  ///< Minus the rate of decay, and the frequency.
  std::complex<double> chirp;
  double reach;  ///< The deviation of the peaks' times, as they are weighted.
  /// The standard error of either part of `exponent`, for independent errors of 1 in the peaks.
  double sensitivity;
};

/// Fits parabolas to the logarithms and the phases of three or more peaks. They are read at the
/// instant where their slopes are as certain as a straight line's.
[[nodiscard]] PeakFit fit_peaks(Peaks peaks);

}  // namespace overtone::records
