#include "analysis/periodic/error_estimates.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>

#include "analysis/periodic/discretisation.hpp"
#include "analysis/tables/table.hpp"
#include "base/machine.hpp"
#include "kernels/refinement.hpp"
#include "solve/continuation/metric.hpp"
#include "solve/continuation/starts.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

constexpr int most_failures = 3;

bool fits_memory(const Model& model, const Discretisation& finer) {
  return fits_kernels(finer) && periodic_memory(model, finer, 0) <= 0.5 * usable_memory();
}

/// The model's elements with finer sums over their sliders, and what to tell of that.
struct FinerSliders {
  explicit FinerSliders(const Model& model) {
    for (std::size_t i = 0; i < model.groups.size(); ++i) {
      kernels::RefinedGroup refined = kernels::refine(model.groups[i]);
      groups.push_back(std::move(refined.group));
      if (refined.setting.empty()) continue;
      settings.push_back(fmt::format("{} in forces.{}", refined.setting, model.labels[i].name));
      if (std::ranges::count(remedies, refined.remedy) == 0) remedies.push_back(refined.remedy);
    }
  }

  std::vector<kernels::ElementGroup> groups;
  std::vector<std::string> settings;  ///< Empty if no law has anything to refine.
  std::vector<std::string> remedies;
};

}  // namespace

Discretisation ErrorEstimates::refined(Refinement refinement) const {
  Discretisation finer = residual_.discretisation();
  if (refinement == Refinement::sliders) return finer;
  // The error of samples that are fixed in time falls erratically, so twice as many would say
  // little.
  const int factor = finer.is_anchored || has_smooth_forces(residual_.system().model) ? 4 : 8;
  const int samples = std::min(factor * finer.samples, std::max(2 * finer.samples, 4096));
  const int own = finer.harmonics.highest();
  if (refinement == Refinement::harmonics) {
    finer.harmonics = harmonics_up_to(own + std::clamp(own + 1, 4, method_.is_thorough ? 24 : 10),
                                      method_.is_symmetric);
    if (finer.samples > 4 * finer.harmonics.highest()) return finer;
  }
  finer.samples = samples;
  return finer;
}

std::vector<Reading> ErrorEstimates::solve_probe(solve::Newton& finer, const Probe& probe,
                                                 Refinement refinement) const {
  const solve::Residual& residual = finer.residual();
  const auto relaid = [&](const State& state) {
    return State{solve::relaid(state.motion, residual_.harmonics(), residual.harmonics()),
                 state.scalars};
  };
  using Maker = std::function<solve::Equations(const solve::Residual&, const State&)>;
  std::vector<Maker> ways = {[&](const solve::Residual& own, const State& guess) {
    return method_.equations(own, guess, probe.harmonic);
  }};
  if (probe.chord) {
    ways.emplace_back([&](const solve::Residual& own, const State& guess) {
      const solve::Metric metric(residual_, probe.state, method_.continued,
                                 probe.state[method_.continued]);
      State normal = relaid(metric.normal_to(*probe.chord));
      normal.scalars.conservativeResizeLike(guess.zero_like().scalars);
      const double offset = normal.dot(guess);
      return method_.equations(own, guess, 0)
          .with(method_.continued, solve::plane(std::move(normal), offset));
    });
  }
  const State guess = relaid(probe.state);
  const Reading coarse(residual_, probe.state);
  std::vector<Reading> readings;
  for (const Maker& way : ways) {
    const auto fine = finer
                          .solve(way(residual, guess), guess,
                                 {.rough_guess = true,
                                  .for_interpolation = true,
                                  .is_impatient = method_.is_thorough &&
                                                  !residual.policy().condensed_preconditioner})
                          .solution;
    if (!fine) continue;
    const Reading& reading = readings.emplace_back(residual, fine->state);
    if (std::max(resonance_change(coarse, reading, 1),
                 resonance_change(coarse, reading, std::max(probe.harmonic, 1))) <
        (method_.is_thorough ? 2e-3 : 0.5))
      break;
  }
  // The homotopy has the model's own elements, and so cannot refine their sliders.
  if (!readings.empty() || refinement == Refinement::sliders || !method_.is_thorough ||
      !residual.policy().condensed_preconditioner)
    return readings;
  if (const auto found = solve::solve_by_homotopy(residual, ways.back(), guess, 60))
    readings.emplace_back(residual, found->state);
  return readings;
}

ErrorEstimates::Readings ErrorEstimates::solve_refined(Refinement refinement) const {
  const solve::System& system = residual_.system();
  const Discretisation finer = refined(refinement);
  Readings readings(probes_.size());
  if (std::ranges::count(method_.refinements, refinement) == 0 || !fits_memory(system.model, finer))
    return readings;
  std::optional<FinerSliders> sliders;
  if (refinement == Refinement::sliders && sliders.emplace(system.model).settings.empty())
    return baseline(refinement);
  std::optional<solve::Residual> residual;
  std::optional<solve::Newton> newton;
  for (auto reading = readings.begin(); const Probe& probe : probes_) {
    // Failures are slow, and these are enough to count as too many.
    if (std::count_if(readings.begin(), reading, std::mem_fn(&std::vector<Reading>::empty)) >=
        most_failures)
      break;
    // Beyond a fold, two solutions have one level and one frequency, so the name has the size too.
    *reading++ = tasks_.once(
        fmt::format("probe of harmonic {} at {} and {}, of size {}, with {}{}", probe.harmonic,
                    probe.state[Scalar::level], probe.state[Scalar::omega],
                    probe.state.motion.norm(), describe_discretisation(finer),
                    sliders ? ", more sliders" : ""),
        [&] {
          if (!newton) {
            newton.emplace(
                residual.emplace(system, finer,
                                 sliders ? system.make_cpu_backend(sliders->groups, finer)
                                         : system.make_backend_where_it_fits(finer)),
                method_.tolerance);
          }
          return solve_probe(*newton, probe, refinement);
        });
  }
  return readings;
}

ErrorEstimates::Readings ErrorEstimates::baseline(Refinement refinement) const {
  // More harmonics may need more samples, whose own effect is then taken out.
  if (refinement == Refinement::harmonics &&
      refined(refinement).samples != residual_.discretisation().samples &&
      std::ranges::count(method_.refinements, Refinement::samples) > 0)
    return solve_refined(Refinement::samples);
  Readings readings;
  for (const Probe& probe : probes_) readings.push_back({{residual_, probe.state}});
  return readings;
}

std::vector<NamedTask> ErrorEstimates::tasks(double cost) const {
  return {{"more-samples", 0.6 * cost, [this] { solve_refined(Refinement::samples); }},
          {"more-harmonics", 0.4 * cost, [this] {
             solve_refined(Refinement::harmonics);
             solve_refined(Refinement::sliders);
           }}};
}

ErrorEstimates::Finding ErrorEstimates::largest_error(Refinement refinement,
                                                      const CurveScales& scales,
                                                      bool is_set_by_user) const {
  if (probes_.empty() || std::ranges::count(method_.refinements, refinement) == 0) return {};
  const Model& model = residual_.system().model;
  const Discretisation finer = refined(refinement);
  if (!fits_memory(model, finer))
    return {INFINITY,
            "Its errors could not all be estimated, as more harmonics or samples would take too "
            "much memory."};
  std::string tried = fmt::format("harmonics up to {}", finer.harmonics.highest());
  std::string remedy = "Raise harmonics.";
  if (refinement == Refinement::samples) {
    tried = fmt::format("{} samples", finer.samples);
    remedy = "Raise samples.";
  } else if (refinement == Refinement::sliders) {
    const FinerSliders sliders(model);
    tried = fmt::format("finer sums than {}", fmt::join(sliders.settings, " and "));
    remedy = fmt::format("{}", fmt::join(sliders.remedies, " "));
  }

  const Readings coarse = baseline(refinement), fine = solve_refined(refinement);
  // At a corner Newton's method may fail from the best of guesses, so a row or two mean nothing.
  const bool many_failed =
      std::ranges::count_if(fine, &std::vector<Reading>::empty) >= most_failures;
  Finding worst;
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    const auto& [state, harmonic, chord, is_missed] = probes_[i];
    CurveScales::Error least{INFINITY};
    for (const Reading& from : coarse[i]) {
      for (const Reading& to : fine[i]) {
        CurveScales::Error error =
            scales.error(from, to, is_set_by_user && refinement == Refinement::samples);
        if (const double own =
                harmonic > 0 && is_set_by_user ? resonance_change(from, to, harmonic) : 0.0;
            own > 2.0 * error.size)
          error = {0.5 * own,
                   fmt::format("the resonance of harmonic {} by {:.1f}%", harmonic, 100.0 * own)};
        else
          error.curve += fmt::format(" by {:.{}g}% of its maximum", 100.0 * error.size,
                                     error.size < 0.99 ? 2 : 3);
        if (error.size < least.size) least = std::move(error);
      }
    }
    if (least.size <= worst.error ||
        (std::isinf(least.size) && harmonic == 0 && !is_missed && !many_failed))
      continue;
    worst = {
        least.size,
        fmt::format("At {} {:.6g} and {:.6g} Hz, {} {}. {}", state.force() == 0.0 ? "q" : "level",
                    state[Scalar::level], to_hertz(finer.forced * state[Scalar::omega]), tried,
                    std::isinf(least.size) ? "found no solution nearby" : "change " + least.curve,
                    remedy)};
  }
  return worst;
}

std::map<std::string, Array> ErrorEstimates::arrays() const {
  // The first has the five columns of its released form, so the sliders' change stands apart.
  Array estimates{{0, 5}}, sliders{{0, 1}};
  std::vector<std::pair<Readings, Readings>> pairs;
  for (const Refinement refinement :
       {Refinement::harmonics, Refinement::samples, Refinement::sliders})
    pairs.emplace_back(baseline(refinement), solve_refined(refinement));
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    const Probe& probe = probes_[i];
    if (probe.harmonic == 0) continue;
    const auto change = [&](int refinement) {
      const auto &from = pairs[refinement].first[i], &to = pairs[refinement].second[i];
      return from.empty() || to.empty() ? std::numeric_limits<double>::quiet_NaN()
                                        : resonance_change(from[0], to[0], probe.harmonic);
    };
    estimates.values.insert(
        estimates.values.end(),
        {probe.state[Scalar::level], residual_.discretisation().forced * probe.state[Scalar::omega],
         static_cast<double>(probe.harmonic), change(0), change(1)});
    sliders.values.push_back(change(2));
    sliders.shape[0] = ++estimates.shape[0];
  }
  return {{"error_estimates", estimates}, {"slider_estimates", sliders}};
}

}  // namespace overtone::analysis
