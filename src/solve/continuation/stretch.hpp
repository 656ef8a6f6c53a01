#pragma once

#include <map>

#include "solve/continuation/metric.hpp"
#include "solve/continuation/path.hpp"
#include "solve/continuation/zeros.hpp"
#include "solve/newton/newton.hpp"

namespace overtone::solve {

/// The part of a branch between two neighbouring rows. A position runs from 0 to 1 along their
/// chord, and stands for the solution in the plane that is normal to the chord there.
class Stretch {
 public:
  /// `newton` and `path` must outlive it.
  Stretch(Newton& newton, const Path& path, const State& from, const State& to);

  struct Point {
    double position;
    Solution solution;
    double slope;  ///< The parameter's derivative by the arclength.
  };
  using Test = std::function<double(Point&)>;

  [[nodiscard]] std::optional<Point> at(double position);

  /// Where `test` is zero, between two `ends` at which it has `values` of opposite sign.
  [[nodiscard]] std::optional<Point> zero_of(const Test& test, std::array<double, 2> ends,
                                             std::array<double, 2> values,
                                             const Narrowness& enough);

  /// The rows of the path's stops that lie strictly between its ends, in order.
  [[nodiscard]] std::vector<Solution> stops();

  /// Whether the branch passes through `state` here, and not merely beside it.
  [[nodiscard]] bool holds(const State& state);

 private:
  Newton& newton_;
  const Path& path_;
  Metric metric_;
  State chord_;
  std::map<double, State> known_;  ///< By their position.
};

/// How far `state` is from the chord between two rows, as a part of that chord's length. It is
/// infinite if the state lies beyond either end.
[[nodiscard]] double distance_from_chord(const Metric& metric, const State& from, const State& to,
                                         const State& state);

/// Whether the branch with these `rows` passes through `state`.
[[nodiscard]] bool passes_through(Newton& newton, const Path& path,
                                  const std::vector<Solution>& rows, const State& state);

}  // namespace overtone::solve
