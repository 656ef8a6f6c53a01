#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "solve/state.hpp"

namespace overtone::solve {

/// A scalar equation: it returns a value that is zero at a solution. If `gradient` is not null it
/// arrives zeroed, and receives the value's derivatives. The equation's scale does not matter.
/// `local_motion` is Q times the motion, which the residual has computed already.
using Constraint =
    std::function<double(const State& state, const Matrix& local_motion, State* gradient)>;

/// What an analysis adds to the harmonic balance: scalars that are unknown, and as many equations.
/// The other scalars keep the values that they have in the first guess.
struct Equations {
  std::vector<Scalar> unknowns;
  std::vector<Constraint> constraints;
  /// What Anderson's method takes for a constraint that evaluates the elements. It may round, and
  /// its gradient lacks the elements' part, for which its values at earlier states make up. With
  /// a gradient, `local_motion` is empty.
  struct RoughForm {
    Index place;
    Constraint constraint;
  };
  std::optional<RoughForm> rough;
  /// Whether the last constraint may hold only harmonics that the load does not reach in the stuck
  /// structure, as on a branch that has just broken a symmetry.
  bool may_miss_load = false;

  [[nodiscard]] Equations with(Scalar unknown, Constraint constraint) const {
    Equations more = *this;
    more.unknowns.push_back(unknown);
    more.constraints.push_back(std::move(constraint));
    return more;
  }
};

/// normal . state = offset
inline Constraint plane(State normal, double offset) {
  return [normal = std::move(normal), offset](const State& state, const Matrix&, State* gradient) {
    if (gradient != nullptr) *gradient = normal;
    return normal.dot(state) - offset;
  };
}

}  // namespace overtone::solve
