#include "analysis/periodic/tracker.hpp"

#include <fmt/format.h>

#include "analysis/tables/table.hpp"
#include "solve/policy.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// A search goes no farther from the linear resonance than this factor.
constexpr double search_reach = 4.0;

/// A peak may be wanted at one level alone.
Range read_span(Parameters& parameters, bool may_be_one) {
  if (!may_be_one || parameters.numbers("levels", Bound::positive).size() != 1) {
    if (parameters.has("over"))
      parameters.reject("levels", "must be one number, as the peak is followed over another key.",
                        "Give one level.");
    return read_range(parameters, "levels");
  }
  if (parameters.has("stops") && !parameters.has("over"))
    parameters.reject("stops", "has no meaning at one level.", "Give levels as [from, to].");
  const double level = parameters.numbers("levels", Bound::positive)[0];
  return {level, level};
}

Outline read_outline(Parameters& parameters, const Model& model, int lowest_harmonic) {
  const int order = parameters.integer("superharmonic", lowest_harmonic, 1000);
  // In a large model, two more harmonics cost far less than a second pass when they prove needed.
  const bool is_large = solve::choose_policy(model, 2 * order + 5).force_history;
  Outline outline{read_discretisation(parameters, model, std::max(5, order + (is_large ? 4 : 2))),
                  Forcing(parameters, model), read_span(parameters, lowest_harmonic == 1), order};
  Forcing::refuse_higher_loads(parameters, model, "it follows what one harmonic load excites");
  const long wave = model.cyclic ? static_cast<long>(order) * *model.cyclic->engine_order : 0;
  if (const std::optional<int> diameter = read_nodal_diameter(parameters, model, wave);
      diameter && *diameter != model.cyclic->signed_alias(wave)) {
    parameters.reject(
        "nodal_diameter",
        fmt::format("is {}, but harmonic {} of engine order {} is a wave of {} nodal diameters.",
                    *diameter, order, *model.cyclic->engine_order,
                    std::abs(model.cyclic->signed_alias(wave))),
        "Give that, or change load.engine_order.");
  }
  if (!outline.discretisation.harmonics.find(order)) {
    parameters.reject("harmonics",
                      fmt::format("lacks harmonic {}, which is to be followed.", order),
                      "Add it, or leave harmonics out.");
  }
  return outline;
}

}  // namespace

Parameters::Words Tracker::keys() {
  return {"superharmonic", "mode",      "levels",        "stops",           "control",
          "modal_filter",  "harmonics", "samples",       "estimate_errors", "segments",
          "loops",         "tolerance", "nodal_diameter"};
}

Tracker::Tracker(Parameters& parameters, const Model& model, int lowest_harmonic)
    : Periodic(parameters, model, read_outline(parameters, model, lowest_harmonic), 4),
      mode_(read_mode(parameters, model)) {}

std::vector<double> Tracker::segment_ends() const {
  return place_segment_ends(levels(), segments(), [&](double share) {
    return std::pow(std::lerp(std::sqrt(levels().from), std::sqrt(levels().to), share), 2);
  });
}

std::vector<double> Tracker::values(const solve::State& state) const {
  return forcing().values(state, to_hertz(state[Scalar::omega]));
}

std::string Tracker::describe() const {
  return fmt::format("harmonic {} in mode {}, for {} from {} to {}; {}", harmonic(), mode_ + 1,
                     forcing().describe(), levels().from, levels().to,
                     describe_discretisation(outline()->discretisation));
}

double Tracker::memory() const {
  return periodic_memory(model(), outline()->discretisation, levels());
}

void Tracker::check(const solve::System& system) const {
  check_mode(system, mode_, "mode", harmonic());
}

solve::Mode Tracker::linear_resonance(const solve::System& system) const {
  const auto [omega, zeta] = system.structure_for(Harmonics({harmonic()}))->modes()[mode_];
  return {omega / harmonic(), zeta};
}

std::optional<std::string> Tracker::why_never_excited(const solve::System& system) const {
  return harmonic() == 1 ? std::nullopt : why_elements_miss(system, mode_, harmonic());
}

solve::Attempt Tracker::search_level(solve::Newton& newton, double level,
                                     const std::function<double(const solve::State&)>& lead) const {
  const solve::Residual& residual = newton.residual();
  const auto [omega, zeta] = linear_resonance(residual.system());
  const int cosine = residual.harmonics().cosine(harmonic());
  solve::Path path{forcing().equations(residual), Scalar::omega, omega};
  solve::State wanted = residual.rest();
  wanted[Scalar::omega] = omega;
  wanted[Scalar::level] = level;
  const std::optional<solve::Solution> start =
      solve::find_response(newton, path.equations, wanted, true);
  if (!start)
    return {{}, fmt::format("At level {:.7g}, no response was found to start from.", level)};
  if (start->state.motion.middleCols(cosine, 2).norm() < 1e-11 * start->state.motion.norm()) {
    return {{},
            fmt::format(
                "At level {:.7g}, harmonic {} is not excited: nothing slips or opens yet, or the "
                "forces are too symmetric to have that harmonic.",
                level, harmonic())};
  }

  const double sign = std::copysign(1.0, lead(start->state));
  path.to = omega * std::pow(search_reach, sign);
  path.resonances = {{omega, omega * std::max(0.5 * zeta, 1e-4)}};
  solve::Solution nearest = *start;
  double nearest_lead = 0.0;
  const solve::Outcome outcome =
      solve::Continuation(newton, path).follow(*start, [&](const solve::Solution& row) {
        const double ahead = sign * lead(row.state);
        if (ahead >= 0.0 || -ahead < nearest_lead) nearest = row;
        nearest_lead = ahead;
        return ahead >= 0.0;
      });
  if (outcome == solve::Outcome::cancelled) return {nearest};
  return {
      {},
      fmt::format("At level {:.7g}, harmonic {} has no resonance between {:.7g} and {:.7g} rad/s.",
                  level, harmonic(), omega, nearest.state[Scalar::omega])};
}

void Tracker::label(AnalysisResult& result) const {
  forcing().complete(result);
  result.attributes["superharmonic"] = std::to_string(harmonic());
  result.attributes["mode"] = std::to_string(mode_ + 1);
}

}  // namespace overtone::analysis
