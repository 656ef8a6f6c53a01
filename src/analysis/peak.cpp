// The true maximum over frequency of one harmonic at one point, across levels.
#include <fmt/format.h>

#include "analysis/error_estimates.hpp"
#include "analysis/response_table.hpp"
#include "analysis/summit.hpp"
#include "analysis/tracker.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

/// The ratio of neighbouring levels, before and after the most refinement.
constexpr double coarsest_ratio = 1.25;
constexpr double finest_ratio = 1.008;
/// An interval is halved again if its middle is farther than this from the straight line. The
/// halves are then about four times closer.
constexpr double refinement_tolerance = 0.025;

double level_of(const Summit& summit) { return summit.solution.state[Scalar::level]; }

/// The ends and the stops, with levels between them no farther apart than the coarsest ratio.
std::vector<double> first_levels(const Range& range) {
  std::vector<double> knots = range.stops;
  knots.insert(knots.end(), {range.from, range.to});
  std::ranges::sort(knots);
  std::vector<double> levels = {knots[0]};
  for (const double knot : knots) {
    const double last = levels.back();
    const int count = static_cast<int>(std::ceil(std::log(knot / last) / std::log(coarsest_ratio)));
    for (int i = 1; i < count; ++i)
      levels.push_back(last * std::pow(knot / last, static_cast<double>(i) / count));
    if (knot > last) levels.push_back(knot);
  }
  if (range.to < range.from) std::ranges::reverse(levels);
  return levels;
}

/// About how far a resonance curve that is interpolated between two summits is from the middle
/// one's, as a part of its height.
double interpolation_error(const Summit& first, const Summit& middle, const Summit& last) {
  const auto miss = [&](const auto& get) {
    return std::abs(0.5 * (get(first) + get(last)) - get(middle));
  };
  const double omega = middle.solution.state[Scalar::omega];
  const double width =
      std::max(0.5 * (middle.half_width_below + middle.half_width_above), 1e-4 * omega);
  return std::max(
      {miss([](const Summit& one) { return one.height; }) / std::abs(middle.height),
       0.4 * miss([](const Summit& one) { return one.solution.state[Scalar::omega]; }) / width,
       0.4 * miss([](const Summit& one) { return one.half_width_below; }) / width,
       0.4 * miss([](const Summit& one) { return one.half_width_above; }) / width});
}

/// Appends the summits strictly between two.
void refine(Climber& climber, const Summit& first, const Summit& last,
            std::vector<Summit>& summits) {
  const auto [low, high] = std::minmax({level_of(first), level_of(last)});
  if (high < finest_ratio * low) return;
  const std::optional<Summit> middle =
      climber.climb(0.5 * (first.solution.state + last.solution.state));
  if (!middle) return;
  const bool is_coarse = interpolation_error(first, *middle, last) > refinement_tolerance;
  if (is_coarse) refine(climber, first, *middle, summits);
  summits.push_back(*middle);
  if (is_coarse) refine(climber, *middle, last, summits);
}

class Peak final : public Tracker {
 public:
  Peak(Parameters& parameters, const Model& model)
      : Tracker(parameters, model, 1), point_(read_point(parameters, "point", model)) {
    if (harmonic() == 1 && forcing().point() == point_) {
      parameters.reject("point", "is under control, so its harmonic 1 has no peak.",
                        "Name another point, or remove control.");
    }
  }

  [[nodiscard]] AnalysisResult run(int, const Context& context) const override {
    solve::Balance balance(*context.system, outline()->cycle);
    solve::Newton newton(balance);
    std::vector<Summit> summits;
    std::optional<std::string> failure = why_never_excited(*context.system);
    if (!failure) failure = follow(newton, context, summits);

    std::vector<Column> columns = forcing().columns();
    columns.insert(columns.end(), {{"half_width_below", "rad/s"}, {"half_width_above", "rad/s"}});
    ResponseTable table(balance, std::move(columns));
    std::vector<std::vector<solve::Solution>> pieces(1);
    for (Summit& summit : summits) {
      const State& state = summit.solution.state;
      std::vector<double> values = forcing().values(state, to_hertz(state[Scalar::omega]));
      values.insert(values.end(), {summit.half_width_below, summit.half_width_above});
      table.add(std::move(values), summit.solution, 1);
      pieces[0].push_back(std::move(summit.solution));
    }
    AnalysisResult result = std::move(table).finish(newton);
    label(result);
    result.attributes["point"] = model().points[point_].name;
    if (failure) stop(result, *failure);
    if (estimates_errors())
      estimate_errors(balance, sample_backbone(pieces, harmonic()), forcing().relocator(), result);
    return result;
  }

 private:
  /// From the last summit if there is one, and else afresh.
  [[nodiscard]] std::optional<Summit> find(solve::Newton& newton, Climber& climber,
                                           const std::vector<Summit>& summits, double level,
                                           std::string& failure) const {
    if (!summits.empty()) {
      State guess = summits.back().solution.state;
      const double ratio = level / guess[Scalar::level];
      guess.motion *= ratio;
      guess[Scalar::force_cosine] *= ratio;
      guess[Scalar::force_sine] *= ratio;
      guess[Scalar::level] = level;
      if (std::optional<Summit> summit = climber.climb(guess)) return summit;
    }
    const Search search =
        search_level(newton, level, [&](const State& state) { return climber.slope(state); });
    failure = search.found
                  ? fmt::format("At level {:.7g}, the climb to the peak does not converge.", level)
                  : search.failure;
    return search.found ? climber.climb(search.found->state) : std::nullopt;
  }

  /// Returns why a level has no row, if one has none.
  std::optional<std::string> follow(solve::Newton& newton, const Context& context,
                                    std::vector<Summit>& summits) const {
    Climber climber(newton, forcing().equations(newton.balance()), point_, harmonic());
    std::optional<std::string> first_failure;
    for (const double level : first_levels(levels())) {
      std::string failure;
      if (std::optional<Summit> summit = find(newton, climber, summits, level, failure)) {
        if (!summits.empty()) refine(climber, Summit(summits.back()), *summit, summits);
        summits.push_back(std::move(*summit));
      } else if (!first_failure) {
        first_failure = failure;
      }
      if (!context.progress(levels().log_share(level)))
        return fmt::format("It was cancelled at level {:.7g}.", level);
    }
    return first_failure;
  }

  Index point_;
};

}  // namespace

std::unique_ptr<Analysis> read_peak(Parameters& parameters, const Setting& setting) {
  Parameters::Words keys = Tracker::keys();
  keys.emplace_back("point");
  parameters.expect(keys);
  // A table that was a vprnm's may keep this key, which has no bearing on a maximum.
  parameters.flag_or("modal_filter", true);
  return std::make_unique<Peak>(parameters, setting.model);
}

}  // namespace overtone::analysis
