#include "solve/sweep.hpp"

#include <algorithm>

namespace overtone::solve {
namespace {

/// How far beyond a pole the next piece starts, relative to the parameter.
constexpr double pole_clearance = 1e-5;

struct Piece {
  std::vector<Solution> rows;
  Failure end;  ///< How and where it ended, which may be well.
};

Piece follow_piece(Newton& newton, Path path, double from, double to,
                   const std::optional<Solution>& start, const RowSink& watch) {
  if (!start) return {{}, {Outcome::no_convergence, from, true}};
  path.from = from;
  path.to = to;
  Piece piece;
  piece.end.outcome = Continuation(newton, path).follow(*start, [&](const Solution& row) {
    piece.rows.push_back(row);
    return watch(row);
  });
  piece.end.at = piece.rows.back().state[path.parameter];
  return piece;
}

bool is_failure(Outcome outcome) {
  return outcome != Outcome::reached_end && outcome != Outcome::left_at_start;
}

/// Keeps the piece's rows, and the first failure.
void add_piece(Sweep& sweep, Piece piece) {
  if (!sweep.failure && is_failure(piece.end.outcome)) sweep.failure = piece.end;
  if (!piece.rows.empty()) sweep.pieces.push_back(std::move(piece.rows));
}

/// The mean is left out, as a structure may not determine it.
bool is_same(const Harmonics& harmonics, const State& a, const State& b) {
  const Index columns = harmonics.coefficients() - (harmonics.has_mean() ? 1 : 0);
  return (a.motion - b.motion).rightCols(columns).norm() <=
         1e-3 * a.motion.rightCols(columns).norm();
}

/// The value of the parameter that lies farthest from `origin` in `rows`.
double farthest(const std::vector<Solution>& rows, Scalar parameter, double origin) {
  const auto distance = [&](const Solution& row) {
    return std::abs(row.state[parameter] - origin);
  };
  return std::ranges::max_element(rows, {}, distance)->state[parameter];
}

}  // namespace

std::optional<Solution> find_response(Newton& newton, const Equations& equations,
                                      const State& wanted) {
  return rise_to(newton, equations, wanted[Scalar::level], [&](double level) {
    State lower = wanted;
    lower[Scalar::level] = level;
    return newton.solve(equations, newton.stuck_response(equations, lower), true);
  });
}

std::optional<Solution> rise_to(Newton& newton, const Equations& equations, double level,
                                const Starter& attempt) {
  Path rise{equations, Scalar::level, level, level};
  std::optional<Solution> found;
  for (int decades = 0; decades <= 8 && !found; ++decades) {
    rise.from = level * std::pow(0.1, decades);
    found = attempt(rise.from);
  }
  if (!found) return std::nullopt;
  const Solution first = *found;
  const Outcome outcome = Continuation(newton, rise).follow(first, [&](const Solution& row) {
    found = row;
    return true;
  });
  return outcome == Outcome::reached_end ? found : std::nullopt;
}

Sweep follow_range(Newton& newton, const Path& path, const Starter& start, const RowSink& watch) {
  Sweep sweep;
  Piece piece = follow_piece(newton, path, path.from, path.to, start(path.from), watch);
  if (piece.end.outcome == Outcome::left_at_start) {
    sweep.failure = {Outcome::left_at_start, farthest(piece.rows, path.parameter, path.from)};
  }
  add_piece(sweep, std::move(piece));
  return sweep;
}

Sweep sweep_range(Newton& newton, const Path& path, const Starter& start, const RowSink& watch) {
  const double sign = path.to > path.from ? 1.0 : -1.0;
  Sweep sweep;
  double from = path.from;
  Failure end{};
  do {
    Piece piece = follow_piece(newton, path, from, path.to, start(from), watch);
    end = piece.end;
    add_piece(sweep, std::move(piece));
    if (end.outcome == Outcome::unbounded) from = end.at * (1.0 + sign * pole_clearance);
  } while (end.outcome == Outcome::unbounded && sign * (path.to - from) > 0.0 &&
           sweep.pieces.size() < 100);
  if (end.outcome == Outcome::cancelled || path.from == path.to) return sweep;

  const std::optional<Solution> other = start(path.to);
  if (end.outcome == Outcome::reached_end &&
      (!other ||
       is_same(newton.balance().harmonics(), sweep.pieces.back().back().state, other->state))) {
    return sweep;
  }
  Piece back = follow_piece(newton, path, path.to, from, other, watch);
  if (end.outcome == Outcome::left_at_start && back.end.outcome == Outcome::left_at_start) {
    const double reach = farthest(sweep.pieces.back(), path.parameter, from);
    if (sign * (farthest(back.rows, path.parameter, path.to) - reach) > 0.0 && !sweep.failure) {
      sweep.failure = {Outcome::left_at_start, reach};
    }
  }
  if (end.at_start && back.end.outcome == Outcome::reached_end && from == path.from)
    sweep.failure.reset();
  std::ranges::reverse(back.rows);
  add_piece(sweep, std::move(back));
  return sweep;
}

}  // namespace overtone::solve
