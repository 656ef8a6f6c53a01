#include "analysis/time/initial_state.hpp"

#include <fmt/format.h>

#include "analysis/settings.hpp"
#include "solve/time/orbit.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// The elements are brought round the period, so that they remember what they would.
InitialState::Found from_period(const solve::System& system, const Start::Motion& start) {
  const Harmonics harmonics = start.discretisation.harmonics;
  const double omega = start.state[Scalar::omega];
  const double phase =
      std::atan2(start.state[Scalar::force_sine], start.state[Scalar::force_cosine]);
  const Matrix motion =
      solve::advanced(harmonics, start.state.motion, phase / start.discretisation.forced);
  return {start.discretisation.forced * omega, start.state.force(),
          [=, &system](solve::Integrator& integrator, const Vector& load) {
            solve::JointHistory history = integrator.joints().at_rest();
            if (!system.model.groups.empty()) {
              const solve::Orbit orbit(
                  harmonics, system.structure->to_elements(motion, solve::Precision::full), omega,
                  std::max(256, 16 * harmonics.highest()));
              history.memory =
                  solve::Settled(integrator.joints().elements(), system.model.groups, orbit).memory;
            }
            const solve::Orbit first(harmonics, motion, omega, 1);
            return integrator.begin(first.displacement, first.velocity, load, std::move(history));
          }};
}

}  // namespace

InitialState::InitialState(Parameters& parameters, const Setting& setting)
    : given_(Matrix::Zero(setting.model.size(), 2)) {
  if (!parameters.has("start")) return;
  Parameters& table = parameters.table("start");
  Parameters::Words keys = Start::keys();
  keys.insert(keys.end(), {"displacement", "velocity", "mode"});
  table.expect(keys);
  const int form =
      table.which({{"analysis", "coefficients", "results", "row", "level", "omega", "frequency_hz"},
                   {"mode"},
                   {"displacement", "velocity"}});
  if (form == 0) {
    periodic_.emplace(parameters, setting, Parameters::Words{"hbm", "epmc", "vprnm", "peak"}, 1);
    if (!periodic_->is_row()) std::ignore = read_frequencies(table);
    return;
  }
  if (form == 1) {
    mode_ = read_mode(table, setting.model);
    modal_amplitude_ = table.number("q", Bound::finite);
    return;
  }
  for (const auto& [column, key] : {std::pair(0, "displacement"), std::pair(1, "velocity")}) {
    if (!table.has(key)) continue;
    const std::vector<double> values = table.numbers(key, Bound::finite);
    if (std::ssize(values) != given_.rows()) {
      table.reject(key, fmt::format("has {}.", counted(values.size(), "value")),
                   fmt::format("Give one for each of the model's {}.",
                               counted(given_.rows(), "coordinate")));
    }
    given_.col(column) = Eigen::Map<const Vector>(values.data(), given_.rows());
  }
}

void InitialState::check(const solve::System& system) const {
  if (modal_amplitude_ != 0.0) check_real_mode(system, mode_, "start.mode");
}

double InitialState::usual_omega(const solve::System& system) const {
  const std::vector<solve::Mode>& modes = system.structure->modes();
  return mode_ < std::ssize(modes) ? modes[mode_].omega : std::nan("");
}

std::optional<InitialState::Found> InitialState::find(const Context& context) const {
  const solve::System& system = *context.system;
  if (periodic_) {
    const std::optional<Start::Motion> start = periodic_->motion(context);
    return start ? std::optional(from_period(system, *start)) : std::nullopt;
  }
  Matrix motion = system.from_model(given_, Harmonics({0}));
  if (modal_amplitude_ != 0.0) motion.col(0) = modal_amplitude_ * system.structure->shape(mode_);
  return Found{
      usual_omega(system), 0.0, [motion](solve::Integrator& integrator, const Vector& load) {
        return integrator.begin(motion.col(0), motion.col(1), load, integrator.joints().at_rest());
      }};
}

}  // namespace overtone::analysis
