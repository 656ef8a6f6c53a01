// The true maximum over frequency of one harmonic at one point, across levels.
#include <fmt/format.h>

#include <set>

#include "analysis/error_estimates.hpp"
#include "analysis/response_table.hpp"
#include "analysis/summit.hpp"
#include "analysis/tracker.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

/// The ratio of neighbouring levels: at first, and below which an interval is not halved.
constexpr double coarsest_ratio = 1.06;
constexpr double finest_ratio = 1.005;
/// Each asperity that begins to slip puts a bump on the curve, which can hide between two levels.
/// Once a bend this narrow has shown, no interval anywhere stays longer.
constexpr double rough_ratio = 1.016;
/// For straight lines between summits, as a part of the height.
constexpr double refinement_tolerance = 0.008;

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

/// About how far a resonance curve that is interpolated over `span` of level strays from the true
/// one, as a part of its height, if it bends as it does over these three summits.
double interpolation_error(const Summit& first, const Summit& middle, const Summit& last,
                           double span) {
  const double before = level_of(middle) - level_of(first);
  const double after = level_of(last) - level_of(middle);
  const auto miss = [&](const auto& get) {
    const auto bend = (get(last) - get(middle)) / after - (get(middle) - get(first)) / before;
    return 0.25 * span * span * std::abs(bend / (before + after));
  };
  const double omega = middle.solution.state[Scalar::omega];
  const double width =
      std::max(0.5 * (middle.half_width_below + middle.half_width_above), 1e-4 * omega);
  const double height = std::abs(middle.height);
  // The phase, the frequency and the widths count for less: they only tilt or shift the curve, and
  // the last two are no more exact than the climb.
  return std::max(
      {miss([](const Summit& one) { return std::abs(one.height); }) / height,
       0.2 * miss([](const Summit& one) { return one.height; }) / height,
       0.3 * miss([](const Summit& one) { return one.solution.state[Scalar::omega]; }) / width,
       0.15 * miss([](const Summit& one) { return one.half_width_below; }) / width,
       0.15 * miss([](const Summit& one) { return one.half_width_above; }) / width});
}

double ratio_after(const std::vector<Summit>& summits, std::size_t i) {
  const double ratio = level_of(summits[i + 1]) / level_of(summits[i]);
  return std::max(ratio, 1.0 / ratio);
}

/// Whether the interval that begins at summit `i` is too long, by the bend at either of its ends.
bool is_bent(const std::vector<Summit>& summits, std::size_t i) {
  if (ratio_after(summits, i) < finest_ratio) return false;
  const double span = level_of(summits[i + 1]) - level_of(summits[i]);
  for (const std::size_t middle : {i, i + 1}) {
    if (middle == 0 || middle + 1 == summits.size()) continue;
    if (interpolation_error(summits[middle - 1], summits[middle], summits[middle + 1], span) >
        refinement_tolerance)
      return true;
  }
  return summits.size() == 2 && ratio_after(summits, i) > rough_ratio;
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
    // The first levels take about a quarter of the time.
    for (const double level : first_levels(levels())) {
      std::string failure;
      if (std::optional<Summit> summit = find(newton, climber, summits, level, failure)) {
        summits.push_back(std::move(*summit));
      } else if (!first_failure) {
        first_failure = failure;
      }
      if (!context.progress(levels().log_share(level) / 4.0)) return "It was cancelled.";
    }
    // A new summit shows the bend at its neighbours anew, so the walk steps back after each.
    std::set<double> tried;
    bool is_rough = false;
    for (std::size_t i = 0; i + 1 < summits.size();) {
      const State guess = 0.5 * (summits[i].solution.state + summits[i + 1].solution.state);
      const bool is_long = ratio_after(summits, i) > rough_ratio;
      if (!is_rough && !is_long && is_bent(summits, i)) {
        is_rough = true;
        i = 0;
      } else if (!(is_bent(summits, i) || (is_rough && is_long)) ||
                 !tried.insert(guess[Scalar::level]).second) {
        ++i;
      } else if (std::optional<Summit> middle = climber.climb(guess)) {
        summits.insert(summits.begin() + static_cast<std::ptrdiff_t>(i) + 1, std::move(*middle));
        i -= std::min<std::size_t>(i, 1);
      }
      if (!context.progress((1.0 + 3.0 * levels().log_share(guess[Scalar::level])) / 4.0))
        return "It was cancelled.";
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
