#include "analysis/periodic/periodic.hpp"

#include <fmt/format.h>

#include "analysis/tables/response_table.hpp"
#include "base/work.hpp"
#include "solve/continuation/offshoots.hpp"

namespace overtone::analysis {
namespace {

/// A solution that costs less than this, about 10 ms, gains nothing from segments.
constexpr double worth_segments = 1e8;
/// The error estimates of a curve, in solutions.
constexpr double estimates_cost = 20.0;

/// About the arithmetic for one solution: twenty Jacobian products, and the elements' forces.
double count_operations(const Model& model, const Discretisation& discretisation) {
  double sliders = 0.0;
  for (const kernels::ElementGroup& group : model.groups) {
    sliders += group.count() * (1.0 + group.slider_count());
  }
  const auto products = static_cast<double>(model.size() * (model.to_elements.rows() + 10));
  return 1e6 + 80.0 * products * discretisation.harmonics.coefficients() +
         200.0 * sliders * discretisation.samples;
}

/// The sum of the spans of `parameter` that the branches cover.
double reach(const solve::Branches& branches, solve::Scalar parameter) {
  double sum = 0.0;
  for (const auto& branch : branches) {
    if (branch.empty()) continue;
    const auto [low, high] = std::ranges::minmax_element(
        branch, {}, [&](const solve::Solution& row) { return row.state[parameter]; });
    sum += high->state[parameter] - low->state[parameter];
  }
  return sum;
}

/// Newton's method for one discretisation. A long search between two rows must not silence the
/// progress line, nor delay a stop.
class WatchedNewton {
 public:
  WatchedNewton(const Discretisation& discretisation, double tolerance, const Context& outer)
      : residual(*outer.system, discretisation),
        newton(residual, tolerance),
        context{outer.system, outer.result_of,
                [this, report = outer.progress](double now) {
                  silence_ = {};
                  report(share_ = now);
                },
                outer.tasks} {
    newton.after_each_iteration([this] {
      if (silence_.seconds() > 1.0) context.progress(share_);
    });
  }

  solve::Residual residual;
  solve::Newton newton;
  Context context;

 private:
  double share_ = 0.0;
  Stopwatch silence_;
};

}  // namespace

Periodic::Periodic(Parameters& parameters, const Model& model, Outline outline, int usual_segments)
    : model_(model),
      outline_(std::move(outline)),
      accuracy_(outline_.accuracy ? *outline_.accuracy : outline_.accuracy.emplace(parameters)),
      estimates_errors_(parameters.flag_or("estimate_errors", true)),

      loops_(parameters, model),
      solution_cost_(count_operations(model, outline_.discretisation)),
      segments_(solution_cost_ > worth_segments && !is_cheap() ? usual_segments : 1) {
  if (parameters.has("segments")) segments_ = parameters.integer("segments", 1, 200);
}

bool Periodic::is_cheap() const {
  return iteration_work(model_, outline_.discretisation) < cheap_iteration;
}

Cost Periodic::cost() const {
  // The table takes about a twentieth of the time of the solutions.
  return {solution_cost_ * (1.05 * solutions() + (estimates_errors_ ? estimates_cost : 0.0)),
          segments_};
}

std::vector<NamedTask> Periodic::for_segments(const std::string& name, double share,
                                              const std::function<void(int)>& work) const {
  std::vector<NamedTask> tasks;
  for (int segment = 0; segment < segments_ && segments_ > 1; ++segment) {
    tasks.push_back({fmt::format("{}-{}", name, segment + 1),
                     share * solution_cost_ * solutions() / segments_,
                     std::bind_front(work, segment)});
  }
  // The last segment tends to have the most slip, and so must not begin last.
  if (!tasks.empty()) tasks.back().cost *= 1.1;
  return tasks;
}

Periodic::Trace Periodic::trace_of(solve::Sweep sweep, const solve::Sweeper& sweeper, bool thins) {
  Trace traced{
      .branches = std::move(sweep.branches),
      .may_need_samples = sweep.broken_at || (sweep.failure && sweep.failure->is_of_corners())};
  for (auto& branch : traced.branches) {
    if (thins) sweeper.thin(branch);
  }
  return traced;
}

std::vector<Probe> Periodic::resonances(const solve::Residual&, const Branches& branches) const {
  return sample_backbone(branches, outline_.superharmonic);
}

std::vector<Probe> Periodic::probes(solve::Newton& newton, const Branches& branches,
                                    Tasks& tasks) const {
  const solve::Residual& residual = newton.residual();
  std::vector<Probe> all = resonances(residual, branches);
  if (all.empty()) return all;
  if (is_cheap()) std::ranges::move(spread_probes(branches, 8), std::back_inserter(all));
  if (!is_sweep()) {
    for (Probe& probe : all) probe.chord.reset();
    return all;
  }
  const auto solve_missed = [&] {
    std::vector<solve::State> states;
    for (const solve::State& guess :
         find_missed_resonances(residual, branches, is_cheap() ? 4 : 2)) {
      if (auto found = newton
                           .solve(refined_equations()(residual, guess, 0), guess,
                                  {.for_interpolation = true})
                           .solution)
        states.push_back(std::move(found->state));
    }
    return states;
  };
  for (solve::State& state : tasks.once("missed resonances", solve_missed))
    all.push_back({.state = std::move(state), .is_missed_resonance = true});
  std::erase_if(all, [&](const Probe& probe) {
    return !outline_.forcing && is_in_tongue(residual.harmonics(), probe.state.motion);
  });
  return all;
}

ErrorEstimates Periodic::estimates(const solve::Residual& residual, std::vector<Probe> probes,
                                   const Branches& branches, Tasks& tasks) const {
  using enum ErrorEstimates::Refinement;
  ErrorEstimates::Method method{refined_equations(),
                                continued(),
                                {},
                                is_cheap(),
                                is_symmetric(residual.harmonics(), branches),
                                tolerance()};
  if (estimates_errors_ || accuracy_.chooses_harmonics) method.refinements.push_back(harmonics);
  if (estimates_errors_ || accuracy_.chooses_samples) method.refinements.push_back(samples);
  if (estimates_errors_) method.refinements.push_back(sliders);
  return {residual, std::move(probes), std::move(method), tasks};
}

/// Whether every row repeats with the opposite sign after half a period, about its mean.
bool Periodic::is_symmetric(const Harmonics& harmonics, const Branches& branches) const {
  // The harmonics that a user gives may have no even one that could show it.
  if (!accuracy_.chooses_harmonics) return false;
  for (const auto& branch : branches) {
    for (const solve::Solution& row : branch) {
      const Vector sizes = solve::harmonic_sizes(harmonics, row.state.motion);
      for (const auto& [order, first, width] : harmonics) {
        if (order > 0 && order % 2 == 0 && sizes[first] > 1e-9 * sizes[harmonics.cosine(1)])
          return false;
      }
    }
  }
  return true;
}

struct Periodic::Candidate {
  Discretisation discretisation;
  Trace traced;
  Refiner::Trial trial;
  std::map<std::string, Array> estimates;
  std::vector<std::string> warnings;
  std::string prefix;  ///< Of its names in the checkpoint.
  double error = NAN;  ///< As estimated, and as a part of the curve's maximum.

  [[nodiscard]] int period(std::size_t branch) const {
    return traced.periods.empty() ? 1 : traced.periods[branch];
  }
};

Periodic::Candidate Periodic::traced_with(const Discretisation& discretisation, int curve,
                                          const Tracing& tracing) const {
  WatchedNewton own(discretisation, tolerance(), tracing);
  return {discretisation, trace(curve, own.newton, {own.context, tracing.effort})};
}

bool Periodic::examine_whole(Candidate& candidate, int curve, const Context& context) const {
  Harmonics& harmonics = candidate.discretisation.harmonics;
  const Harmonics whole =
      accuracy_.chooses_harmonics ? Harmonics::up_to(harmonics.highest()) : harmonics;
  for (auto& branch : candidate.traced.branches) {
    for (solve::Solution& row : branch)
      row.state.motion = solve::relaid(row.state.motion, harmonics, whole);
  }
  harmonics = whole;
  if (!is_sweep() || !outline_.forcing) return false;
  const std::size_t before = candidate.traced.branches.size();
  WatchedNewton own(candidate.discretisation, tolerance(), context);
  examine(curve, own.newton, candidate.traced, own.context);
  return candidate.traced.branches.size() > before;
}

void Periodic::estimate_errors(Candidate& candidate, const Tracing& tracing) const {
  using enum ErrorEstimates::Refinement;
  const Trace& traced = candidate.traced;
  if (tracing.effort.is_spent() && traced.failure) return;
  const bool is_checked =
      !model_.groups.empty() &&
      (estimates_errors_ || accuracy_.chooses_harmonics || accuracy_.chooses_samples);
  const int longest = traced.periods.empty() ? 1 : std::ranges::max(traced.periods);
  std::array<ErrorEstimates::Finding, 3> findings;
  bool are_all_symmetric = longest == 1;
  for (int period = 1; period <= longest; period *= 2) {
    Branches some;
    for (std::size_t i = 0; i < traced.branches.size() && longest > 1; ++i) {
      if (candidate.period(i) == period) some.push_back(traced.branches[i]);
    }
    const Branches& branches = longest > 1 ? some : traced.branches;
    PrefixedTasks tasks(tracing.tasks, period > 1 ? fmt::format("period-{}-", period) : "");
    WatchedNewton own(solve::lengthened(candidate.discretisation, period), tolerance(), tracing);
    const ErrorEstimates found = estimates(own.residual,
                                           !is_checked   ? std::vector<Probe>()
                                           : period == 1 ? probes(own.newton, branches, tasks)
                                                         : spread_probes(branches, 2),
                                           branches, tasks);
    if (is_checked) tasks.side_by_side(found.tasks(estimates_cost * solution_cost_));
    const CurveScales scales(own.residual, branches, continued(), linear_omega(*tracing.system),
                             outline_.superharmonic);
    for (const auto& [refinement, is_chosen] : {std::pair(harmonics, accuracy_.chooses_harmonics),
                                                {samples, accuracy_.chooses_samples},
                                                {sliders, false}}) {
      ErrorEstimates::Finding& worst = findings.at(static_cast<int>(refinement));
      worst = std::ranges::max(worst, found.largest_error(refinement, scales, !is_chosen), {},
                               &ErrorEstimates::Finding::error);
    }
    are_all_symmetric = are_all_symmetric && is_symmetric(own.residual.harmonics(), branches);
    if (estimates_errors_ && period == 1) candidate.estimates = found.arrays();
  }
  candidate.trial = {tracing.effort.used, traced.flaw() > 0 && traced.may_need_samples,
                     are_all_symmetric, findings[0].error, findings[1].error};
  // These two add up, so one that is below the tolerance may still be the one to name.
  const bool is_coarse = std::hypot(findings[0].error, findings[1].error) > accuracy_.tolerance;
  const double whole_error =
      std::max(std::hypot(findings[0].error, findings[1].error), findings[2].error);
  candidate.error = is_checked || model_.groups.empty() ? whole_error : NAN;
  const double larger = std::max(findings[0].error, findings[1].error);
  candidate.warnings.clear();
  for (const auto& [error, warning] : findings) {
    // Where a curve has stopped, its reason says more than a refinement that fails there too.
    if (traced.failure && std::isinf(error)) continue;
    if (error > accuracy_.tolerance || (is_coarse && error == larger))
      candidate.warnings.push_back(warning);
  }
}

void Periodic::refine(Candidate& best, const Attempt& attempt, const Context& context) const {
  Refiner refiner(model_, best.discretisation, accuracy_,
                  is_sweep() && outline_.forcing ? 1.0 : 2.0);
  std::optional<Discretisation> finer = refiner.next(best.discretisation, best.trial);
  while (finer) {
    const std::string name = fmt::format("h{}-n{}-", finer->harmonics.highest(), finer->samples);
    PrefixedTasks tasks(context.tasks, name);
    solve::Effort effort{0, refiner.most_iterations()};
    Candidate next = attempt(*finer, {context.with(tasks), effort});
    if (effort.is_spent() && (is_sweep() || next.traced.failure)) break;
    finer = refiner.next(next.discretisation, next.trial);
    // A whole curve with a warning serves better than a part of a finer one.
    const bool is_shorter = next.traced.failure && reach(next.traced.branches, continued()) <
                                                       reach(best.traced.branches, continued());
    if (next.traced.flaw() > best.traced.flaw() || is_shorter) {
      if (!next.trial.has_failed) break;
    } else {
      best = std::move(next);
      best.prefix = name;
    }
  }
}

AnalysisResult Periodic::run(int curve, const Context& given) const {
  std::optional<solve::System> in_own_wave;
  Context context = given;
  if (outline_.nodal_diameter)
    context.system = &in_own_wave.emplace(*given.system, *outline_.nodal_diameter);
  bool examines = false;
  const Attempt attempt = [&](const Discretisation& discretisation, const Tracing& tracing) {
    Candidate candidate = traced_with(discretisation, curve, tracing);
    if (examines && !tracing.effort.is_spent()) examine_whole(candidate, curve, tracing);
    estimate_errors(candidate, tracing);
    return candidate;
  };
  solve::Effort effort;
  Candidate best = attempt(first_discretisation(context), {context, effort});
  refine(best, attempt, context);
  PrefixedTasks chosen(context.tasks, best.prefix);
  examines = examine_whole(best, curve, context.with(chosen));
  if (examines) {
    PrefixedTasks tasks(context.tasks, "all-");
    effort = {best.trial.iterations};
    estimate_errors(best, {context.with(tasks), effort});
    refine(best, attempt, context.with(tasks));
  }
  return tabulate(std::move(best), context);
}

AnalysisResult Periodic::tabulate(Candidate candidate, const Context& context) const {
  Trace& traced = candidate.traced;
  const Discretisation& layout = candidate.discretisation;
  solve::Residual residual(*context.system, layout);
  std::size_t rows = 0;
  for (const auto& branch : traced.branches) rows += branch.size();
  ResponseTable table(residual, columns(), rows);
  auto more = traced.more.begin();
  for (int branch = 0; branch < std::ssize(traced.branches); ++branch) {
    const int period = candidate.period(branch);
    for (const solve::Solution& row : traced.branches[branch]) {
      solve::State scalars{{}, row.state.scalars};
      scalars[solve::Scalar::omega] *= period;
      std::vector<double> leading = values(scalars);
      if (more != traced.more.end()) std::ranges::copy(*more++, std::back_inserter(leading));
      table.add(std::move(leading), row, branch + 1, period);
    }
  }
  AnalysisResult result = std::move(table).finish();
  label(result);
  if (model_.cyclic) {
    result.attributes["sectors"] = std::to_string(model_.cyclic->sectors);
    result.attributes["nodal_diameter"] =
        std::to_string(model_.cyclic->signed_alias(context.system->nodal_diameter));
  }
  if (layout.is_anchored) result.attributes["sampling"] = "anchored";
  loops_.add_to(result, residual, traced.branches);
  complete(result, traced);
  traced.branches = {};
  if (rows > 0)
    check_reach(*context.system,
                layout.harmonics.highest() * std::ranges::max(result.column("omega")) /
                    outline_.discretisation.forced,
                result);
  if (traced.failure) stop(result, *traced.failure);
  result.arrays.merge(candidate.estimates);
  result.arrays["accuracy"] = {{1, 2}, "", {accuracy_.tolerance, candidate.error}};
  if (traced.warning) result.warnings.push_back(*traced.warning);
  std::ranges::move(traced.remarks, std::back_inserter(candidate.warnings));
  for (std::string& warning : candidate.warnings) {
    if (std::ranges::count(result.warnings, warning) == 0)
      result.warnings.push_back(std::move(warning));
  }
  return result;
}

std::vector<double> place_segment_ends(const Range& range, int count,
                                       const std::function<double(double)>& at) {
  std::vector<double> ends(count + 1, range.to);
  ends[0] = range.from;
  for (int i = 1; i < count; ++i) {
    const double wanted = ends[i] = at(1.0 * i / count);
    double reach = 0.2 * std::min(std::abs(at((i + 1.0) / count) - wanted),
                                  std::abs(at((i - 1.0) / count) - wanted));
    for (const double stop : range.stops) {
      if (std::abs(stop - wanted) >= reach) continue;
      reach = std::abs(stop - wanted);
      ends[i] = stop;
    }
  }
  return ends;
}

}  // namespace overtone::analysis
