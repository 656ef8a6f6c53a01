#pragma once

#include "solve/continuation/path.hpp"
#include "solve/newton/newton.hpp"

namespace overtone::solve {

/// Where to follow folds in level and frequency.
struct FoldRegion {
  Equations equations;                   ///< Those that hold at a fixed level and frequency.
  std::array<double, 2> levels, omegas;  ///< The lowest and the highest.
  /// The curve gets a row each time that the level, or the frequency, passes one of the `stops`.
  Scalar stopped = Scalar::level;
  std::vector<double> stops;
  Outputs outputs;  ///< As in Path. Without them, the curve is only searched and not drawn.
  double tolerance = 0.01;
  long most_steps = 3000;
};

struct FoldCurve {
  /// In order, up to the first beyond the region on each side. Those at which the level turns are
  /// marked as a cusp or an isola, and all others as a fold.
  std::vector<Solution> rows;
  std::optional<double> broken_at;  ///< The level at which it could not be followed on.
};

inline auto fields(FoldCurve& own) {
  return std::tie("rows", own.rows, "broken_at", own.broken_at);
}

/// The curve through the fold that is near `seed`. It has no rows if there is none.
[[nodiscard]] FoldCurve follow_folds(Newton& newton, const FoldRegion& region, const State& seed);

}  // namespace overtone::solve
