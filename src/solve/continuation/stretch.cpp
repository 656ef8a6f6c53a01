#include "solve/continuation/stretch.hpp"

namespace overtone::solve {

Stretch::Stretch(Newton& newton, const Path& path, const State& from, const State& to)
    : newton_(newton),
      path_(path),
      metric_(newton.residual(), from, path.parameter, path.width(), 0.01),
      chord_(to - from),
      known_{{0.0, from}, {1.0, to}} {}

std::optional<Stretch::Point> Stretch::at(double position) {
  const auto after = known_.upper_bound(std::clamp(position, 0.0, std::nextafter(1.0, 0.0)));
  const auto before = std::prev(after);
  const State guess = before->second + (position - before->first) / (after->first - before->first) *
                                           (after->second - before->second);
  const State normal = metric_.normal_to(chord_);
  std::optional<Solution> found =
      newton_
          .solve(path_.equations.with(path_.parameter, plane(normal, normal.dot(guess))), guess,
                 {.exact = true})
          .solution;
  if (!found ||
      metric_.coarse_length(found->state - guess) > std::max(metric_.coarse_length(chord_), 1e-3))
    return std::nullopt;
  const std::optional<Tangent> tangent = newton_.last_tangent();
  if (!tangent) return std::nullopt;
  if (position > 0.0 && position < 1.0) known_[position] = found->state;
  return Point{position, std::move(*found), metric_.unit(tangent->direction)[path_.parameter]};
}

std::optional<Stretch::Point> Stretch::zero_of(const Test& test, std::array<double, 2> ends,
                                               std::array<double, 2> values,
                                               const Narrowness& enough) {
  std::optional<Point> last;
  find_zero(
      [&](double position) -> std::optional<double> {
        last = at(position);
        return last ? std::optional(test(*last)) : std::nullopt;
      },
      ends, values, enough);
  return last;
}

std::vector<Solution> Stretch::stops() {
  const Scalar parameter = path_.parameter;
  const double from = known_.at(0.0)[parameter], to = known_.at(1.0)[parameter];
  std::map<double, Solution> rows;  // By their distance from the first end.
  for (const double stop : path_.stops) {
    if ((stop - from) * (to - stop) <= 0.0) continue;
    // Beside a fold, Newton's method at a fixed parameter could end on either side of it.
    std::optional<Point> near =
        zero_of([&](const Point& point) { return point.solution.state[parameter] - stop; },
                {0.0, 1.0}, {from - stop, to - stop}, {1e-9, 1e-9, 40});
    if (!near) continue;
    near->solution.state[parameter] = stop;
    if (auto row = newton_.solve(path_.equations, near->solution.state, {.exact = true}).solution)
      rows.emplace(std::abs(stop - from), std::move(*row));
  }
  std::vector<Solution> in_order;
  in_order.reserve(rows.size());
  for (auto& [distance, row] : rows) in_order.push_back(std::move(row));
  return in_order;
}

bool Stretch::holds(const State& state) {
  const State normal = metric_.normal_to(chord_);
  const std::optional<Point> own = at(normal.dot(state - known_.at(0.0)) / normal.dot(chord_));
  return own && metric_.length(own->solution.state - state) < 3e-4;
}

double distance_from_chord(const Metric& metric, const State& from, const State& to,
                           const State& state) {
  const State chord = to - from, offset = state - from;
  const double length = metric.length(chord);
  const double position = offset.dot(metric.normal_to(chord)) / (length * length);
  // On the outer side of a bend, a state may lie just beyond the ends of both of its chords.
  if (!(position > -0.02 && position < 1.02)) return INFINITY;
  return metric.length(offset - position * chord) / length;
}

bool passes_through(Newton& newton, const Path& path, const std::vector<Solution>& rows,
                    const State& state) {
  const Metric metric(newton.residual(), state, path.parameter, path.width(), 0.01);
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const State &from = rows[row - 1].state, &to = rows[row].state;
    if (distance_from_chord(metric, from, to, state) < 0.5 &&
        Stretch(newton, path, from, to).holds(state))
      return true;
  }
  return false;
}

}  // namespace overtone::solve
