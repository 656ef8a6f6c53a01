// A nonlinear mode by the extended periodic motion concept (Krack, Comput. Struct. 154, 2015): the
// negative damping -xi M replaces what the structure dissipates, so that the mode is periodic.
#include <fmt/format.h>

#include "analysis/periodic/nonlinear_mode.hpp"
#include "analysis/periodic/outputs.hpp"
#include "analysis/periodic/periodic.hpp"
#include "analysis/tables/table.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

double damping_ratio(const State& state) {
  return state[Scalar::self_excitation] / (2.0 * state[Scalar::omega]);
}

class Epmc final : public Periodic {
 public:
  // A start far from the linear mode is reached only along the backbone, so it has no segments.
  Epmc(Parameters& parameters, const Model& model)
      : Periodic(parameters, model,
                 {.discretisation = read_discretisation(parameters, model),
                  .span = read_range(parameters, "q"),
                  .nodal_diameter = read_nodal_diameter(
                      parameters, model, model.cyclic ? model.cyclic->engine_order : std::nullopt)},
                 1),
        mode_(read_mode(parameters, model)) {}

  [[nodiscard]] std::string describe() const override {
    return fmt::format("mode {} from q = {} to {}; {}", mode_ + 1, span().from, span().to,
                       describe_discretisation(outline()->discretisation));
  }
  [[nodiscard]] double memory() const override {
    return periodic_memory(model(), outline()->discretisation, span());
  }
  void check(const solve::System& system) const override {
    system.sector ? check_mode(solve::System(system, *outline()->nodal_diameter), mode_)
                  : check_real_mode(system, mode_);
  }

 private:
  [[nodiscard]] const Range& span() const { return *outline()->span; }
  [[nodiscard]] double solutions() const override {
    return 80.0 + static_cast<double>(span().stops.size());
  }

  /// Where the mode is far from linear, Newton's method could just as well find another one. So it
  /// starts from an amplitude at which the mode is still near the linear one.
  [[nodiscard]] std::optional<solve::Solution> start_at(solve::Newton& newton, double q) const {
    const solve::Residual& residual = newton.residual();
    const solve::Equations all = equations(residual);
    return solve::rise_to(newton, all, q, [&](double small) {
      const State guess = linear_mode(residual, mode_, small);
      const auto found = newton.solve(all, guess, {.rough_guess = true}).solution;
      // Yielding asperities shift the mean in proportion to any amplitude, however small.
      const int cosine = residual.harmonics().cosine(1);
      const bool is_near =
          found && (found->state.motion - guess.motion).middleCols(cosine, 2).norm() <
                       0.1 * guess.motion.norm();
      return is_near ? found : std::nullopt;
    });
  }

  /// With harmonic 1 alone a mode has no internal resonance, and so leads past their tongues. The
  /// other harmonics then join it a few at a time.
  [[nodiscard]] std::optional<solve::Solution> start_beyond_tongues(solve::Newton& newton,
                                                                    double q) const {
    const solve::Residual& whole = newton.residual();
    std::optional<solve::Solution> found;
    Discretisation fewer = whole.discretisation();
    for (int highest = 1;; highest = 2 * highest + 1) {
      const Harmonics last = fewer.harmonics;
      std::vector<int> orders;
      for (const auto& slot : whole.harmonics()) {
        if (slot.order <= highest) orders.push_back(slot.order);
      }
      fewer.harmonics = Harmonics(std::move(orders));
      solve::Residual residual(whole.system(), fewer);
      solve::Newton own(residual);
      if (found) {
        const State guess{solve::relaid(found->state.motion, last, fewer.harmonics),
                          found->state.scalars};
        found = own.solve(equations(residual), guess, {.rough_guess = true}).solution;
        const auto remake = [&](const solve::Residual& other, const State&) {
          return equations(other);
        };
        if (!found) found = solve::solve_by_homotopy(residual, remake, guess, 150);
      } else {
        found = start_at(own, q);
      }
      if (!found || highest >= whole.harmonics().highest()) return found;
    }
  }

  [[nodiscard]] Trace trace(int, solve::Newton& newton, const Tracing& context) const override {
    const solve::Residual& residual = newton.residual();
    const Range& range = span();
    const solve::Path path{.equations = equations(residual),
                           .parameter = Scalar::level,
                           .from = range.from,
                           .to = range.to,
                           .stops = range.stops,
                           .outputs = outputs(residual),
                           .tolerance = tolerance(),
                           .patience = 300,
                           .effort = &context.effort};
    const auto restart = [&](double q, const solve::Solution& nearest) {
      std::optional<solve::Solution> found = start_beyond_tongues(newton, q);
      if (!found)
        found = newton.solve(path.equations, scaled_to(nearest.state, q), {.rough_guess = true})
                    .solution;
      const bool is_near =
          found &&
          std::abs(std::log(found->state[Scalar::omega] / nearest.state[Scalar::omega])) < 0.7;
      return is_near ? found : std::nullopt;
    };
    const auto watch = [&](const solve::Solution& row) {
      context.progress(range.log_share(row.state[Scalar::level]));
    };
    const auto start = [&](double q) {
      const std::optional<solve::Solution> found = start_at(newton, q);
      return found ? found : start_beyond_tongues(newton, q);
    };
    const solve::Sweeper sweeper{
        newton,
        context.tasks,
        path,
        start,
        watch,
        restart,
        [this](const solve::Residual& other) { return equations(other); },
        [&](const State& row) { return !is_in_tongue(residual.harmonics(), row.motion); }};
    solve::Sweep sweep = sweeper.follow();
    const std::optional<solve::Failure> failure = sweep.failure;
    const std::optional<double> broken_at = sweep.broken_at;
    Trace traced = trace_of(std::move(sweep), sweeper);
    if (broken_at)
      traced.warning =
          "Along the backbone, " + explain_break(fmt::format("q = {:.7g}", *broken_at));
    if (!failure) return traced;
    const std::string place = fmt::format("q = {:.7g}", failure->at);
    if (failure->outcome == solve::Outcome::left_at_start) {
      traced.failure = fmt::format(
          "The mode ceases to exist at {}: its backbone turns back there, and none was found at "
          "larger amplitudes. End the range below that, or use an hbm analysis.",
          place);
    } else {
      traced.failure = "Along the backbone, " + explain(*failure, place);
    }
    return traced;
  }

  [[nodiscard]] double linear_omega(const solve::System& system) const override {
    return system.structure->modes()[mode_].omega;
  }

  [[nodiscard]] std::vector<Column> columns() const override {
    return {{"q", model().units.modal_amplitude()},
            {"omega", "rad/s"},
            {"frequency_hz", "Hz"},
            {"zeta"}};
  }
  [[nodiscard]] std::vector<double> values(const State& state) const override {
    return {state[Scalar::level], state[Scalar::omega], to_hertz(state[Scalar::omega]),
            damping_ratio(state)};
  }
  void label(AnalysisResult& result) const override {
    result.attributes["mode"] = std::to_string(mode_ + 1);
  }
  [[nodiscard]] RefinedEquations refined_equations() const override {
    return [this](const solve::Residual& finer, const State&, int) { return equations(finer); };
  }

  [[nodiscard]] solve::Equations equations(const solve::Residual& residual) const {
    return mode_equations(residual, mode_);
  }

  /// Over decades of q, it is the shape that must be resolved, and not the motion.
  [[nodiscard]] solve::Outputs outputs(const solve::Residual& residual) const {
    const double linear = residual.system().structure->modes()[mode_].omega;
    return [linear, discretisation = residual.discretisation()](const State& at_points) {
      std::vector<solve::Output> outputs =
          point_outputs(discretisation, at_points.motion / at_points[Scalar::level]);
      for (solve::Output& output : outputs)
        output.floor =
            std::max(output.floor, 3e-4 * at_points.motion.norm() / at_points[Scalar::level]);
      const double zeta = damping_ratio(at_points);
      outputs.push_back({zeta, 1e-5, true});
      outputs.push_back(frequency_output(at_points[Scalar::omega], linear, zeta));
      return outputs;
    };
  }

  Index mode_;
};

}  // namespace

std::unique_ptr<Analysis> read_epmc(Parameters& parameters, const Setting& setting) {
  parameters.expect({"mode", "q", "stops", "harmonics", "samples", "estimate_errors", "loops",
                     "tolerance", "nodal_diameter"});
  return std::make_unique<Epmc>(parameters, setting.model);
}

}  // namespace overtone::analysis
