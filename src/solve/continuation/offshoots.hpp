#pragma once

#include "solve/continuation/continuation.hpp"

// Branches that no sweep enters: those that leave another at a bifurcation, and isolas.
namespace overtone::solve {

/// The solutions that count as the same as `state`, itself first. They are the same motion some
/// periods of the load later, and the mirror images of those, half a period of the load later. The
/// latter are solutions only if the forces are odd.
[[nodiscard]] std::vector<State> images_of(const Discretisation& discretisation,
                                           const State& state);

/// The layout for a motion whose period is `periods` times as long.
[[nodiscard]] Discretisation lengthened(Discretisation discretisation, int periods);
/// A solution in the layout of a longer or a shorter period. Harmonics that this lacks are lost.
[[nodiscard]] State in_layout(State state, const Discretisation& from, const Discretisation& to);

struct Offshoot {
  std::vector<Solution> rows;
  std::optional<double> broken_at;  ///< The parameter at which it could not be followed on.
};

inline auto fields(Offshoot& own) { return std::tie("rows", own.rows, "broken_at", own.broken_at); }

/// Follows such branches over the range of a path.
struct OffshootFollower {
  Newton& newton;
  const Path& path;
  /// The bifurcations at which branches meet. A branch that passes through one ends there.
  std::vector<Solution> junctions;

  /// The first solutions, on each side, of the branch that leaves `junction`. If it `doubles` the
  /// period, the junction is in the longer layout.
  [[nodiscard]] std::vector<Solution> step_off(const State& junction, bool doubles) const;

  /// From `junction` through one of those.
  [[nodiscard]] Offshoot leave(const Solution& junction, const Solution& first) const;

  /// Both ways from any solution, until the branch closes or leaves the range.
  [[nodiscard]] Offshoot go_through(const Solution& seed) const;

  /// Where the branch through a solution outside the range enters it, if it does.
  [[nodiscard]] std::optional<Solution> enter_range(const Solution& seed) const;
};

/// At a fixed level or frequency, the direction of the branch through `state`, even at a fold.
[[nodiscard]] std::optional<State> direction_at(Newton& newton, const Equations& equations,
                                                Scalar parameter, const State& state);

}  // namespace overtone::solve
