#pragma once

#include <algorithm>
#include <array>

#include "kernels/law.hpp"
#include "kernels/stepping.hpp"

namespace overtone::kernels {

/// One group's share of SteppedElements. An element remembers where it was, and then its states.
template <StateLaw Law>
class SteppedStates final : public SteppedElements {
 public:
  SteppedStates(Law law, std::vector<double> rest)
      : law_(std::move(law)), rest_(std::move(rest)), state_(law_.states) {}

  [[nodiscard]] long memory_size() const override { return count() * stride(); }

  void begin(In displacement, In, Out memory) const override {
    std::ranges::fill(memory, 0.0);
    for (long element = 0; element < count(); ++element)
      std::copy_n(&displacement[element * size()], size(), &memory[element * stride()]);
  }

  void step(const Cause& cause, const Effect& effect, double rate, Out slopes) override {
    for (long element = 0; element < count(); ++element) {
      load(element, cause);
      for (int i = 0; i < size(); ++i) {
        displacement_[i].slope[i] = increment_[i].slope[i] = 1.0;
        velocity_[i].slope[i] = rate;
      }
      advance(element, cause, effect);
      for (int i = 0; !slopes.empty() && i < size(); ++i) {
        std::copy_n(force_[i].slope, largest_local_size,
                    &slopes[(element * size() + i) * largest_local_size]);
      }
    }
  }

  void perturb(const Cause& cause, const Effect& effect, const Cause& change,
               const Effect& response) override {
    for (long element = 0; element < count(); ++element) {
      const long row = element * size();
      const double* before = &change.memory[element * stride()];
      double* after = &response.memory[element * stride()];
      load(element, cause);
      for (int i = 0; i < size(); ++i) {
        after[i] = displacement_[i].slope[0] = change.displacement[row + i];
        increment_[i].slope[0] = after[i] - before[i];
        velocity_[i].slope[0] = change.velocity[row + i];
      }
      for (int i = 0; i < law_.states; ++i) state_[i].slope[0] = before[size() + i];
      advance(element, cause, effect);
      for (int i = 0; i < size(); ++i) response.force[row + i] = force_[i].slope[0];
      for (int i = 0; i < law_.states; ++i) after[size() + i] = state_[i].slope[0];
    }
  }

 private:
  [[nodiscard]] int size() const { return law_.displacements; }
  [[nodiscard]] long count() const { return std::ssize(rest_) / size(); }
  [[nodiscard]] long stride() const { return size() + law_.states; }

  /// The inputs of one element's step, without slopes.
  void load(long element, const Cause& cause) {
    const double* before = &cause.memory[element * stride()];
    for (int i = 0; i < size(); ++i) {
      const long row = element * size() + i;
      displacement_[i] = rest_[row] + cause.displacement[row];
      increment_[i] = cause.displacement[row] - before[i];
      velocity_[i] = cause.velocity[row];
    }
    std::copy_n(before + size(), law_.states, state_.begin());
  }

  void advance(long element, const Cause& cause, const Effect& effect) {
    law_.step(Step{displacement_.data(), increment_.data(), velocity_.data(), state_.data(),
                   force_.data()});
    double* after = &effect.memory[element * stride()];
    for (int i = 0; i < size(); ++i) {
      after[i] = cause.displacement[element * size() + i];
      effect.force[element * size() + i] = force_[i].value;
    }
    for (int i = 0; i < law_.states; ++i) after[size() + i] = state_[i].value;
  }

  Law law_;
  std::vector<double> rest_;
  std::array<Real, largest_local_size> displacement_, increment_, velocity_, force_;
  std::vector<Real> state_;
};

}  // namespace overtone::kernels
