// The folds of a sweep, followed in level and frequency. Between them the response jumps.
#include <fmt/format.h>

#include "analysis/periodic/periodic.hpp"
#include "analysis/tables/bifurcation_columns.hpp"
#include "analysis/tables/motion_table.hpp"
#include "base/columns.hpp"
#include "solve/continuation/fold_curve.hpp"
#include "solve/continuation/metric.hpp"
#include "solve/continuation/turns.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// Folds are followed no farther beyond the sweep's frequencies than this factor.
constexpr double farthest_frequency = 4.0;
constexpr std::size_t most_drawn_curves = 20;

/// That of the sweep, but for the keys that this analysis gives.
Outline read_fold_outline(Parameters& parameters, const Setting& setting) {
  Outline outline = *setting.require("along", {"hbm"}).outline();
  outline.span = read_range(parameters, "levels");
  if (parameters.has("tolerance")) {
    const Accuracy own(parameters);
    outline.accuracy->tolerance = own.tolerance;
    outline.accuracy->is_stated = true;
  }
  return outline;
}

class Folds final : public Periodic {
 public:
  Folds(Parameters& parameters, const Setting& setting)
      : Periodic(parameters, setting.model, read_fold_outline(parameters, setting), 1),
        along_(parameters.text("along")) {}

  [[nodiscard]] std::string describe() const override {
    return fmt::format("of {}, for {} from {} to {}", along_, forcing().describe(), levels().from,
                       levels().to);
  }
  [[nodiscard]] double memory() const override {
    return periodic_memory(model(), outline()->discretisation, levels());
  }

 private:
  [[nodiscard]] const Forcing& forcing() const { return *outline()->forcing; }
  [[nodiscard]] const Range& levels() const { return *outline()->span; }
  [[nodiscard]] int forced() const { return outline()->discretisation.forced; }
  [[nodiscard]] double solutions() const override { return 1000.0; }

  [[nodiscard]] Discretisation first_discretisation(const Context& context) const override {
    return discretisation_of(context.result_of(along_), forced());
  }

  /// The sweep's folds, but for those of a doubled period.
  [[nodiscard]] std::vector<solve::State> seeds(const solve::Residual& residual,
                                                const AnalysisResult& sweep) const {
    std::vector<solve::State> states;
    for (std::size_t row = 0; row < sweep.rows(); ++row) {
      if (sweep.column("bifurcation")[row] != static_cast<int>(solve::Bifurcation::fold)) continue;
      auto [period, harmonics, motion] = whole_motion(sweep, "coefficients", row);
      if (period > 1) continue;
      if (harmonics.has_mean()) motion.col(0) -= residual.system().prestress.displacement;
      motion = solve::relaid(residual.system().from_model(motion, harmonics), harmonics,
                             residual.harmonics());
      states.push_back(with_forcing_of(sweep, row, std::move(motion), forced()));
      states.back()[Scalar::level] = sweep.column("level")[row];
    }
    return states;
  }

  [[nodiscard]] Trace trace(int, solve::Newton& newton, const Tracing& context) const override {
    const AnalysisResult& sweep = context.result_of(along_);
    if (find_column(sweep, "bifurcation") == nullptr)
      return {.failure =
                  fmt::format("{} is from an earlier release. Run it again with --fresh.", along_)};
    const std::vector<solve::State> folds = seeds(newton.residual(), sweep);
    if (folds.empty()) {
      return {
          .failure = fmt::format(
              "{} has no fold to follow. Give it a level at which its response jumps.", along_)};
    }
    const auto [low, high] = std::minmax(levels().from, levels().to);
    const auto [slowest, fastest] = std::ranges::minmax(sweep.column("omega"));
    // A curve may leave the levels and come back, as between the birth of an isola and its end.
    solve::FoldRegion region{.equations = forcing().equations(newton.residual()),
                             .levels = {low / 1.5, high * 1.5},
                             .omegas = {slowest / forced() / farthest_frequency,
                                        fastest / forced() * farthest_frequency},
                             .stops = levels().stops,
                             .outputs = forcing().outputs(newton.residual().discretisation()),
                             .tolerance = tolerance()};
    region.stops.insert(region.stops.end(), {low, high});
    for (const solve::State& fold : folds) {
      const double level = fold[Scalar::level];
      region.stops.push_back(level);
      region.levels = {std::min(region.levels[0], 0.99 * level),
                       std::max(region.levels[1], 1.01 * level)};
    }

    Trace traced;
    std::vector<solve::Solution> followed;
    std::size_t curves = 0;
    for (std::size_t number = 0; number < folds.size(); ++number) {
      const solve::State& fold = folds[number];
      context.progress(static_cast<double>(number) / static_cast<double>(folds.size()));
      if (is_among(newton.residual(), followed, fold)) continue;
      if (++curves > most_drawn_curves) {
        traced.warning =
            fmt::format("Only the first {} curves of folds were followed.", most_drawn_curves);
        break;
      }
      solve::FoldCurve curve = context.tasks.once("folds through " + solve::name_of(fold), [&] {
        return solve::follow_folds(newton, region, fold);
      });
      // Each row takes about eight solutions.
      context.effort.used += 20 * std::ssize(curve.rows);
      // With other harmonics than the sweep's, a fold shows as known only once it is solved again.
      const auto own = std::ranges::min_element(curve.rows, {}, [&](const solve::Solution& row) {
        return row.state[Scalar::level] == fold[Scalar::level]
                   ? (row.state.motion - fold.motion).norm()
                   : INFINITY;
      });
      if (own != curve.rows.end() && is_among(newton.residual(), followed, own->state)) continue;
      if (curve.rows.empty()) curve.broken_at = fold[Scalar::level];
      if (curve.broken_at && *curve.broken_at >= low && *curve.broken_at <= high) {
        traced.warning = fmt::format(
            "A curve of folds could not be followed beyond level {:.7g}, as happens where contacts "
            "make the fold a corner.",
            *curve.broken_at);
      }
      followed.insert(followed.end(), curve.rows.begin(), curve.rows.end());
      bool was_inside = false;
      for (solve::Solution& row : curve.rows) {
        const bool is_inside = row.state[Scalar::level] >= low && row.state[Scalar::level] <= high;
        if (is_inside && !was_inside) traced.branches.emplace_back();
        if (is_inside) traced.branches.back().push_back(std::move(row));
        was_inside = is_inside;
      }
    }
    if (traced.branches.empty())
      traced.failure =
          fmt::format("No fold of {} leads to a level from {} to {}.", along_, low, high);
    return traced;
  }

  [[nodiscard]] static bool is_among(const solve::Residual& residual,
                                     const std::vector<solve::Solution>& rows,
                                     const solve::State& fold) {
    const solve::Metric metric(residual, fold, Scalar::level, fold[Scalar::level]);
    return std::ranges::any_of(rows, [&](const solve::Solution& row) {
      return row.state[Scalar::level] == fold[Scalar::level] &&
             metric.coarse_length(row.state - fold) < 3e-3;
    });
  }

  [[nodiscard]] std::vector<Column> columns() const override { return forcing().columns(); }
  [[nodiscard]] std::vector<double> values(const solve::State& state) const override {
    return forcing().values(state, to_hertz(forced() * state[Scalar::omega]));
  }
  void label(AnalysisResult& result) const override {
    forcing().complete(result);
    result.attributes["along"] = along_;
  }
  void complete(AnalysisResult& result, const Trace& traced) const override {
    add_bifurcations(result, traced.branches);
    add_periods(model(), result, forced(), false);
  }
  [[nodiscard]] bool is_sweep() const override { return false; }
  /// A finer fold has another level and frequency, but nearly the same forced harmonic.
  [[nodiscard]] RefinedEquations refined_equations() const override {
    return [this](const solve::Residual& finer, const solve::State& state, int) {
      solve::Equations equations = forcing().equations(finer);
      solve::State normal = state.zero_like();
      const int cosine = finer.harmonics().cosine(forced());
      normal.motion.middleCols(cosine, 2) = state.motion.middleCols(cosine, 2);
      equations = equations.with(Scalar::level, solve::plane(normal, normal.dot(state)));
      normal.motion = solve::differentiate(finer.harmonics(), normal.motion);
      // Under control it is the force that turns.
      if (forcing().is_controlled()) {
        normal = state.zero_like();
        normal[Scalar::force_cosine] = -state[Scalar::force_sine];
        normal[Scalar::force_sine] = state[Scalar::force_cosine];
      }
      return equations.with(Scalar::omega, solve::plane(normal, 0.0));
    };
  }

  std::string along_;
};

}  // namespace

std::unique_ptr<Analysis> read_folds(Parameters& parameters, const Setting& setting) {
  parameters.expect({"along", "levels", "stops", "tolerance", "estimate_errors", "loops"});
  return std::make_unique<Folds>(parameters, setting);
}

}  // namespace overtone::analysis
