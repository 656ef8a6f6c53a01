#include "solve/time/floquet.hpp"

#include <numbers>
#include <random>

#include "algebra/krylov.hpp"
#include "solve/time/integrator.hpp"
#include "solve/time/orbit.hpp"
#include "solve/time/step_count.hpp"

namespace overtone::solve {
namespace {

/// Steps in a period. They shift the frequency of harmonic 1 by 8e-7 and by 5e-5.
constexpr int fine_steps = 2048;
constexpr int coarse_steps = 256;

Vector random_vector(Index size) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> entry(0.5, 1.5);
  return Vector::NullaryExpr(size,
                             [&] { return entry(generator) * (generator() % 2 == 0 ? 1 : -1); });
}

/// What one period does to a small change of a periodic solution.
///
/// A slider that never slips keeps any change of its force for ever. It is no state here: each
/// period starts it with the force that the displacement gives a stuck spring.
class PeriodMap {
 public:
  PeriodMap(const System& system, const Harmonics& harmonics, const State& state, int steps)
      : system_(system),
        omega_(state[Scalar::omega]),
        integrator_(system, 2.0 * std::numbers::pi / (omega_ * steps)),
        elements_(integrator_.joints().elements()),
        orbit_(harmonics, local(state.motion), omega_, steps),
        first_memory_(Settled(elements_, system.model.groups, orbit_).memory),
        free_(system.free_motions()),
        per_column_(1.0, 1.0 / omega_, 1.0 / (omega_ * omega_), 1.0 / (omega_ * omega_)) {
    find_slopes();
    find_idle_sliders();
    find_states();
  }

  [[nodiscard]] Index size() const { return motion_size() + std::ssize(states_); }
  [[nodiscard]] bool is_exact() { return integrator_.joints().is_direct(); }

  [[nodiscard]] Vector operator()(const Vector& start) {
    Instant change = begin(start);
    change.joints.memory(states_) = start.tail(std::ssize(states_)).cwiseProduct(state_sizes_);
    go_round(change, [] {});
    Vector end(size());
    end << (without_rigid(change.motion) * per_column_.asDiagonal()).reshaped(),
        change.joints.memory(states_).cwiseQuotient(state_sizes_);
    return end;
  }

 private:
  [[nodiscard]] Index motion_size() const {
    return Instant::column_count * system_.structure->size();
  }
  [[nodiscard]] Index steps() const { return orbit_.displacement.cols(); }
  [[nodiscard]] Index rows() const { return orbit_.displacement.rows(); }

  [[nodiscard]] Matrix local(const Matrix& motion) const {
    if (system_.model.groups.empty()) return Matrix(0, motion.cols());
    return system_.structure->to_elements(motion, Precision::full);
  }

  [[nodiscard]] Matrix without_rigid(const Matrix& motion) const {
    return motion - free_.lazyProduct(Matrix(free_.transpose().lazyProduct(motion)));
  }

  void find_slopes() {
    Vector memory = first_memory_, next = memory, force(rows());
    for (Index step = 1; step <= steps(); ++step) {
      slopes_.emplace_back(rows() * kernels::largest_local_size);
      elements_.step(orbit_.cause(memory, step), {entries(next), entries(force)},
                     integrator_.rate(), entries(slopes_.back()));
      if (step == steps()) last_memory_ = memory;
      memory.swap(next);
    }
  }

  /// The change of the memory over one step, in which the displacements change by `displacement`.
  /// Moves `memory` on.
  [[nodiscard]] Vector respond(Index step, Vector& memory, const Vector& memory_change,
                               const Vector& displacement) {
    Vector next(memory.size()), response(memory.size()), force(rows()), force_change(rows());
    const Vector still = Vector::Zero(rows());
    elements_.perturb(orbit_.cause(memory, step), {entries(next), entries(force)},
                      {entries(memory_change), entries(displacement), entries(still)},
                      {entries(response), entries(force_change)});
    memory.swap(next);
    return response;
  }

  /// Those whose change comes through a whole period as it was, while the structure is held.
  void find_idle_sliders() {
    const Vector still = Vector::Zero(rows());
    Vector memory = last_memory_;
    const Vector start = respond(0, memory, random_vector(memory.size()), still);
    Vector change = start;
    for (Index step = 1; step <= steps(); ++step) change = respond(step, memory, change, still);
    for (Index i = 0; i < start.size(); ++i) {
      if (start[i] != 0.0 && change[i] == start[i]) idle_.push_back(i);
    }
  }

  /// The rest of the memory, as far as a period leaves anything in it.
  void find_states() {
    Instant change = begin(random_vector(motion_size()));
    Vector largest = Vector::Zero(first_memory_.size());
    double motion = 0.0;
    go_round(change, [&] {
      largest = largest.cwiseMax(change.joints.memory.cwiseAbs());
      motion = std::max(motion, change.motion.col(Instant::displacement).norm());
    });
    change.joints.memory(idle_).setZero();
    for (Index i = 0; i < largest.size(); ++i) {
      if (change.joints.memory[i] != 0.0) states_.push_back(i);
    }
    // Together they then weigh about as much as the motion.
    state_sizes_ = largest(states_) * (std::sqrt(static_cast<double>(states_.size())) / motion);
  }

  [[nodiscard]] Instant begin(const Vector& start) {
    const Matrix motion =
        start.head(motion_size()).reshaped(system_.structure->size(), Index{Instant::column_count});
    Instant change{without_rigid(motion) * per_column_.cwiseInverse().asDiagonal(),
                   {Vector::Zero(first_memory_.size())}};
    Vector memory = last_memory_;
    const Vector stuck =
        respond(0, memory, change.joints.memory, local(change.motion.col(Instant::displacement)));
    change.joints.memory(idle_) = stuck(idle_);
    return change;
  }

  template <class Watch>
  void go_round(Instant& change, const Watch& watch) {
    Vector memory = first_memory_;
    for (Index step = 1; step <= steps(); ++step) {
      integrator_.advance_change(orbit_.cause(memory, step), slopes_[step - 1], memory, change);
      watch();
    }
  }

  const System& system_;
  double omega_;
  Integrator integrator_;
  kernels::SteppedElements& elements_;
  Orbit orbit_;
  Vector first_memory_;
  Vector last_memory_;  ///< Before the step that ends the period.
  Matrix free_;
  Eigen::Vector4d per_column_;        ///< Brings the columns of an Instant to one size.
  std::vector<Vector> slopes_;        ///< Of each step.
  std::vector<Index> idle_, states_;  ///< Places in the memory.
  Vector state_sizes_;
};

}  // namespace

Multipliers floquet_multipliers(const System& system, const Harmonics& harmonics,
                                const State& state, const std::function<void()>& between_periods,
                                int fineness) {
  const bool is_fine = system.policy.fine_floquet_steps;
  // A mode that the steps move off its harmonic has the multipliers of another point of its curve.
  const int for_resonances =
      steps_for_resonances(system, state[Scalar::omega], harmonics.highest(), 0.3, 1e-3).steps;
  PeriodMap map(system, harmonics, state,
                fineness * std::max({is_fine ? fine_steps : coarse_steps,
                                     (is_fine ? 64 : 16) * harmonics.highest(), for_resonances}));
  const double tolerance = map.is_exact() ? 1e-8 : 1e-5;
  // One period first removes the heavily damped modes, which are most of a large model.
  const Vector start = map(random_vector(map.size()));
  if (start.isZero(0.0)) return {Matrix::Zero(2, 1)};
  OuterEigenvalues spectrum = outer_eigenvalues(
      [&](const Vector& change) {
        between_periods();
        return map(change);
      },
      start, tolerance);
  // What slips throughout can be moved as a whole, like a rigid body.
  std::erase_if(spectrum.values,
                [&](std::complex<double> value) { return std::abs(value - 1.0) < tolerance; });
  Multipliers found{Matrix(2, std::ssize(spectrum.values)), spectrum.is_converged};
  for (Index i = 0; i < found.values.cols(); ++i)
    found.values.col(i) << spectrum.values[i].real(), spectrum.values[i].imag();
  return found;
}

}  // namespace overtone::solve
