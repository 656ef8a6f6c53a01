// One period of Iwan's model with all its sliders, in closed form.
#include "kernels/cpu/run_period.hpp"

namespace overtone::kernels {
namespace {

/// An object holds only work space.
class MasingElement {
 public:
  bool run(const ContinuousIwan4& law, const SliderTable&, const Fourier& fourier,
           const ElementJob& job) {
    const int samples = fourier.samples();
    const long padded = fourier.padded();
    motion_.resize(fourier.padded_samples());
    forces_.resize(fourier.padded_samples());
    reversals_.resize(samples);
    if (job.jacobian != nullptr) gradients_.resize(samples * padded);
    fourier.to_samples(job.motion, 1, motion_.data());
    const double mean = fourier.mean()[0] * job.motion[0];
    const int farthest =
        ContinuousIwan4::find_reversals(motion_.data(), samples, mean, reversals_.data());

    for (int step = 0; step < samples; ++step) {
      const int j = (farthest + step) % samples;
      const int from = reversals_[j];
      const Dual<1> change = step == 0 ? law.first_loading(motion_[j] - mean)
                                       : law.after_reversal(motion_[j] - motion_[from]);
      forces_[j] = (step == 0 ? 0.0 : forces_[from]) + change.value;
      if (job.jacobian == nullptr) continue;
      double* gradient = &gradients_[j * padded];
      std::fill_n(gradient, padded, 0.0);
      if (step > 0) add_row(gradient, 1.0, &gradients_[from * padded], fourier.padded());
      add_row(gradient, change.slope[0], fourier.basis(j), fourier.padded());
      add_row(gradient, -change.slope[0], step == 0 ? fourier.mean() : fourier.basis(from),
              fourier.padded());
    }
    fourier.from_samples(forces_.data(), 1, job.force);
    if (job.jacobian != nullptr) fourier.from_gradients(gradients_.data(), job.jacobian);
    return true;
  }

 private:
  Aligned<double> motion_, forces_;
  std::vector<int> reversals_;
  Aligned<double> gradients_;  ///< [sample][coefficient]
};

}  // namespace

bool run_period(const ContinuousIwan4& law, const SliderTable& sliders, const Fourier& fourier,
                const ElementJob& job) {
  return run_as<MasingElement>(law, sliders, fourier, job);
}

}  // namespace overtone::kernels
