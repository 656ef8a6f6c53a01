#include "kernels/cpu/run_period.hpp"
#include "kernels/cpu/slider_element.hpp"

namespace overtone::kernels {

bool run_period(const DryFriction<1>& law, const SliderTable& sliders, const Fourier& fourier,
                const ElementJob& job) {
  return run_as<SliderElement<DryFriction<1>>>(law, sliders, fourier, job);
}

bool run_period(const DryFriction<2>& law, const SliderTable& sliders, const Fourier& fourier,
                const ElementJob& job) {
  return run_as<SliderElement<DryFriction<2>>>(law, sliders, fourier, job);
}

}  // namespace overtone::kernels
