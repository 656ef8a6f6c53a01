#pragma once

#include <cufft.h>

#include "kernels/cuda/views.cuh"

// Between coefficients, stored [coefficient][row], and cuFFT's half spectra, stored [row][bin].
namespace overtone::kernels::cuda {

/// Writes every bin, since the inverse transform overwrites them. A second set is the velocity's.
__global__ void spread_coefficients(Period period, long rows, int sets, const double* coefficients,
                                    cufftDoubleComplex* spectra) {
  for_each_index(sets * rows * period.bins, [&](long i) {
    const auto bin = static_cast<int>(i % period.bins);
    const long row = i / period.bins % rows;
    const long cosine = period.cosine_of[bin];
    cufftDoubleComplex value{0.0, 0.0};
    if (cosine >= 0) value.x = coefficients[cosine * rows + row];
    // The conjugate bin holds the other half.
    if (cosine >= 0 && bin > 0)
      value = {0.5 * value.x, -0.5 * coefficients[(cosine + 1) * rows + row]};
    spectra[i] = i < rows * period.bins ? value : cufftDoubleComplex{-bin * value.y, bin * value.x};
  });
}

__device__ inline double coefficient_of(const Period& period, const cufftDoubleComplex* spectrum,
                                        long c) {
  const Wave wave = period.waves[c];
  const cufftDoubleComplex value = spectrum[wave.order];
  return (wave.is_sine ? -value.y : value.x) * (wave.order == 0 ? 1.0 : 2.0) / period.samples;
}

__global__ void gather_coefficients(Period period, long rows, const cufftDoubleComplex* spectra,
                                    double* coefficients) {
  for_each_index(rows * period.coefficients, [&](long i) {
    coefficients[i] = coefficient_of(period, spectra + i % rows * period.bins, i / rows);
  });
}

}  // namespace overtone::kernels::cuda
