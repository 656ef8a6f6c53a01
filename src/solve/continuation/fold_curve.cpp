// With the level and the frequency both free, the solutions form a surface. Folds lie where that
// surface, seen in the plane of those two, folds over: there the projection of its tangent plane
// has no area. They are followed as the line of zeros of that area. This needs no second derivative
// of the forces, which contacts do not have, and is regular at cusps and where isolas are born.
#include "solve/continuation/fold_curve.hpp"

#include <ranges>

#include "solve/continuation/offshoots.hpp"
#include "solve/continuation/stretch.hpp"

namespace overtone::solve {
namespace {

class FoldFollower {
 public:
  FoldFollower(Newton& newton, const FoldRegion& region) : newton_(newton), region_(region) {}

  [[nodiscard]] FoldCurve follow(const State& seed) {
    const std::optional<State> null = direction_at(newton_, region_.equations, Scalar::omega, seed);
    std::optional<Point> start =
        null ? fold_across(seed, {axis(seed, Scalar::level), *null}, 0.15) : std::nullopt;
    // Where an isola is born, no other fold has the seed's level.
    if (!start && null) start = on_surface(seed, {axis(seed, Scalar::level), *null});
    const std::optional<State> heading = start ? first_heading(*start) : std::nullopt;
    if (!heading) return {};
    points_ = {*start};
    FoldCurve curve;
    for (const double side : {1.0, -1.0}) {
      const Outcome outcome = extend(side * *heading);
      if (outcome == Outcome::closed) break;
      if (outcome != Outcome::reached_end) curve.broken_at = level(points_.size() - 1);
      std::ranges::reverse(points_);
    }
    for (Point& point : points_) point.solution.bifurcation = Bifurcation::fold;
    locate_turns();
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (i > 0) add_stops(points_[i - 1], points_[i], curve.rows);
      curve.rows.push_back(points_[i].solution);
    }
    return curve;
  }

 private:
  /// Two directions. A point of the surface is found where it is off a guess along neither.
  using Frame = std::array<State, 2>;

  struct Point {
    Solution solution;
    /// The surface's tangents: each moves by one unit along its direction of the frame, and not
    /// along the other.
    Frame tangents;

    [[nodiscard]] const State& state() const { return solution.state; }
    [[nodiscard]] double area() const {
      return tangents[0][Scalar::omega] * tangents[1][Scalar::level] -
             tangents[0][Scalar::level] * tangents[1][Scalar::omega];
    }
  };

  static constexpr double first_step = 0.02, shortest_step = 1e-3;

  [[nodiscard]] double level(std::size_t point) const {
    return points_[point].state()[Scalar::level];
  }
  [[nodiscard]] Metric metric_at(const State& state) const {
    return {newton_.residual(), state, Scalar::level, state[Scalar::level], 1.0};
  }
  [[nodiscard]] static State axis(const State& like, Scalar scalar) {
    State along = like.zero_like();
    along[scalar] = 1.0;
    return along;
  }

  /// In the tangent plane: the unit direction that is nearest to `heading`, and one normal to it.
  [[nodiscard]] Frame frame_along(const Point& point, const State& heading) const {
    const Metric metric = metric_at(point.state());
    const State first = metric.unit(point.tangents[0]);
    const State second =
        metric.unit(point.tangents[1] - point.tangents[1].dot(metric.normal_to(first)) * first);
    const Eigen::Vector2d parts =
        Eigen::Vector2d(heading.dot(metric.normal_to(first)), heading.dot(metric.normal_to(second)))
            .normalized();
    return {parts[0] * first + parts[1] * second, parts[0] * second - parts[1] * first};
  }

  [[nodiscard]] std::optional<Point> on_surface(const State& guess, const Frame& frame) {
    const Metric metric = metric_at(guess);
    Equations equations = region_.equations;
    for (const int i : {0, 1}) {
      const State normal = metric.normal_to(metric.unit(frame.at(i)));
      equations =
          equations.with(i == 0 ? Scalar::level : Scalar::omega, plane(normal, normal.dot(guess)));
    }
    std::optional<Solution> found = newton_.solve(equations, guess, {.exact = true}).solution;
    if (!found || found->state[Scalar::level] <= 0.0 || metric.length(found->state - guess) > 0.2)
      return std::nullopt;
    const Index count = std::ssize(equations.unknowns);
    const Matrix still = guess.zero_like().motion;
    const std::array<RightSide, 2> sides = {
        {{still, Vector::Unit(count, count - 2)}, {still, Vector::Unit(count, count - 1)}}};
    std::vector<State> tangents = newton_.solve_linearised(equations, found->state, sides);
    Point point{std::move(*found), {std::move(tangents[0]), std::move(tangents[1])}};
    return std::isfinite(point.area()) ? std::optional(std::move(point)) : std::nullopt;
  }

  /// The fold within `reach` of `guess` along the frame's second direction.
  [[nodiscard]] std::optional<Point> fold_across(const State& guess, const Frame& frame,
                                                 double reach) {
    const std::optional<Point> middle = on_surface(guess, frame);
    if (!middle) return std::nullopt;
    std::optional<Point> last;
    const auto area_at = [&](double offset) -> std::optional<double> {
      last = on_surface(middle->state() + offset * middle->tangents[1], frame);
      return last ? std::optional(last->area()) : std::nullopt;
    };
    const double own = middle->area(), probe = 0.03 * reach;
    const std::optional<double> beside = area_at(probe);
    // A secant says on which side to look first. Contacts may leave it wrong.
    const double secant = beside ? probe * own / (own - *beside) : reach;
    const double likely = std::copysign(std::clamp(1.3 * std::abs(secant), probe, reach), secant);
    const double side = std::copysign(reach, likely);
    for (const double offset : {probe, likely, 0.3 * side, -0.3 * side, side, -side}) {
      const std::optional<double> other = offset == probe ? beside : area_at(offset);
      if (!other || *other * own > 0.0) continue;
      return find_zero(area_at, {0.0, offset}, {own, *other},
                       {1e-7, 1e-5, region_.outputs ? 14 : 7})
                 ? last
                 : std::nullopt;
    }
    return std::nullopt;
  }

  /// Looks on a small circle of the surface for the place where the area changes its sign.
  [[nodiscard]] std::optional<State> first_heading(const Point& start) {
    const Frame frame = frame_along(start, start.tangents[0]);
    const auto toward = [&](double eighths) {
      const double angle = 0.25 * std::numbers::pi * eighths;
      return std::cos(angle) * frame[0] + std::sin(angle) * frame[1];
    };
    std::optional<Point> before;
    for (int eighth = 0; eighth <= 8; ++eighth) {
      std::optional<Point> point =
          on_surface(start.state() + 0.3 * first_step * toward(eighth), frame);
      if (point && before && point->area() * before->area() <= 0.0)
        return toward(eighth - point->area() / (point->area() - before->area()));
      before = std::move(point);
    }
    return std::nullopt;
  }

  /// At the last of the points, from the parabola through the last three.
  [[nodiscard]] State heading_at_end(const Metric& metric) const {
    State chord = points_.back().state() - points_.end()[-2].state();
    if (points_.size() < 3) return chord;
    const State earlier = points_.end()[-2].state() - points_.end()[-3].state();
    const double share = metric.length(chord) / (metric.length(chord) + metric.length(earlier));
    return metric.unit(chord) + share * (metric.unit(chord) - metric.unit(earlier));
  }

  /// The error of a straight line over the last step, as a part of what is allowed.
  [[nodiscard]] double drawing_error(const Arc& arc, std::vector<double>& maxima) const {
    if (!region_.outputs) return 0.0;

    const auto at_points = [&](const State& state) {
      return State{newton_.residual().at_points(state.motion), state.scalars};
    };
    const Outputs outputs = [&](const State& state) {
      std::vector<Output> all = region_.outputs(state);
      all.push_back({std::log(state[Scalar::omega] / points_[0].state()[Scalar::omega]), 0.02});
      return all;
    };
    return interpolation_error({at_points(arc.from), at_points(arc.to), at_points(arc.from_slope),
                                at_points(arc.to_slope)},
                               Scalar::level, 2.0 * arc.to[Scalar::level], outputs, maxima) /
           (0.3 * region_.tolerance);
  }

  /// Adds points from the last one on.
  Outcome extend(const State& heading) {
    const std::size_t before = points_.size();
    const double longest = region_.outputs ? 0.1 : 0.25;
    Frame frame = frame_along(points_.back(), heading);
    std::vector<double> maxima;
    double length = first_step;
    for (long step = 0; step < region_.most_steps; ++step) {
      const State from = points_.back().state();
      const auto is_beyond = [&](Scalar scalar, const std::array<double, 2>& limits) {
        return from[scalar] < limits[0] || from[scalar] > limits[1];
      };
      if (is_beyond(Scalar::level, region_.levels) || is_beyond(Scalar::omega, region_.omegas))
        return Outcome::reached_end;
      const Metric metric = metric_at(from);
      const bool is_shortest = length <= shortest_step;
      std::optional<Point> next = fold_across(from + length * frame[0], frame, 0.4 * length);
      // Where contacts leave ripples on the surface, only a longer step gets past them.
      for (const double leap : {0.01, 0.04}) {
        if (!next && is_shortest) next = fold_across(from + leap * frame[0], frame, 1.5 * leap);
      }
      if (!next && is_shortest) return Outcome::no_convergence;
      if (!next) {
        length *= 0.4;
        continue;
      }
      points_.push_back(std::move(*next));
      const State& to = points_.back().state();
      const Frame onward = frame_along(points_.back(), heading_at_end(metric));
      const double chord = metric.length(to - from);
      std::vector<double> raised = maxima;
      const double error = drawing_error({from, to, chord * frame[0], chord * onward[0]}, raised);
      const double turn = metric.length(onward[0] - frame[0]);
      length = std::min(
          longest, length * std::clamp(std::min(0.8 / std::sqrt(error), 0.25 / turn), 0.3, 2.0));
      length = std::max(length, 4.0 * shortest_step);
      if (error > 2.0 && chord > 2.0 * length) {
        points_.pop_back();
        continue;
      }
      frame = onward;
      maxima = std::move(raised);
      if (points_.size() > before + 4 &&
          distance_from_chord(metric, from, to, points_[before - 1].state()) < 0.1) {
        points_.back() = Point(points_[before - 1]);
        return Outcome::closed;
      }
    }
    return Outcome::too_many_steps;
  }

  /// The fold in the plane that cuts the chord between two points at `share` of its length.
  [[nodiscard]] std::optional<Point> fold_between(const Point& from, const Point& to,
                                                  double share) {
    const State chord = to.state() - from.state();
    return fold_across(from.state() + share * chord, frame_along(from, chord),
                       std::max(0.2 * metric_at(from.state()).length(chord), shortest_step));
  }

  /// The extreme of the level beside a point at which it turns, from ever narrower parabolas.
  void locate_turn(std::size_t turn) {
    // A search needs only the turns that may hide one of its stops.
    if (!region_.outputs && std::ranges::none_of(region_.stops, [&](double stop) {
          return std::abs(points_[turn].state()[region_.stopped] / stop - 1.0) < 0.05;
        }))
      return;
    const Point from = points_[turn - 1], to = points_[turn + 1];
    const Metric metric = metric_at(points_[turn].state());
    const State chord = to.state() - from.state();
    const double length = metric.length(chord);
    double where = Parabola{
        {0.0,
         (points_[turn].state() - from.state()).dot(metric.normal_to(chord)) / (length * length),
         1.0},
        {level(turn - 1), level(turn),
         level(turn +
               1)}}.vertex();
    std::array<double, 3> omegas = {from.state()[Scalar::omega],
                                    points_[turn].state()[Scalar::omega],
                                    to.state()[Scalar::omega]};
    for (const double spacing : {0.1, std::min(0.1, 2e-3 / length)}) {
      Parabola levels{{where - spacing, where, where + spacing}};
      for (std::size_t i = 0; i < 3; ++i) {
        const std::optional<Point> point = fold_between(from, to, levels.at.at(i));
        levels.values.at(i) = point ? point->state()[Scalar::level] : NAN;
        if (point) omegas.at(i) = point->state()[Scalar::omega];
      }
      if (!(std::abs(levels.vertex() - where) < 3.0 * spacing)) break;
      where = levels.vertex();
    }
    std::optional<Point> tip =
        where > 0.0 && where < 1.0 ? fold_between(from, to, where) : std::nullopt;
    if (tip && (tip->state()[Scalar::level] - level(turn)) * (level(turn) - level(turn - 1)) > 0.0)
      points_[turn] = std::move(*tip);
    // At a cusp the curve stands still in the plane, so its frequency turns back too.
    const Parabola omega{{-1.0, 0.0, 1.0}, omegas};
    points_[turn].solution.bifurcation =
        std::abs(omega.vertex()) < 4.0 ? Bifurcation::cusp : Bifurcation::isola;
  }

  /// A ripple is no turn: the level must go back by a thousandth before it goes on.
  void locate_turns() {
    double sign = 0.0;
    std::size_t extreme = 0;
    for (std::size_t i = 1; i < points_.size(); ++i) {
      const double change = level(i) / level(extreme) - 1.0;
      if (sign * change > 0.0) extreme = i;
      if (sign * change > 0.0 || std::abs(change) < 1e-3) continue;
      if (sign != 0.0) locate_turn(extreme);
      // The curve may have turned before it had moved that far.
      if (sign == 0.0) {
        const std::size_t first =
            *std::ranges::min_element(std::views::iota(std::size_t{0}, i), {},
                                      [&](std::size_t j) { return change * level(j); });
        if (first > 0) locate_turn(first);
      }
      sign = std::copysign(1.0, change);
      extreme = i;
    }
  }

  void add_stops(const Point& from, const Point& to, std::vector<Solution>& rows) {
    const Scalar stopped = region_.stopped;
    const double first = from.state()[stopped], last = to.state()[stopped];
    std::vector<double> stops = region_.stops;
    std::ranges::sort(stops, {}, [&](double stop) { return std::abs(stop - first); });
    stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
    for (const double stop : stops) {
      if ((stop - first) * (last - stop) <= 0.0) continue;
      std::optional<Point> near;
      find_zero(
          [&](double share) -> std::optional<double> {
            near = fold_between(from, to, share);
            return near ? std::optional(near->state()[stopped] - stop) : std::nullopt;
          },
          {0.0, 1.0}, {first - stop, last - stop}, {1e-3, 1e-3, 8});
      if (!near) continue;
      State guess = near->state();
      guess[stopped] = stop;
      const auto& [one, other] = near->tangents;
      const Frame frame = {axis(guess, stopped), other[stopped] * one - one[stopped] * other};
      std::optional<Point> row = fold_across(guess, frame, 3.0 * shortest_step);
      if (!row) row = on_surface(guess, frame);
      if (!row) continue;
      row->solution.state[stopped] = stop;
      row->solution.bifurcation = Bifurcation::fold;
      rows.push_back(std::move(row->solution));
    }
  }

  Newton& newton_;
  const FoldRegion& region_;
  std::vector<Point> points_;
};

}  // namespace

FoldCurve follow_folds(Newton& newton, const FoldRegion& region, const State& seed) {
  FoldCurve curve = FoldFollower(newton, region).follow(seed);
  // The first point keeps the seed's level but for rounding.
  for (Solution& row : curve.rows) {
    if (std::abs(row.state[Scalar::level] / seed[Scalar::level] - 1.0) < 1e-13)
      row.state[Scalar::level] = seed[Scalar::level];
  }
  return curve;
}

}  // namespace overtone::solve
