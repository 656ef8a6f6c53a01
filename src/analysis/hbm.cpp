// The forced response by harmonic balance: over frequency at each of several levels, or over level
// at each of several frequencies.
#include <fmt/format.h>

#include "analysis/periodic/branch_search.hpp"
#include "analysis/periodic/periodic.hpp"
#include "analysis/periodic/stability.hpp"
#include "analysis/periodic/start.hpp"
#include "analysis/tables/bifurcation_columns.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// The way back from an overhang may take hundreds of steps, but only a tangle takes more than
/// this.
constexpr long patience = 1000;
/// The multipliers of one row, in solutions.
constexpr double stability_cost = 100.0;

/// The frequencies at which a harmonic meets a mode of the stuck structure.
std::vector<solve::LinearResonance> find_linear_resonances(const solve::System& system,
                                                           const Harmonics& harmonics,
                                                           const Range& range) {
  const auto [low, high] = std::minmax(range.from, range.to);
  const bool has_higher = !system.model.groups.empty() || !system.model.higher_loads.empty();
  std::vector<solve::LinearResonance> resonances;
  for (const auto& slot : harmonics) {
    if (slot.order == 0 || (slot.order > 1 && !has_higher)) continue;
    const auto structure = system.structure_for(Harmonics({slot.order}));
    for (const auto& [omega, zeta] : structure->modes()) {
      const double at = omega / slot.order;
      if (at >= low && at <= high)
        resonances.push_back({at, at * std::max(zeta, 2e-4), slot.order > 1});
    }
  }
  return resonances;
}

/// Segments of about equal work. Steps are as short as the distance to the nearest resonance.
std::vector<double> find_segment_ends(const Range& range,
                                      const std::vector<solve::LinearResonance>& resonances,
                                      int count) {
  constexpr int cells = 2000;
  const double width = std::abs(range.to - range.from);
  std::vector<double> work = {0.0};
  for (int cell = 0; cell < cells && width > 0.0; ++cell) {
    const double omega = std::lerp(range.from, range.to, (cell + 0.5) / cells);
    double step = width / 4.0;
    for (const auto& [at, half_width, is_higher] : resonances)
      step = std::min(step, std::abs(omega - at) + 3.0 * half_width + width / cells);
    work.push_back(work.back() + 1.0 / step);
  }
  return place_segment_ends(range, count, [&](double share) {
    if (width == 0.0) return range.from;
    const auto next = std::lower_bound(work.begin() + 1, work.end() - 1, share * work.back());
    const double within = (share * work.back() - next[-1]) / (next[0] - next[-1]);
    return std::lerp(range.from, range.to,
                     (static_cast<double>(next - work.begin()) - 1.0 + within) / cells);
  });
}

Outline read_outline(Parameters& parameters, const Model& model) {
  const int forced = parameters.has("subharmonic") ? parameters.integer("subharmonic", 1, 100) : 1;
  int loaded = forced;
  for (const HigherLoad& load : model.higher_loads) loaded = std::max(loaded, forced * load.order);
  Discretisation discretisation =
      read_discretisation(parameters, model, std::max({5, 3 * forced, loaded + 2}));
  discretisation.forced = forced;
  const auto require = [&](int order) {
    if (discretisation.harmonics.find(order)) return;
    parameters.reject("harmonics", fmt::format("lacks harmonic {}, which carries a load.", order),
                      "Add it, or leave harmonics out.");
  };
  require(forced);
  for (const HigherLoad& load : model.higher_loads) require(forced * load.order);
  return {std::move(discretisation), Forcing(parameters, model, forced)};
}

bool is_in_level(Parameters& parameters) {
  if (parameters.has("continued_in"))
    return parameters.choice("continued_in", {"frequency", "level"}) == 1;
  return parameters.is_number(parameters.which({{"frequency_hz"}, {"omega"}}) == 0 ? "frequency_hz"
                                                                                   : "omega");
}

/// Whether a motion repeats after each period of the load, and so is no subharmonic.
bool repeats_with_load(const Discretisation& discretisation, const Matrix& motion) {
  return std::ranges::all_of(discretisation.harmonics, [&](const Harmonics::Slot& slot) {
    return slot.order % discretisation.forced == 0 ||
           motion.middleCols(slot.first, slot.width).norm() < 1e-6 * motion.norm();
  });
}

class Hbm final : public Periodic {
 public:
  Hbm(Parameters& parameters, const Setting& setting)
      : Periodic(parameters, setting.model, read_outline(parameters, setting.model),
                 parameters.has("start") ? 1 : 5),
        lists_stability_(parameters.flag_or("stability", false)),
        follows_all_(parameters.has("branches") &&
                     parameters.choice("branches", {"main", "all"}) == 1) {
    if (lists_stability_) {
      refuse_laws(
          parameters, "stability", model(), std::not_fn(&kernels::ElementGroup::has_floquet_states),
          "has a memory that is no set of smooth states", "Check a row with a transient analysis.");
    }
    if (is_in_level(parameters)) {
      std::swap(continued_, held_);
      frequencies_ = read_frequencies(parameters, discretisation().forced);
      held_values_ = frequencies_.omega.stops;
      range_ = read_range(parameters, "levels");
    } else {
      held_values_ = read_levels(parameters, Bound::not_negative);
      frequencies_ = read_frequency_range(parameters, discretisation().forced);
      range_ = frequencies_.omega;
    }
    read_start(parameters, setting);
  }

  [[nodiscard]] std::string describe() const override {
    const std::string sweeps =
        continued_ == Scalar::omega
            ? fmt::format("{} of {} {}", counted(held_values_.size(), "level"),
                          forcing().describe(), frequencies_.describe())
            : fmt::format("{} of {} from {} to {}", counted(held_values_.size(), "sweep"),
                          forcing().describe(), range_.from, range_.to);
    return fmt::format("{}; {}", sweeps, describe_discretisation(discretisation()));
  }
  [[nodiscard]] double memory() const override {
    return periodic_memory(model(), discretisation(), curves() * (100.0 + solutions()));
  }
  [[nodiscard]] int curves() const override { return static_cast<int>(held_values_.size()); }
  [[nodiscard]] Cost cost() const override {
    Cost own = Periodic::cost();
    if (finds_multipliers()) own.time_steps = solution_cost() * solutions() * stability_cost;
    return own;
  }
  void review(AnalysisResult& whole) const override {
    // A small model has looked along its backbones, which says more.
    if (!follows_all_ && !is_cheap() && continued_ == Scalar::omega && !forcing().is_controlled())
      warn_of_merged_isola(model(), whole);
  }

 private:
  [[nodiscard]] const Discretisation& discretisation() const { return outline()->discretisation; }
  [[nodiscard]] const Forcing& forcing() const { return *outline()->forcing; }
  /// Branches are found by their multipliers, whether or not those are listed.
  [[nodiscard]] bool finds_multipliers() const {
    return lists_stability_ ||
           (follows_all_ && !model().has_structural_damping() &&
            std::ranges::all_of(model().groups, &kernels::ElementGroup::has_floquet_states));
  }
  [[nodiscard]] double solutions() const override {
    return 100.0 + static_cast<double>(range_.stops.size());
  }
  [[nodiscard]] std::string place(Scalar scalar, double value) const {
    return scalar == Scalar::omega ? frequencies_.place(value) : fmt::format("level {:.7g}", value);
  }

  void read_start(Parameters& parameters, const Setting& setting) {
    if (!parameters.has("start")) {
      if (discretisation().forced == 1) return;
      parameters.reject("subharmonic", "needs a start, as no linear response leads to one.",
                        "Add start = { coefficients = ..., omega = ... }.");
    }
    start_.emplace(parameters, setting, Parameters::Words{"hbm", "vprnm", "peak"},
                   discretisation().forced);
    if (start_->forced() != discretisation().forced) {
      parameters.reject("start", fmt::format("is a row with subharmonic = {}.", start_->forced()),
                        "Give this analysis the same, or start from coefficients.");
    }
    if (segments() > 1) {
      parameters.reject("segments", "cannot cut a branch that only its start leads to.",
                        "Remove it.");
    }
  }

  /// The residual's period may be a multiple of the sweep's own.
  [[nodiscard]] solve::Path path_for(const solve::Residual& residual) const {
    Range range = range_;
    std::vector<solve::LinearResonance> resonances;
    if (continued_ == Scalar::omega) {
      const double scale = 1.0 * discretisation().forced / residual.discretisation().forced;
      range = {scale * range.from, scale * range.to, range.stops};
      for (double& stop : range.stops) stop *= scale;
      resonances = find_linear_resonances(residual.system(), residual.harmonics(), range);
    }
    solve::Path path{forcing().equations(residual),
                     continued_,
                     range.from,
                     range.to,
                     range.stops,
                     resonances,
                     forcing().outputs(residual.discretisation())};
    path.tolerance = tolerance();
    path.patience = patience;
    return path;
  }

  [[nodiscard]] solve::Sweeper sweeper(int curve, solve::Newton& newton,
                                       const Tracing& context) const {
    solve::Path path = path_for(newton.residual());
    path.segment_ends = find_segment_ends(range_, path.resonances, segments());
    path.effort = &context.effort;
    const auto start = [this, &newton, path, curve](double value) {
      solve::State wanted = newton.residual().rest();
      wanted[continued_] = value;
      wanted[held_] = held_values_[curve];
      return solve::find_response(newton, path.equations, wanted, path.is_joint(value));
    };
    return {
        newton,
        context.tasks,
        path,
        start,
        [&](const solve::Solution& row) { context.progress(range_.share(row.state[continued_])); },
        {},
        [this](const solve::Residual& other) { return forcing().equations(other); }};
  }

  /// Follows each segment from a start of its own. The sweep then joins them.
  void follow_segments(solve::Sweeper sweeper, const Context& context) const {
    const std::vector<double>& ends = sweeper.path.segment_ends;
    std::vector<NamedTask> tasks = for_segments("segment", 1.0, [&](int segment) {
      sweeper.watch = [&,
                       own = Range{ends[segment], ends[segment + 1]}](const solve::Solution& row) {
        context.progress(own.share(row.state[continued_]));
      };
      sweeper.follow_segment(segment);
    });
    // A peak in the first segments is mostly a peak of the whole range. So its errors are estimated
    // while the last two segments are still being followed.
    const int early = segments() - 2;
    if (early > 0 && estimates_errors() && continued_ == Scalar::omega) {
      const std::vector<NamedTask> first(tasks.begin(), tasks.begin() + early);
      const double cost = 0.06 * segments() * first[0].cost;
      tasks.erase(tasks.begin() + 1, tasks.begin() + early);
      tasks[0] = {"first", early * first[0].cost + cost, [&, first, cost] {
                    context.tasks.side_by_side(first);
                    Branches branches(early);
                    for (int segment = 0; segment < early; ++segment)
                      branches[segment] = sweeper.follow_segment(segment);
                    std::vector<Probe> peaks = find_resonances(sweeper.newton.residual(), branches);
                    std::erase_if(peaks, [&](const Probe& peak) {
                      return peak.state[Scalar::omega] == ends[early];
                    });
                    const ErrorEstimates found =
                        estimates(sweeper.newton.residual(), peaks, branches, context.tasks);
                    context.tasks.side_by_side(found.tasks(cost));
                  }};
    }
    // Another branch may enter at the far end. Its start is the shortest task, and so fills a gap.
    if (tasks.size() > 1)
      tasks.push_back({"far-end", 0.1 * tasks.back().cost, [&] { sweeper.start_at(range_.to); }});
    context.tasks.side_by_side(tasks);
  }

  /// The branch through the start, once that is brought to the curve's level or frequency.
  [[nodiscard]] solve::Sweep sweep_through(const Start::Motion& start, int curve,
                                           solve::Sweeper sweeper) const {
    solve::Newton& newton = sweeper.newton;
    solve::State guess =
        solve::in_layout(start.state, start.discretisation, newton.residual().discretisation());
    if (start_->is_row()) {
      guess = forcing().adopt(newton.residual(), guess);
    } else {
      const double given = guess[Scalar::omega];
      guess[continued_] = range_.from;
      guess[held_] = held_values_[curve];
      if (given > 0.0) guess[Scalar::omega] = given;
      if (!forcing().is_controlled())
        guess[Scalar::force_cosine] = forcing().values(guess, 0.0).back();
    }
    sweeper.starter = [&, equations = sweeper.path.equations](double value) {
      std::optional<solve::Solution> found =
          newton.solve(equations, guess, {.rough_guess = true}).solution;
      if (found && discretisation().forced > 1 &&
          repeats_with_load(newton.residual().discretisation(), found->state.motion))
        found.reset();
      if (found) found = solve::move_to(newton, equations, *found, held_, held_values_[curve]);
      return found ? solve::move_to(newton, equations, *found, continued_, value) : found;
    };
    const auto [low, high] = std::minmax(range_.from, range_.to);
    return sweeper.through(std::clamp(guess[continued_], low, high));
  }

  [[nodiscard]] Trace trace(int curve, solve::Newton& newton,
                            const Tracing& context) const override {
    const std::optional<Start::Motion> start = start_ ? start_->motion(context) : std::nullopt;
    if (start_ && !start) return {{}, start_->why_missing()};
    const solve::Sweeper own = sweeper(curve, newton, context);
    follow_segments(own, context);
    solve::Sweep sweep = start ? sweep_through(*start, curve, own) : own.sweep();
    const std::optional<solve::Failure> failure = sweep.failure;
    const std::optional<double> broken_at = sweep.broken_at;
    // Multipliers may cross the unit circle where the curves are straight.
    Trace traced = trace_of(std::move(sweep), own, !finds_multipliers());
    if (broken_at)
      traced.warning = fmt::format("At {}, {}", place(held_, held_values_[curve]),
                                   explain_break(place(continued_, *broken_at)));
    if (!failure) return traced;
    traced.failure = fmt::format(
        "At {}, {}", place(held_, held_values_[curve]),
        start && failure->at_start ? "the start leads to no such solution; give one that is nearer."
                                   : explain(*failure, place(continued_, failure->at)));
    return traced;
  }

  void examine(int curve, solve::Newton& newton, Trace& traced,
               const Context& context) const override {
    auto [branches, periods, warnings] =
        BranchSearch(
            newton,
            {.path_for = [this](const solve::Residual& residual) { return path_for(residual); },
             .place = [this](double value) { return place(continued_, value); },
             .held = held_values_[curve],
             .finds_multipliers = finds_multipliers(),
             .most_judged_rows = lists_stability_ || is_cheap() ? SIZE_MAX : 12,
             .follows_all = follows_all_,
             .uses_backbones = !forcing().is_controlled() && discretisation().forced == 1 &&
                               held_values_[curve] > 0.0 && (follows_all_ || !start_),
             .is_cheap = is_cheap(),
             .row_cost = stability_cost * solution_cost()},
            context)
            .run(std::move(traced.branches));
    traced.branches = std::move(branches);
    traced.periods = std::move(periods);
    if (follows_all_ && !finds_multipliers())
      warnings.emplace_back(
          "period doublings were not looked for, as this model has no Floquet multipliers.");
    for (const std::string& warning : warnings)
      traced.remarks.push_back(
          fmt::format("At {}, {}", place(held_, held_values_[curve]), warning));
  }

  void complete(AnalysisResult& result, const Trace& traced) const override {
    if (lists_stability_) add_stability(result, traced.branches);
    add_bifurcations(result, traced.branches);
    add_periods(model(), result, discretisation().forced, follows_all_);
  }

  [[nodiscard]] std::vector<Column> columns() const override { return forcing().columns(); }
  [[nodiscard]] std::vector<double> values(const solve::State& state) const override {
    std::vector<double> values = forcing().values(state, frequencies_.hertz(state[Scalar::omega]));
    values[1] = frequencies_.radians(state[Scalar::omega]);
    return values;
  }
  void label(AnalysisResult& result) const override {
    forcing().complete(result);
    result.attributes["frequency_unit"] = frequencies_.unit();
    if (continued_ == Scalar::level) result.attributes["continued_in"] = "level";
  }
  [[nodiscard]] Scalar continued() const override { return continued_; }
  [[nodiscard]] std::vector<Probe> resonances(const solve::Residual& residual,
                                              const Branches& branches) const override {
    return continued_ == Scalar::omega ? find_resonances(residual, branches)
                                       : sample_backbone(branches, 1);
  }
  [[nodiscard]] RefinedEquations refined_equations() const override {
    if (continued_ == Scalar::omega) return forcing().refined_equations();
    return [this](const solve::Residual& finer, const solve::State&, int) {
      return forcing().equations(finer);
    };
  }

  bool lists_stability_;
  bool follows_all_;
  Scalar continued_ = Scalar::omega;
  Scalar held_ = Scalar::level;
  Range range_;                      ///< Of the continued scalar.
  std::vector<double> held_values_;  ///< One for each curve.
  FrequencyRange frequencies_;
  std::optional<Start> start_;
};

}  // namespace

std::unique_ptr<Analysis> read_hbm(Parameters& parameters, const Setting& setting) {
  parameters.expect({"levels", "omega", "frequency_hz", "stops", "control", "harmonics", "samples",
                     "estimate_errors", "segments", "continued_in", "subharmonic", "start",
                     "stability", "loops", "tolerance", "branches"});
  return std::make_unique<Hbm>(parameters, setting);
}

}  // namespace overtone::analysis
