// One period of an element of the Mindlin-Iwan fit, asperity by asperity.
#include "kernels/cpu/ring_gradients.hpp"
#include "kernels/cpu/run_period.hpp"
#include "kernels/cpu/sampled_motion.hpp"

namespace overtone::kernels {
namespace {

/// The period is swept twice, and the second sweep is transformed. An object holds only work space.
/// `Number` is that of the rings' gradients, or void if no Jacobian is wanted.
template <class Number>
class RingElement {
 public:
  bool run(const MindlinIwan& law, const SliderTable& table, const Fourier& fourier,
           const ElementJob& job) {
    motion_.sample<true>(fourier, job, histories_);
    std::ranges::fill(histories_, 0.0);
    rings_.describe(law);
    if (linearised) gradients_.assign(pattern.count() * block_of_samples(fourier), 0.0);

    const double deepest = motion_.normal[motion_.deepest];
    bool is_loaded = false;
    for (std::size_t i = 0; i < table.weights.size(); ++i) {
      if (!RoughContact::touches(table.positions[i], deepest) || table.weights[i] == 0.0) continue;
      is_loaded = true;
      press(law.contact,
            law.contact.start(table.positions[i], table.weights[i], Dual<1>::input(deepest, 0)),
            fourier);
      sweep(fourier);
    }
    if (!is_loaded) return false;
    fourier.from_samples(histories_.data(), pattern.size, job.force);
    for (long block = 0; linearised && block < pattern.count(); ++block) {
      fourier.from_gradients(&gradients_[block * block_of_samples(fourier)],
                             job.jacobian + block * fourier.size() * fourier.padded());
    }
    return true;
  }

 private:
  static constexpr bool linearised = !std::is_void_v<Number>;
  static constexpr int axes = RoughContact::axes;
  static constexpr BlockPattern pattern{axes + 1};

  using Gradients = RingGradients<std::conditional_t<linearised, Number, double>>;
  /// The inputs of a step: the normal displacement, the deepest, the one before, and the increment.
  using Real = std::conditional_t<linearised, Dual<4>, double>;
  enum Input { by_normal, by_deepest, by_normal_before, by_increment };

  static long block_of_samples(const Fourier& fourier) {
    return long{fourier.samples()} * fourier.padded();
  }
  double* gradient(const Fourier& fourier, int force, int displacement, long j) {
    return &gradients_[pattern.index(force, displacement) * block_of_samples(fourier) +
                       j * fourier.padded()];
  }

  /// Finds one asperity's grips, and adds its normal force.
  void press(const RoughContact& contact, const Slider<Dual<1>>& slider, const Fourier& fourier) {
    grips_.resize(fourier.samples());
    for (int j = 0; j < fourier.samples(); ++j) {
      grips_[j] = grip_with_slopes(contact, slider, motion_.normal[j]);
      const Dual<2>& force = grips_[j].normal_force;
      histories_[axes * fourier.padded_samples() + j] += force.value;
      if (!linearised) continue;
      double* row = gradient(fourier, axes, axes, j);
      add_row(row, force.slope[0], fourier.basis(j), fourier.padded());
      add_row(row, force.slope[1], fourier.basis(motion_.deepest), fourier.padded());
    }
  }

  /// A number of a grip, as an input of a step. `normal` says at which instant it was found.
  static Real input(const Dual<2>& number, [[maybe_unused]] Input normal) {
    Real result = number.value;
    if constexpr (linearised) {
      result.slope[normal] = number.slope[0];
      result.slope[by_deepest] = number.slope[1];
    }
    return result;
  }

  /// Adds the tangential forces of the asperity whose grips have been found.
  void sweep(const Fourier& fourier) {
    const int samples = fourier.samples();
    const long stride = rings_.padded() + row_padding;
    forces_.assign(2L * axes * stride + row_padding, 0.0);
    double* before = &forces_[row_padding];
    double* after = before + axes * stride;
    for (int axis = 0; linearised && axis < axes; ++axis)
      carried_[axis].begin(rings_, fourier.padded() / row_padding);

    Dual<2> stiffness_before = 0.0;
    for (int step = 0; step < 2 * samples; ++step) {
      const int j = step < samples ? step : step - samples;
      const Grip<Dual<2>>& grip = grips_[j];
      const Dual<2> previous = std::exchange(stiffness_before, grip.stiffness);
      if (grip.stiffness.value == 0.0) {
        if (previous.value == 0.0) continue;
        std::ranges::fill(forces_, 0.0);
        for (int axis = 0; linearised && axis < axes; ++axis) carried_[axis].clear();
        continue;
      }
      Real unit = 1.0;
      const RingDrive<Real> per_increment = drive_rings<Real>(
          input(previous, by_normal_before),
          {0.0, input(grip.stiffness, by_normal), input(grip.limit, by_normal)}, unit);
      rings_.locate(value_of(per_increment.growth));
      for (int axis = 0; axis < axes; ++axis) {
        Real increment = step == 0 ? motion_.first_increments[axis] : motion_.increments[axis][j];
        if constexpr (linearised) increment.slope[by_increment] = 1.0;
        const RingDrive<Real> drive{per_increment.growth, per_increment.push * increment,
                                    per_increment.limit};
        const double force =
            advance(fourier, axis, step, before + axis * stride, after + axis * stride, drive);
        if (step >= samples) histories_[axis * fourier.padded_samples() + j] += force;
      }
      std::swap(before, after);
    }
  }

  double advance(const Fourier&, int, int, const double* before, double* after,
                 const RingDrive<double>& drive) {
    return rings_.step(before, after, drive, [](long, int, const RingStep&) {});
  }

  double advance(const Fourier& fourier, int axis, int step, const double* before, double* after,
                 const RingDrive<Dual<4>>& drive) {
    Gradients& carried = carried_[axis];
    const double force = rings_.step(before, after, value_of(drive), carried.recorder());
    const int samples = fourier.samples();
    const int j = step < samples ? step : step - samples;
    const double* now = fourier.basis(j);
    const double* earlier = fourier.basis(j == 0 ? samples - 1 : j - 1);
    const double* deepest = fourier.basis(motion_.deepest);
    const double from_earlier = step == 0 ? 0.0 : 1.0;  // The first step comes from rest.
    for (int first = 0; first < fourier.padded(); first += row_padding) {
      const auto spread = [&](const Dual<4>& number) {
        typename Gradients::Tile tile;
        for_each_index(row_padding, [&](int i) {
          const int c = first + i;
          tile[i] = static_cast<Number>(number.slope[by_increment] *
                                        (now[c] - from_earlier * earlier[c]));
          tile[row_padding + i] = static_cast<Number>(number.slope[by_normal] * now[c] +
                                                      number.slope[by_deepest] * deepest[c] +
                                                      number.slope[by_normal_before] * earlier[c]);
        });
        return tile;
      };
      const auto sum =
          carried.advance(rings_, first / row_padding,
                          {spread(drive.growth), spread(drive.push), spread(drive.limit)});
      if (step < samples) continue;
      double* own = gradient(fourier, axis, axis, j) + first;
      double* normal = gradient(fourier, axis, axes, j) + first;
      for_each_index(row_padding, [&](int i) {
        own[i] += sum[i];
        normal[i] += sum[row_padding + i];
      });
    }
    carried.end_step();
    return force;
  }

  Aligned<double> histories_;  ///< Of the motion, and later of the forces.
  SampledMotion<axes> motion_;
  Rings rings_;
  std::vector<Grip<Dual<2>>> grips_;  ///< Of one asperity, at each sample.
  Aligned<double> forces_;            ///< Of its rings along each axis, before and after a step.
  Gradients carried_[axes];
  Aligned<double> gradients_;  ///< [block][sample][coefficient], summed over the asperities.
};

}  // namespace

bool run_period(const MindlinIwan& law, const SliderTable& sliders, const Fourier& fourier,
                const ElementJob& job) {
  if (job.jacobian == nullptr) return run_as<RingElement<void>>(law, sliders, fourier, job);
  if (job.may_round) return run_as<RingElement<float>>(law, sliders, fourier, job);
  return run_as<RingElement<double>>(law, sliders, fourier, job);
}

}  // namespace overtone::kernels
