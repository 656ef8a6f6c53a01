#pragma once

#include <algorithm>
#include <array>
#include <type_traits>
#include <vector>

#include "kernels/cpu/fourier.hpp"
#include "kernels/cpu/slider_jacobian.hpp"
#include "kernels/law.hpp"

namespace overtone::kernels {

/// One period of an element of sliders, vectorised across them. The period is swept twice, and the
/// second sweep is transformed. An object holds only work space: keep one for each thread.
template <SliderLaw Law, bool linearised>
class SliderElement {
 public:
  /// Returns false if no slider touches, in which case the outputs stay zero.
  bool run(const Law& law, const SliderTable& table, const Fourier& fourier,
           const ElementJob& job) {
    sample_motion(fourier, job);
    start_sliders(law, table);
    if (sliders_.empty()) return false;

    const int samples = fourier.samples();
    grips_.resize(Law::has_normal ? samples : 1);
    for (auto& force : forces_) force.assign(samples, {});
    if constexpr (linearised) {
      if constexpr (Law::has_normal) normal_slopes_.assign(samples, {});
      for (int axis = 0; axis < axes; ++axis) {
        jacobians_[axis].begin_element(fourier, grips_.data(), increments_[axis].data());
      }
    }
    for (std::size_t first = 0; first < sliders_.size(); first += lane_count) {
      grip_batch(law, &sliders_[first]);
      slide_batch(samples);
    }
    for (int row = 0; row < size; ++row) {
      for (int j = 0; j < samples; ++j) {
        fourier.add_sample(j, forces_[row][j].sum(), job.force + row * fourier.padded());
      }
    }
    if constexpr (linearised) finish_jacobian(fourier, job.jacobian);
    return true;
  }

 private:
  static constexpr int axes = Law::axes;
  static constexpr int size = local_size<Law>();
  static constexpr int by_normal = 0;
  static constexpr int by_deepest = 1;
  using Real = std::conditional_t<linearised, Dual<2>, double>;

  static Real input(double value, [[maybe_unused]] int index) {
    if constexpr (linearised) {
      return Real::input(value, index);
    } else {
      return value;
    }
  }

  void sample_motion(const Fourier& fourier, const ElementJob& job) {
    const int samples = fourier.samples();
    normal_.resize(samples);
    for (int axis = 0; axis < axes; ++axis) {
      const double* motion = job.motion + axis * fourier.padded();
      std::vector<double>& history = normal_;
      fourier.to_samples(motion, history.data());
      std::vector<double>& increments = increments_[axis];
      increments.resize(2 * static_cast<std::size_t>(samples));
      for (int j = 1; j < samples; ++j) {
        increments[j] = increments[samples + j] = history[j] - history[j - 1];
      }
      increments[0] = history[0] - (Law::has_normal ? 0.0 : fourier.mean()[0] * motion[0]);
      increments[samples] = history[0] - history[samples - 1];
    }
    if constexpr (Law::has_normal) {
      fourier.to_samples(job.motion + axes * fourier.padded(), normal_.data());
      for (double& sample : normal_) sample += job.rest[axes];
      deepest_ = static_cast<int>(std::ranges::max_element(normal_) - normal_.begin());
    }
  }

  /// Keeps the sliders that carry force, and fills the last batch with some that carry none.
  void start_sliders(const Law& law, const SliderTable& table) {
    const Real deepest = input(normal_[deepest_], by_deepest);
    sliders_.clear();
    for (std::size_t i = 0; i < table.weights.size(); ++i) {
      const Slider<Real> slider = law.start(table.positions[i], table.weights[i], deepest);
      if (value_of(slider.scale) != 0.0) sliders_.push_back(slider);
    }
    while (sliders_.size() % lane_count != 0) sliders_.push_back({0.0, 0.0});
  }

  void grip_batch(const Law law, const Slider<Real>* batch) {
    Lanes position, scale, position_slope, scale_slope;
    for (int i = 0; i < lane_count; ++i) {
      position[i] = value_of(batch[i].position);
      scale[i] = value_of(batch[i].scale);
      if constexpr (linearised) {
        position_slope[i] = batch[i].position.slope[by_deepest];
        scale_slope[i] = batch[i].scale.slope[by_deepest];
      }
    }
    for (std::size_t j = 0; j < grips_.size(); ++j) {
      GripLanes& out = grips_[j];
      Lanes& normal_force = forces_[size - 1][j];
      NormalSlopes* slopes = linearised && Law::has_normal ? &normal_slopes_[j] : nullptr;
      const double normal = normal_[j];
      for_each_lane([&](int i) {
        Slider<Real> slider{position[i], scale[i]};
        if constexpr (linearised) {
          slider.position.slope[by_deepest] = position_slope[i];
          slider.scale.slope[by_deepest] = scale_slope[i];
        }
        Grip<Real> grip = law.grip(slider, input(normal, by_normal));
        out.stiffness[i] = value_of(grip.stiffness);
        out.limit[i] = value_of(grip.limit);
        if constexpr (Law::has_normal) normal_force[i] += value_of(grip.normal_force);
        if constexpr (Law::has_normal && linearised) {
          out.stiffness_by_normal[i] = grip.stiffness.slope[by_normal];
          out.stiffness_by_deepest[i] = grip.stiffness.slope[by_deepest];
          out.limit_by_normal[i] = grip.limit.slope[by_normal];
          out.limit_by_deepest[i] = grip.limit.slope[by_deepest];
          slopes->by_normal[i] += grip.normal_force.slope[by_normal];
          slopes->by_deepest[i] += grip.normal_force.slope[by_deepest];
        }
      });
    }
  }

  void slide_batch(int samples) {
    Lanes force[axes];
    Lanes slip[2][axes];  // At even and odd steps.
    if constexpr (linearised) {
      for (auto& jacobian : jacobians_) jacobian.begin_batch();
    }
    for (int sweep = 0; sweep < 2; ++sweep) {
      for (int j = 0; j < samples; ++j) {
        const int step = sweep * samples + j;
        const GripLanes& grip = grips_[Law::has_normal ? j : 0];
#pragma GCC unroll 2
        for (int axis = 0; axis < axes; ++axis) {
          const double increment = increments_[axis][step];
          Lanes& now = slip[step % 2][axis];
          for_each_lane([&](int i) {
            auto moved = slide(force[axis][i], grip.stiffness[i], grip.limit[i], increment);
            force[axis][i] = moved.force;
            if constexpr (linearised) now[i] = moved.slip;
          });
          if constexpr (linearised) jacobians_[axis].record(step, now, slip[1 - step % 2][axis]);
          if (sweep == 0) continue;
          Lanes& total = forces_[axis][j];
          for_each_lane([&](int i) { total[i] += force[axis][i]; });
        }
      }
    }
  }

  void finish_jacobian(const Fourier& fourier, double* blocks) {
    const int padded = fourier.padded();
    const auto block = [&](int force, int displacement) {
      return blocks + static_cast<long>(block_index(force, displacement)) * fourier.size() * padded;
    };
    for (int axis = 0; axis < axes; ++axis) {
      jacobians_[axis].finish_element(deepest_, block(axis, axis), block(axis, size - 1));
    }
    if constexpr (Law::has_normal) {
      for (int j = 0; j < fourier.samples(); ++j) {
        gradient_.assign(padded, 0.0);
        const NormalSlopes& slopes = normal_slopes_[j];
        add_row(gradient_.data(), slopes.by_normal.sum(), fourier.basis(j), padded);
        add_row(gradient_.data(), slopes.by_deepest.sum(), fourier.basis(deepest_), padded);
        fourier.add_gradient(j, gradient_.data(), block(axes, axes));
      }
    }
  }

  struct NormalSlopes {
    Lanes by_normal, by_deepest;
  };

  std::vector<double> normal_;  ///< The normal displacement at each sample.
  int deepest_ = 0;             ///< The sample at which it is largest.
  std::array<std::vector<double>, axes> increments_;
  std::vector<Slider<Real>> sliders_;
  std::vector<GripLanes> grips_;
  /// Sums over the batches, lane by lane, at each sample.
  std::array<std::vector<Lanes>, size> forces_;
  std::vector<NormalSlopes> normal_slopes_;
  std::array<SliderJacobian<Law::has_normal>, axes> jacobians_;
  std::vector<double> gradient_;
};

}  // namespace overtone::kernels
