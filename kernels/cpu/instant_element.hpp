#pragma once

#include <numeric>
#include <vector>

#include "kernels/cpu/fourier.hpp"
#include "kernels/law.hpp"

namespace overtone::kernels {

/// One period of an element without memory.
template <InstantLaw Law>
void run_instant_element(const Law& law, const Fourier& fourier, const ElementJob& job) {
  const int size = fourier.size();
  std::vector<double> gradient(size);
  for (int j = 0; j < fourier.samples(); ++j) {
    const double* basis = fourier.basis(j);
    const double* rate = fourier.rate(j);
    const double displacement = std::inner_product(basis, basis + size, job.motion, 0.0);
    const double unit_velocity = std::inner_product(rate, rate + size, job.motion, 0.0);
    const Dual<2> force = law.force(Dual<2>::input(job.rest[0] + displacement, 0),
                                    Dual<2>::input(job.omega * unit_velocity, 1));
    fourier.add_sample(j, force.value, job.force);
    if (job.jacobian == nullptr) continue;
    for (int c = 0; c < size; ++c) {
      gradient[c] = force.slope[0] * basis[c] + force.slope[1] * job.omega * rate[c];
    }
    fourier.add_gradient(j, gradient.data(), job.jacobian);
    fourier.add_sample(j, force.slope[1] * unit_velocity, job.by_omega);
  }
}

}  // namespace overtone::kernels
