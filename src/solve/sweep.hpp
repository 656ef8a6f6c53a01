#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "solve/continuation.hpp"

namespace overtone::solve {

/// A forced response for the scalars of `wanted`, with no guess: from the stuck structure's, or
/// else by continuation from a level so small that it is nearly linear. The constraints must be
/// linear in the unknowns.
[[nodiscard]] std::optional<Solution> find_response(Newton& newton, const Equations& equations,
                                                    const State& wanted);

/// Tries to find a solution at a value of a parameter.
using Starter = std::function<std::optional<Solution>(double)>;

/// A solution at `level`: what `attempt` finds there, or else by continuation from the first of
/// some ever lower levels at which it finds one.
[[nodiscard]] std::optional<Solution> rise_to(Newton& newton, const Equations& equations,
                                              double level, const Starter& attempt);

/// Why a range was not covered, and at what value of the parameter.
struct Failure {
  Outcome outcome;
  double at;
  bool at_start = false;  ///< No solution was found there to begin with.
};

struct Sweep {
  /// Connected pieces of branch, none empty, in order from the range's first value to its last.
  std::vector<std::vector<Solution>> pieces;
  std::optional<Failure> failure;
};

/// Follows the branch from the start of the path's range. If that does not end in the solution that
/// a start from the other end finds, follows the branch from there too: a fold may have taken it
/// out of the range. `watch` sees each row as it is found.
[[nodiscard]] Sweep sweep_range(Newton& newton, const Path& path, const Starter& start,
                                const RowSink& watch);

/// Follows the branch from the start of the path's range only.
[[nodiscard]] Sweep follow_range(Newton& newton, const Path& path, const Starter& start,
                                 const RowSink& watch);

}  // namespace overtone::solve
