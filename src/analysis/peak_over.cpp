// The peak at one level, along a key of the model. Such a key may change the prestress, the modes
// or the mesh, so each value has a model of its own, in which the whole resonance is searched.
#include "analysis/peak_over.hpp"

#include <fmt/format.h>

#include "analysis/packed_results.hpp"
#include "analysis/periodic/outline.hpp"
#include "analysis/tables/motion_table.hpp"
#include "base/tasks.hpp"
#include "overtone/error.hpp"
#include "solve/continuation/zeros.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// The slope comes from models that differ by this part of the value.
constexpr double slope_step = 5e-3;
constexpr int first_intervals = 4;
constexpr int most_halvings = 5;

/// A variant with its prestress and its modes.
struct ReadyVariant {
  ReadyVariant(Variant read, const solve::System& like)
      : variant(std::move(read)),
        system(variant.model,
               solve::decompose(variant.model, like.policy_choice(variant.model, 1), like.device()),
               like.device(), like.policy_choice) {
    variant.analysis.check(system);
  }

  [[nodiscard]] AnalysisResult find_peak(const Context& context) const {
    Tasks alone;
    AnalysisResult result =
        variant.analysis.run(0, {&system, context.result_of, context.progress, alone});
    std::ranges::copy(system.warnings, std::back_inserter(result.warnings));
    return result;
  }

  Variant variant;
  solve::System system;
};

class PeakOver final : public Analysis {
 public:
  PeakOver(Parameters& parameters, const Setting& setting, std::unique_ptr<Analysis> peak)
      : peak_(std::move(peak)),
        vary_(setting.vary),
        key_(parameters.text("over")),
        values_(read_range(parameters, "values", Bound::finite)),
        point_(read_point(parameters, "point", setting.model)),
        harmonic_(peak_->outline()->superharmonic),
        height_(fmt::format("{}_h{}", setting.model.points[point_].name, harmonic_)) {
    const Parameters::Words tables = {"model", "points", "bolts", "load", "forces"};
    if (std::ranges::count(tables, key_.substr(0, key_.find('.'))) == 0 ||
        key_.find('=') != std::string::npos) {
      parameters.reject("over", fmt::format("is {}, which is no key of the model.", key_),
                        R"(Give a dotted key, such as "load.preload" or "forces.joint.friction".)");
    }
    if (values_.from == values_.to)
      parameters.reject("values", "has the same number at both ends.", "Give a range.");
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("over {} from {} to {}: {}", key_, values_.from, values_.to,
                       peak_->describe());
  }
  [[nodiscard]] double memory() const override { return 2.0 * peak_->memory(); }
  [[nodiscard]] Cost cost() const override { return {.time_steps = 20.0 * value_cost()}; }

  void check(const solve::System& system) const override {
    peak_->check(system);
    // The third shows a key that takes only whole numbers.
    for (const double value : {values_.from, values_.to, between(std::numbers::inv_pi)}) {
      try {
        std::ignore = vary_(key_, value);
      } catch (const InputError& error) {
        throw ModelError("over",
                         fmt::format("names a key that cannot be {}: {}", value, error.problem()),
                         error.remedy());
      }
    }
  }

  [[nodiscard]] AnalysisResult run(int, const Context& context) const override {
    std::vector<double> wanted = values_.stops;
    wanted.insert(wanted.end(), {values_.from, values_.to});
    for (int i = 1; i < first_intervals; ++i) {
      const double value = between(1.0 * i / first_intervals);
      const double near = 0.3 * std::abs(value - between((i - 1.0) / first_intervals));
      if (std::ranges::none_of(wanted,
                               [&](double other) { return std::abs(other - value) < near; }))
        wanted.push_back(value);
    }
    std::ranges::sort(wanted);
    wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());

    std::map<double, AnalysisResult> found;
    for (int round = 0; round <= most_halvings && !wanted.empty(); ++round) {
      std::vector<NamedTask> tasks;
      tasks.reserve(wanted.size());
      for (const double value : wanted) {
        tasks.push_back(
            {fmt::format("value-{}", found.size() + tasks.size() + 1), value_cost(), [&, value] {
               found[value] = context.tasks.once(fmt::format("peak at the value {}", value),
                                                 [&] { return row_at(value, context); });
             }});
      }
      context.tasks.side_by_side(tasks);
      for (std::size_t i = 0; i < tasks.size(); ++i) {
        if (!found.contains(wanted[i])) tasks[i].work();
      }
      wanted = middles(found);
    }
    return join(std::move(found), context.system->model);
  }

 private:
  [[nodiscard]] double value_cost() const { return 5.0 * peak_->cost().harmonic_balance; }

  /// In equal ratios, where the range allows that.
  [[nodiscard]] double between(double share) const {
    return values_.from * values_.to > 0.0
               ? values_.from * std::pow(values_.to / values_.from, share)
               : std::lerp(values_.from, values_.to, share);
  }

  /// The height in the model of `own`, at the phase that the harmonic has in a `peak`. At a top,
  /// that is the height of the top to first order, and it is found even beside a fold.
  [[nodiscard]] std::optional<double> height_like(const AnalysisResult& peak,
                                                  const ReadyVariant& own, double phase) const {
    const solve::System& system = own.system;
    Matrix motion = slice_of(peak, "coefficients", 0);
    if (motion.rows() != system.model.size()) return std::nullopt;
    solve::Residual residual(system, discretisation_of(peak));
    if (residual.harmonics().has_mean())
      motion.col(0) -= Vector::Map(peak.arrays.at("prestress").values.data(), motion.rows());
    solve::State guess = with_forcing_of(peak, 0, system.from_model(motion, residual.harmonics()));
    guess[Scalar::level] = peak.column("level")[0];
    const int cosine = residual.harmonics().cosine(harmonic_);
    const solve::HarmonicRow row = residual.point_row(point_, harmonic_);
    const auto height = [&](const solve::State& state) {
      return std::abs(row.of(state.motion.middleCols(cosine, 2)));
    };
    solve::State normal = guess.zero_like();
    normal.motion.middleCols(cosine, 2) =
        row.times(std::polar(1.0, phase + 0.5 * std::numbers::pi));
    const solve::Equations equations =
        own.variant.analysis.outline()->forcing->equations(residual).with(
            Scalar::omega, solve::plane(normal, 0.0));
    const auto solution =
        solve::Newton(residual).solve(equations, guess, {.rough_guess = true}).solution;
    const bool is_near =
        solution && std::abs(height(solution->state) / peak.column(height_)[0] - 1.0) < 0.2;
    return is_near ? std::optional(height(solution->state)) : std::nullopt;
  }

  [[nodiscard]] static AnalysisResult peak_in(const ReadyVariant& own, const Context& context) {
    AnalysisResult peak = own.find_peak(context);
    const Vector& rest = own.system.prestress.displacement;
    peak.arrays["prestress"].values.assign(rest.begin(), rest.end());
    return peak;
  }

  /// `height` is that of `height_like` in the peak's own model.
  [[nodiscard]] double slope_at(double value, const AnalysisResult& peak,
                                std::optional<double> height, double phase,
                                const Context& context) const {
    const auto [low, high] = std::minmax(values_.from, values_.to);
    const double step =
        std::min(slope_step * std::max(std::abs(value), 0.02 * (high - low)), 0.25 * (high - low));
    // A value beyond the range may be one that the key cannot have.
    solve::Parabola heights{{value - step < low ? value + 2.0 * step : value - step, value,
                             value + step > high ? value - 2.0 * step : value + step},
                            {NAN, height.value_or(NAN), NAN}};
    for (const std::size_t side : {0, 2}) {
      const ReadyVariant other(vary_(key_, heights.at.at(side)), *context.system);
      height = height_like(peak, other, phase);
      // A key that changes the mesh or its reduction gives the coordinates another meaning.
      if (!height) {
        const AnalysisResult afresh = peak_in(other, context);
        if (afresh.rows() > 0) height = height_like(afresh, other, phase);
      }
      heights.values.at(side) = height.value_or(NAN);
    }
    return heights.slope(value);
  }

  /// A result with one row, or with none and a reason.
  [[nodiscard]] AnalysisResult row_at(double value, const Context& context) const {
    AnalysisResult peak;
    double slope = NAN;
    try {
      std::optional<ReadyVariant> own(std::in_place, vary_(key_, value), *context.system);
      peak = peak_in(*own, context);
      if (peak.rows() > 0) {
        const auto top = slice_of(peak, "point_coefficients", 0)
                             .row(point_)
                             .segment(harmonics_of(peak).cosine(harmonic_), 2);
        const double phase = std::atan2(top[1], top[0]);
        const std::optional<double> height = height_like(peak, *own, phase);
        own.reset();
        slope = slope_at(value, peak, height, phase, context);
      }
    } catch (const ModelError& error) {
      if (peak.rows() == 0)
        stop(peak, fmt::format("{} {} {}", error.key, error.what(), error.remedy));
    }
    if (peak.rows() > 0 && std::isnan(slope))
      peak.warnings.emplace_back("The slope could not be found.");
    // The coordinates are those of a model that the results do not hold.
    peak.arrays.erase("coefficients");
    peak.arrays.erase("prestress");
    const std::size_t rows = peak.rows();
    peak.columns.insert(peak.columns.end(), {{"value", "", std::vector(rows, value)},
                                             {"slope", "", std::vector(rows, slope)}});
    return peak;
  }

  /// Of the intervals over which a straight line would miss the height by more than the tolerance.
  [[nodiscard]] std::vector<double> middles(const std::map<double, AnalysisResult>& found) const {
    double largest = 0.0;
    for (const auto& [value, peak] : found) {
      if (peak.rows() > 0) largest = std::max(largest, peak.column(height_)[0]);
    }
    std::vector<double> values;
    for (auto low = found.begin(), high = std::next(low); high != found.end(); low = high++) {
      if (low->second.rows() == 0 || high->second.rows() == 0) continue;
      const double width = high->first - low->first;
      const double rise = high->second.column(height_)[0] - low->second.column(height_)[0];
      // A parabola leaves its chord by a quarter of what its end's tangent does.
      const auto misses = [&](const AnalysisResult& end) {
        return 0.25 * std::abs(width * end.column("slope")[0] - rise) >
               0.7 * peak_->outline()->accuracy->tolerance * largest;
      };
      if (misses(low->second) || misses(high->second)) values.push_back(low->first + 0.5 * width);
    }
    return values;
  }

  [[nodiscard]] AnalysisResult join(std::map<double, AnalysisResult> found,
                                    const Model& model) const {
    std::vector<std::pair<double, AnalysisResult>> rows(std::move_iterator(found.begin()),
                                                        std::move_iterator(found.end()));
    if (values_.to < values_.from) std::ranges::reverse(rows);
    AnalysisResult whole{.status = Status::finished};
    std::string reason;
    for (auto& [value, peak] : rows) {
      const std::string place = fmt::format("With {} = {:.7g}: ", key_, value);
      for (std::string& warning : peak.warnings) warning.insert(0, place);
      if (peak.status == Status::stopped && reason.empty()) reason = place + peak.reason;
      if (peak.rows() == 0) continue;
      std::erase_if(peak.arrays, [&](const auto& entry) {
        const bool is_map =
            entry.first == "pressure" || entry.first == "slip" || entry.first == "dissipation";
        return is_map && std::cmp_not_equal(entry.second.shape[1], model.element_count());
      });
      peak.status = Status::finished;
      if (whole.columns.empty()) {
        whole = std::move(peak);
      } else {
        append_curve(whole, std::move(peak));
      }
    }
    whole.reason.clear();
    if (!reason.empty()) stop(whole, reason);
    whole.attributes["over"] = key_;
    return whole;
  }

  std::unique_ptr<Analysis> peak_;
  decltype(Setting::vary) vary_;
  std::string key_;
  Range values_;
  Index point_;
  int harmonic_;
  std::string height_;  ///< The name of its column.
};

}  // namespace

std::unique_ptr<Analysis> read_peak_over(Parameters& parameters, const Setting& setting,
                                         std::unique_ptr<Analysis> peak) {
  return std::make_unique<PeakOver>(parameters, setting, std::move(peak));
}

}  // namespace overtone::analysis
