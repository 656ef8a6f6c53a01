#pragma once

#include <bit>
#include <vector>

#include "kernels/cpu/fourier.hpp"

namespace overtone::kernels {

/// The grips of a batch of sliders at one sample, and their derivatives with respect to that
/// sample's normal displacement and to the period's deepest one.
struct GripLanes {
  Lanes stiffness, limit;
  Lanes stiffness_by_normal, limit_by_normal;
  Lanes stiffness_by_deepest, limit_by_deepest;
};

/// The exact Jacobian of the summed force of many sliders along one axis.
///
/// A slider's force is its limit when it last slipped, plus stiffness times increment at each step
/// since. So the gradient of the sum changes from one step to the next in two ways only: every
/// stuck slider adds one term, and those share a basis row, so they are summed as scalars; and a
/// slider that breaks loose takes back the terms of its stuck run. No gradient is carried for a
/// single slider. Steps count from 0 to 2N - 1 over the two sweeps of the period.
template <bool has_normal>
class SliderJacobian {
 public:
  /// `increments` holds the displacement's change at each step. All three outlive the element.
  void begin_element(const Fourier& fourier, const GripLanes* grips, const double* increments) {
    fourier_ = &fourier;
    grips_ = grips;
    increments_ = increments;
    const std::size_t steps = 2 * fourier.samples();
    stuck_along_.assign(steps, {});
    jump_along_.assign(steps * fourier.padded(), 0.0);
    if constexpr (has_normal) {
      normal_terms_.assign(steps, {});
      jump_normal_.assign(steps * fourier.padded(), 0.0);
      jump_deepest_.assign(steps, 0.0);
    }
  }

  void begin_batch() {
    slipping_ = 0;
    for (Run& run : runs_) run = {-1, 0.0};
  }

  /// `slip` is the sign of the force of each slider that slipped at this step, and 0 for the rest;
  /// `previous_slip` is the same one step earlier.
  void record(int step, const Lanes& slip, const Lanes& previous_slip) {
    const GripLanes& grip = grip_at(step);
    const double increment = increments_[step];
    Lanes& along = stuck_along_[step];
    // A sum of powers of two vectorises, where a loop that sets bits does not.
    static constexpr Lanes bits = [] {
      Lanes powers;
      for (int i = 0; i < lane_count; ++i) powers.at[i] = 1 << i;
      return powers;
    }();
    Lanes flags;
    for_each_lane([&](int i) { flags[i] = slip[i] * slip[i] * bits[i]; });
    const auto slipping = static_cast<unsigned>(flags.sum());
    for_each_lane([&](int i) { along[i] += (1.0 - slip[i] * slip[i]) * grip.stiffness[i]; });
    if constexpr (has_normal) {
      NormalTerms& terms = normal_terms_[step];
      for_each_lane([&](int i) {
        const double stretch = (1.0 - slip[i] * slip[i]) * increment;
        terms.stuck_by_normal[i] += stretch * grip.stiffness_by_normal[i];
        terms.stuck_by_deepest[i] += stretch * grip.stiffness_by_deepest[i];
        terms.slip_by_normal[i] += slip[i] * grip.limit_by_normal[i];
        terms.slip_by_deepest[i] += slip[i] * grip.limit_by_deepest[i];
      });
    }
    for (unsigned changed = slipping ^ slipping_; changed != 0; changed &= changed - 1) {
      const int lane = std::countr_zero(changed);
      if (slip[lane] == 0.0) {
        runs_[lane] = {step - 1, previous_slip[lane]};
        add_limit(lane, step, 1.0);
      } else {
        take_back_run(lane, step);
      }
    }
    slipping_ = slipping;
  }

  /// Adds the blocks with respect to this axis and to the normal, whose largest sample is
  /// `deepest`.
  void finish_element(int deepest, double* by_axis, double* by_normal) {
    const int padded = fourier_->padded();
    const int samples = fourier_->samples();
    rows_.assign(3 * static_cast<std::size_t>(padded), 0.0);
    double* along = rows_.data();
    double* normal = along + padded;
    double* total = normal + padded;
    double by_deepest = 0.0;
    for (int step = 0; step < 2 * samples; ++step) {
      const double stiffness = stuck_along_[step].sum();
      add_row(along, 1.0, &jump_along_[step * padded], padded);
      add_row(along, stiffness, basis_at(step), padded);
      // A contact starts from a fixed position.
      if (step > 0 || !has_normal) add_row(along, -stiffness, basis_at(step - 1), padded);
      if (step >= samples) fourier_->add_gradient(step - samples, along, by_axis);
      if constexpr (has_normal) {
        const NormalTerms& terms = normal_terms_[step];
        add_row(normal, 1.0, &jump_normal_[step * padded], padded);
        add_row(normal, terms.stuck_by_normal.sum(), basis_at(step), padded);
        by_deepest += jump_deepest_[step] + terms.stuck_by_deepest.sum();
        if (step < samples) continue;
        std::copy_n(normal, padded, total);
        add_row(total, terms.slip_by_normal.sum(), basis_at(step), padded);
        add_row(total, by_deepest + terms.slip_by_deepest.sum(), basis_at(deepest), padded);
        fourier_->add_gradient(step - samples, total, by_normal);
      }
    }
  }

 private:
  /// A stuck run, which follows the slip at step `since`, or the start if that is -1.
  struct Run {
    int since;
    double sign;
  };

  struct NormalTerms {
    Lanes stuck_by_normal, stuck_by_deepest, slip_by_normal, slip_by_deepest;
  };

  [[nodiscard]] int sample_at(int step) const {
    return step < fourier_->samples() ? step : step - fourier_->samples();
  }
  [[nodiscard]] const GripLanes& grip_at(int step) const {
    return grips_[has_normal ? sample_at(step) : 0];
  }
  /// Step -1 is the mean, where sliders without a normal start.
  [[nodiscard]] const double* basis_at(int step) const {
    return step < 0 ? fourier_->mean() : fourier_->basis(sample_at(step));
  }

  /// Adds, from `step` on, `factor` times the gradient of the force that the lane's run began with.
  void add_limit(int lane, int step, double factor) {
    const auto [since, sign] = runs_[lane];
    if (!has_normal || since < 0) return;
    const GripLanes& grip = grip_at(since);
    const int padded = fourier_->padded();
    add_row(&jump_normal_[step * padded], factor * sign * grip.limit_by_normal[lane],
            basis_at(since), padded);
    jump_deepest_[step] += factor * sign * grip.limit_by_deepest[lane];
  }

  void take_back_run(int lane, int step) {
    const int padded = fourier_->padded();
    const int since = runs_[lane].since;
    double* along = &jump_along_[step * padded];
    if constexpr (!has_normal) {
      // At constant stiffness the increments of the run sum to the difference of its ends.
      add_row(along, -grips_->stiffness[lane], basis_at(step - 1), padded);
      add_row(along, grips_->stiffness[lane], basis_at(since), padded);
    } else {
      add_limit(lane, step, -1.0);
      // Summed by parts, so that each step needs one basis row for both gradients.
      double* normal = &jump_normal_[step * padded];
      double later_stiffness = 0.0;
      double by_deepest = 0.0;
      for (int earlier = step - 1; earlier > since; --earlier) {
        const GripLanes& grip = grip_at(earlier);
        const double* basis = basis_at(earlier);
        add_row(along, later_stiffness - grip.stiffness[lane], basis, padded);
        add_row(normal, -grip.stiffness_by_normal[lane] * increments_[earlier], basis, padded);
        by_deepest += grip.stiffness_by_deepest[lane] * increments_[earlier];
        later_stiffness = grip.stiffness[lane];
      }
      if (since >= 0) add_row(along, later_stiffness, basis_at(since), padded);
      jump_deepest_[step] -= by_deepest;
    }
  }

  const Fourier* fourier_ = nullptr;
  const GripLanes* grips_ = nullptr;
  const double* increments_ = nullptr;
  unsigned slipping_ = 0;  ///< A bit for each lane.
  Run runs_[lane_count] = {};
  std::vector<Lanes> stuck_along_;
  std::vector<NormalTerms> normal_terms_;
  /// What runs that begin or end at each step add to the gradient.
  std::vector<double> jump_along_, jump_normal_, jump_deepest_;
  std::vector<double> rows_;
};

}  // namespace overtone::kernels
