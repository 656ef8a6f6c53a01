// The true maximum over frequency of one harmonic at one point, across levels.
#include <fmt/format.h>

#include <set>

#include <map>
#include "analysis/peak_over.hpp"
#include "analysis/periodic/primary_peaks.hpp"
#include "analysis/periodic/tracker.hpp"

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

double level_of(const Peak& peak) { return peak.solution.state[Scalar::level]; }

/// About how far a resonance curve that is interpolated over `span` of level strays from the true
/// one, as a part of its height, if it bends as it does over these three peaks.
double interpolation_error(const Peak& first, const Peak& middle, const Peak& last, double span) {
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
  // the last two are no more exact than the search.
  return std::max(
      {miss([](const Peak& one) { return std::abs(one.height); }) / height,
       0.2 * miss([](const Peak& one) { return one.height; }) / height,
       0.3 * miss([](const Peak& one) { return one.solution.state[Scalar::omega]; }) / width,
       0.15 * miss([](const Peak& one) { return one.half_width_below; }) / width,
       0.15 * miss([](const Peak& one) { return one.half_width_above; }) / width});
}

double ratio_after(const std::vector<Peak>& peaks, std::size_t i) {
  const double ratio = level_of(peaks[i + 1]) / level_of(peaks[i]);
  return std::max(ratio, 1.0 / ratio);
}

/// Whether the interval that begins at peak `i` is too long, by the bend at either of its ends.
bool is_bent(const std::vector<Peak>& peaks, std::size_t i, double tolerance) {
  if (ratio_after(peaks, i) < finest_ratio) return false;
  const double span = level_of(peaks[i + 1]) - level_of(peaks[i]);
  for (const std::size_t middle : {i, i + 1}) {
    if (middle == 0 || middle + 1 == peaks.size()) continue;
    if (interpolation_error(peaks[middle - 1], peaks[middle], peaks[middle + 1], span) >
        0.8 * tolerance)
      return true;
  }
  return peaks.size() == 2 && ratio_after(peaks, i) > rough_ratio;
}

/// For the place `i` among those `found`: the last peak before it, scaled to `level`, and drawn
/// toward the next one if that is known.
std::optional<State> guess_among(const std::map<std::size_t, PeakAttempt>& found, std::size_t i,
                                 double level) {
  const Peak *before = nullptr, *after = nullptr;
  for (const auto& [place, attempt] : found) {
    if (attempt.found && (place < i || after == nullptr))
      (place < i ? before : after) = &*attempt.found;
  }
  if (before == nullptr) return std::nullopt;
  State guess = scaled_to(before->solution.state, level);
  if (after == nullptr) return guess;
  const double share =
      std::log(level / level_of(*before)) / std::log(level_of(*after) / level_of(*before));
  return guess + share * (scaled_to(after->solution.state, level) - guess);
}

class PeakTracker final : public Tracker {
 public:
  PeakTracker(Parameters& parameters, const Model& model)
      : Tracker(parameters, model, 1), point_(read_point(parameters, "point", model)) {
    if (harmonic() == 1 && forcing().point() == point_) {
      parameters.reject("point", "is under control, so its harmonic 1 has no peak.",
                        "Name another point, or remove control.");
    }
  }

 private:
  [[nodiscard]] double solutions() const override {
    return 10.0 + 350.0 * log_span() + 4.0 * static_cast<double>(levels().stops.size());
  }

  [[nodiscard]] Trace trace(int, solve::Newton& newton, const Tracing& context) const override {
    PeakCurve curve =
        harmonic() > 1
            ? follow_superharmonic(newton, context)
            : follow_primary_resonance(TopSearch(newton, forcing().equations(newton.residual()),
                                                 point_, mode(), tolerance()),
                                       levels(), tolerance(), is_cheap(), context, context.effort);
    Trace traced{.branches = Branches(1),
                 .failure = curve.failure,
                 .may_need_samples = harmonic() == 1 && curve.failure};
    const auto falls = [&](const Peak& a, const Peak& b) {
      const double gain = std::abs(b.height / a.height);
      return (level_of(b) > level_of(a) ? gain : 1.0 / gain) < 1.0 - 3.0 * tolerance();
    };
    const auto fall = std::ranges::adjacent_find(curve.peaks, falls);
    if (harmonic() == 1 && !forcing().is_controlled() && fall != curve.peaks.end()) {
      traced.warning = fmt::format(
          "Near level {:.6g} the peak falls as the level rises. A higher maximum ends there, or "
          "was lost: look at an hbm sweep.",
          level_of(*fall));
    }
    for (Peak& peak : curve.peaks) {
      traced.more.push_back({peak.half_width_below, peak.half_width_above});
      traced.branches[0].push_back(std::move(peak.solution));
    }
    return traced;
  }

  /// First the levels of a coarse list. Then each segment is refined, and once more if any of them
  /// has proved rough.
  [[nodiscard]] PeakCurve follow_superharmonic(solve::Newton& newton,
                                               const Tracing& context) const {
    PeakSearch search(newton, forcing().equations(newton.residual()), point_, harmonic());
    std::vector<Peak> peaks;
    std::optional<std::string> failure = why_never_excited(*context.system);
    if (!failure) failure = find_first(newton, search, context, peaks);
    bool is_rough = false;
    if (segments() > 1 && peaks.size() > 1) {
      const auto refine_segment = [&](int segment, bool as_rough) {
        const auto end_of = [&](Index index) {
          return peaks.begin() + index * (std::ssize(peaks) - 1) / segments();
        };
        std::vector<Peak> own(end_of(segment), end_of(segment + 1) + 1);
        return refine(own, as_rough, search, context, 0.0);
      };
      context.tasks.side_by_side(
          for_segments("segment", 0.6, [&](int segment) { refine_segment(segment, false); }));
      for (int segment = 0; segment < segments(); ++segment)
        is_rough = is_rough || refine_segment(segment, false);
      if (is_rough)
        context.tasks.side_by_side(
            for_segments("rough", 0.15, [&](int segment) { refine_segment(segment, true); }));
    }
    refine(peaks, is_rough, search, context, 0.25);
    // Each takes about six solutions.
    context.effort.used += 25 * std::ssize(peaks);
    return {std::move(peaks), failure};
  }

  [[nodiscard]] std::vector<Column> columns() const override {
    std::vector<Column> all = Tracker::columns();
    all.insert(all.end(), {{"half_width_below", "rad/s"}, {"half_width_above", "rad/s"}});
    return all;
  }
  void label(AnalysisResult& result) const override {
    Tracker::label(result);
    result.attributes["point"] = model().points[point_].name;
  }
  [[nodiscard]] RefinedEquations refined_equations() const override {
    // Every row is a top, whether or not its estimate is listed.
    return [equations = forcing().refined_equations(), order = harmonic()](
               const solve::Residual& finer, const State& state, int) {
      return equations(finer, state, order);
    };
  }

  /// From the `guess` if there is one, and else afresh.
  [[nodiscard]] PeakAttempt find(solve::Newton& newton, PeakSearch& search,
                                 const std::optional<State>& guess, double level) const {
    if (std::optional<Peak> peak = guess ? search.find(*guess) : std::nullopt) return {peak, ""};
    const solve::Attempt attempt =
        search_level(newton, level, [&](const State& state) { return search.slope(state); });
    if (!attempt.found) return {std::nullopt, attempt.failure};
    return {search.find(attempt.found->state),
            fmt::format("At level {:.7g}, the climb to the peak does not converge.", level)};
  }

  /// Fills in the `peaks` at the first levels, and tells why a level has none, if one has none. In
  /// a large model only every fourth is found from the one before, and those between side by side.
  [[nodiscard]] std::optional<std::string> find_first(solve::Newton& newton, PeakSearch& search,
                                                      const Context& context,
                                                      std::vector<Peak>& peaks) const {
    std::vector<double> first = levels().grid(coarsest_ratio);
    if (levels().to < levels().from) std::ranges::reverse(first);
    std::map<std::size_t, PeakAttempt> found;
    const auto find_at = [&](std::size_t i) {
      found[i] = context.tasks.once(fmt::format("first peak at {}", first[i]), [&] {
        return find(newton, search, guess_among(found, i, first[i]), first[i]);
      });
    };
    const std::size_t stride = is_cheap() ? 1 : 4;
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (i % stride == 0 || i + 1 == first.size()) find_at(i);
      context.progress(0.25 * levels().log_share(first[i]));
    }
    // Smooth forces put no bumps on the curve, so every other level is enough to show its bends.
    const auto fill = [&](std::size_t start) {
      for (const std::size_t i : {start + 2, start + 1, start + 3}) {
        if (i + 1 < first.size() && (i % 2 == 0 || !has_smooth_forces(model()) ||
                                     std::ranges::count(levels().stops, first[i]) > 0))
          find_at(i);
      }
    };
    std::vector<NamedTask> tasks;
    for (std::size_t start = 0; stride > 1 && start + 2 < first.size(); start += stride) {
      tasks.push_back({fmt::format("levels-{}", start / stride + 1),
                       cost().harmonic_balance / static_cast<double>(first.size()),
                       std::bind_front(fill, start)});
    }
    context.tasks.side_by_side(tasks);
    for (const NamedTask& task : tasks) task.work();

    std::optional<std::string> first_failure;
    for (auto& [i, attempt] : found) {
      if (attempt.found) {
        peaks.push_back(std::move(*attempt.found));
      } else if (!first_failure) {
        first_failure = attempt.failure;
      }
    }
    return first_failure;
  }

  /// Halves the intervals that are too long, and returns whether the curve is rough. `done` is the
  /// share of the running task before this.
  bool refine(std::vector<Peak>& peaks, bool is_rough, PeakSearch& search, const Context& context,
              double done) const {
    std::set<double> tried;
    // A new peak shows the bend at its neighbours anew, so the walk steps back after each.
    for (std::size_t i = 0; i + 1 < peaks.size();) {
      const double level = 0.5 * (level_of(peaks[i]) + level_of(peaks[i + 1]));
      const auto find_middle = [&] {
        return search.find(0.5 * (peaks[i].solution.state + peaks[i + 1].solution.state));
      };
      const bool is_long = ratio_after(peaks, i) > rough_ratio;
      if (!is_rough && !is_long && is_bent(peaks, i, tolerance())) {
        is_rough = true;
        i = 0;
      } else if (!(is_bent(peaks, i, tolerance()) || (is_rough && is_long)) ||
                 !tried.insert(level).second) {
        ++i;
      } else if (std::optional<Peak> middle =
                     context.tasks.once(fmt::format("peak at {}", level), find_middle)) {
        peaks.insert(peaks.begin() + static_cast<std::ptrdiff_t>(i) + 1, std::move(*middle));
        i -= std::min<std::size_t>(i, 1);
      }
      context.progress(std::lerp(
          done, 1.0, Range{level_of(peaks.front()), level_of(peaks.back())}.log_share(level)));
    }
    return is_rough;
  }

  Index point_;
};

}  // namespace

std::unique_ptr<Analysis> read_peak(Parameters& parameters, const Setting& setting) {
  Parameters::Words keys = Tracker::keys();
  keys.insert(keys.end(), {"point", "over", "values"});
  parameters.expect(keys);
  // A table that was a vprnm's may keep this key, which has no bearing on a maximum.
  parameters.flag_or("modal_filter", true);
  auto peak = std::make_unique<PeakTracker>(parameters, setting.model);
  if (!parameters.has("over") && !parameters.has("values")) return peak;
  return read_peak_over(parameters, setting, std::move(peak));
}

}  // namespace overtone::analysis
