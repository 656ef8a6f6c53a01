#include "solve/continuation/turns.hpp"

#include <fmt/format.h>

namespace overtone::solve {
namespace {

using Solutions = std::vector<Solution>;

/// A point at which the slope has the other sign than at both ends, if the least slope has that.
std::optional<Stretch::Point> find_reversal(Stretch& stretch, double first_slope,
                                            double last_slope) {
  const double sign = std::copysign(1.0, first_slope);
  std::map<double, double> slopes = {{0.0, sign * first_slope}, {1.0, sign * last_slope}};
  double position = 0.5;
  for (int trial = 0; trial < 4; ++trial) {
    std::optional<Stretch::Point> point = stretch.at(position);
    if (!point || sign * point->slope < 0.0) return point;
    slopes[position] = sign * point->slope;
    const auto middle = std::min_element(
        std::next(slopes.begin()), std::prev(slopes.end()),
        [](const auto& one, const auto& other) { return one.second < other.second; });
    const auto before = std::prev(middle), after = std::next(middle);
    const Parabola parabola{{before->first, middle->first, after->first},
                            {before->second, middle->second, after->second}};
    position = parabola.vertex();
    const double least = middle->second - parabola.bend() * std::pow(position - middle->first, 2);
    if (!(parabola.bend() > 0.0 && position > 0.0 && position < 1.0) ||
        least > 0.5 * middle->second)
      break;
  }
  return std::nullopt;
}

/// The folds between two neighbouring rows, and the stops around them.
Solutions folds_between(Newton& newton, const Path& path, const State& from, const State& to,
                        bool seeks_pair) {
  Stretch stretch(newton, path, from, to);
  const std::optional<Stretch::Point> first = stretch.at(0.0), last = stretch.at(1.0);
  if (!first || !last) return {};
  std::vector<std::pair<double, double>> slopes = {{0.0, first->slope}, {1.0, last->slope}};
  if (seeks_pair && first->slope * last->slope > 0.0) {
    if (const auto middle = find_reversal(stretch, first->slope, last->slope))
      slopes.insert(slopes.begin() + 1, {middle->position, middle->slope});
  }
  Solutions rows;
  const auto add_stops_up_to = [&](const State& end) {
    std::ranges::move(Stretch(newton, path, rows.empty() ? from : rows.back().state, end).stops(),
                      std::back_inserter(rows));
  };
  for (std::size_t i = 1; i < slopes.size(); ++i) {
    if (slopes[i - 1].second * slopes[i].second >= 0.0) continue;
    std::optional<Stretch::Point> fold =
        stretch.zero_of(&Stretch::Point::slope, {slopes[i - 1].first, slopes[i].first},
                        {slopes[i - 1].second, slopes[i].second}, {1e-7, 1e-5, 20});
    if (!fold || fold->position < 1e-5 || fold->position > 1.0 - 1e-5) continue;
    const double value = fold->solution.state[path.parameter];
    if ((value - path.from) * (path.to - value) < 0.0) continue;
    add_stops_up_to(fold->solution.state);
    fold->solution.bifurcation = Bifurcation::fold;
    rows.push_back(std::move(fold->solution));
  }
  if (!rows.empty()) add_stops_up_to(to);
  return rows;
}

/// Whether the cubic through the four rows around a chord all but stands still in the parameter.
bool is_nearly_vertical(const Residual& residual, const Path& path, const Solutions& rows,
                        std::size_t first) {
  if (first == 0 || first + 2 >= rows.size()) return false;
  const Metric metric(residual, rows[first].state, path.parameter, path.width(), 1.0);
  Parabola slopes{};
  std::array<double, 4> lengths{};
  for (std::size_t i = 0; i < 3; ++i) {
    const State chord = rows[first + i].state - rows[first + i - 1].state;
    lengths.at(i + 1) = lengths.at(i) + metric.length(chord);
    slopes.at.at(i) = (2.0 * lengths.at(i) + metric.length(chord)) / 2.0;
    slopes.values.at(i) = chord[path.parameter] / metric.length(chord);
  }
  // A chord's slope is a mean over its length, and so lies above the least of the true slopes.
  const double own = slopes.values[1];
  const double where = std::clamp(slopes.vertex(), lengths[1], lengths[2]);
  const double shift = where - slopes.at[1];
  const double least =
      own + slopes.slope(slopes.at[1]) * shift +
      slopes.bend() * (shift * shift - std::pow(lengths[2] - lengths[1], 2) / 12.0);
  return slopes.bend() * own > 0.0 && least / own < 0.5;
}

}  // namespace

std::string name_of(const State& row) {
  return fmt::format("{} and {}, of size {}", row[Scalar::level], row[Scalar::omega],
                     row.motion.norm());
}

void locate_folds(Newton& newton, const Path& path, Tasks& tasks, Solutions& rows, int most_turns,
                  bool seeks_pairs) {
  const Scalar parameter = path.parameter;
  // Both rows of a stop beside a tip may have converged to the same side of it.
  rows.erase(std::unique(rows.begin(), rows.end(),
                         [&](const Solution& one, const Solution& other) {
                           return one.state[parameter] == other.state[parameter] &&
                                  is_same(newton.residual(), one.state, other.state, 1e-6);
                         }),
             rows.end());
  const auto rise = [&](std::size_t from) {
    return rows[from + 1].state[parameter] - rows[from].state[parameter];
  };
  const auto turns = [&](std::size_t row) {
    return row > 0 && row + 1 < rows.size() && rise(row - 1) * rise(row) < 0.0;
  };
  std::vector<Solutions> added(rows.size());  // After each row.
  int searches = 0, pairs = 0;
  for (std::size_t row = 0; row + 1 < rows.size(); ++row) {
    // The tangent is not defined at a branch point.
    if (rows[row].bifurcation != Bifurcation::none ||
        rows[row + 1].bifurcation != Bifurcation::none)
      continue;
    const bool is_beside_turn = turns(row) || turns(row + 1) || rise(row) == 0.0;
    if (is_beside_turn ? ++searches > 2 * most_turns
                       : !seeks_pairs || !is_nearly_vertical(newton.residual(), path, rows, row) ||
                             ++pairs > most_turns)
      continue;
    added[row] = tasks.once("folds after " + name_of(rows[row].state), [&] {
      return folds_between(newton, path, rows[row].state, rows[row + 1].state, seeks_pairs);
    });
  }
  // A turn with no fold beside it is a corner, or is itself the fold.
  for (std::size_t row = 1; row + 1 < rows.size(); ++row) {
    if (turns(row) && added[row - 1].empty() && added[row].empty() &&
        std::all_of(&rows[row - 1], &rows[row + 1] + 1, [](const Solution& near) {
          return near.bifurcation == Bifurcation::none || near.bifurcation == Bifurcation::fold;
        }))
      rows[row].bifurcation = Bifurcation::fold;
  }
  Solutions all;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    all.push_back(std::move(rows[row]));
    std::ranges::move(added[row], std::back_inserter(all));
  }
  rows = std::move(all);
}

}  // namespace overtone::solve
