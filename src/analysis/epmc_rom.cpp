// The frequency response of one nonlinear mode, at constant force or at constant amplitude.
#include <fmt/format.h>

#include "analysis/rom/reduced_sweep.hpp"
#include "analysis/rom/single_mode.hpp"
#include "analysis/tables/motion_table.hpp"

namespace overtone::analysis {
namespace {

using rom::Backbone;
using rom::Complex;
using rom::Sample;

class EpmcRom final : public rom::ReducedSweep {
 public:
  EpmcRom(Parameters& parameters, const Model& model)
      : ReducedSweep(parameters, model, Forcing(parameters, model)) {
    if (forcing().is_controlled() || model.drive.power == 0) return;
    parameters.reject(
        "",
        fmt::format("holds a force or an amplitude constant, and a level of {} is neither.",
                    forcing().describe()),
        "Add a control, or use an hbm analysis.");
  }

 private:
  [[nodiscard]] Harmonics layout(const Context& context) const override {
    return harmonics_of(context.result_of(backbone_name()));
  }

  [[nodiscard]] Responder responder(const Context& context) const override {
    return [this, backbone = Backbone(context.result_of(backbone_name()), model())](
               double level, const Draw& draw) {
      forcing().is_controlled() ? hold_amplitude(backbone, level, draw)
                                : hold_force(backbone, level, draw);
    };
  }

  [[nodiscard]] static rom::Phasors motion(const Backbone& backbone, const Sample& mode,
                                           Complex turn) {
    rom::Phasors result = rom::Phasors::Zero(mode.shape.rows(), mode.shape.cols());
    if (backbone.harmonics().has_mean()) result.col(0) = mode.shape.col(0);
    backbone.add_motion(mode, turn, 1, backbone.harmonics(), result);
    return result;
  }

  void hold_amplitude(const Backbone& backbone, double level, const Draw& draw) const {
    const rom::HeldMode held(backbone, *forcing().point(), forcing().derivative(), level);
    const double low = std::min(range().from, range().to);
    const double high = std::max(range().from, range().to);
    draw({[&](double parameter) { return std::lerp(low, high, 0.5 * (parameter + 1.0)); },
          [&](double, double omega) {
            const auto [mode, turn, force] = held.at(omega);
            return rom::Row{omega, force, motion(backbone, mode, turn)};
          }});
  }

  void hold_force(Backbone backbone, double level, const Draw& draw) const {
    const rom::ModalForce force = [level](const Sample& mode) {
      return level * std::abs(mode.modal_load);
    };
    // The tails may lie below the backbone, but the resonance itself may not.
    const Sample& first = backbone.rows().front();
    const double share = force(first) / std::abs(first.size * first.damping * first.omega);
    if (share > 0.0 && share < 1.0) throw rom::OutsideBackbone(backbone.how_to_extend(share));
    backbone.extend_downward();
    for (const rom::Resonance& resonance : rom::find_resonances(backbone, force)) {
      draw({[&](double parameter) {
              const Sample mode = backbone.at(resonance.position(parameter), false);
              return rom::flank_frequency(mode, force(mode), parameter);
            },
            [&](double parameter, double omega) {
              const Sample mode = backbone.at(resonance.position(parameter));
              return rom::Row{
                  omega, level,
                  motion(backbone, mode, rom::unit(mode.modal_load / mode.impedance(omega)))};
            }});
    }
  }
};

}  // namespace

std::unique_ptr<Analysis> read_epmc_rom(Parameters& parameters, const Setting& setting) {
  parameters.expect({"backbone", "levels", "control", "omega", "frequency_hz", "stops"});
  rom::require_mode(parameters, setting, "backbone", 1);
  return std::make_unique<EpmcRom>(parameters, setting.model);
}

}  // namespace overtone::analysis
