#include "analysis/settings.hpp"

#include <fmt/format.h>

#include "analysis/tables/table.hpp"
#include "solve/structure/sector.hpp"

namespace overtone::analysis {

void refuse_laws(Parameters& parameters, std::string_view key, const Model& model,
                 const std::function<bool(const kernels::ElementGroup&)>& is_unfit,
                 std::string_view reason, const std::string& remedy) {
  for (std::size_t i = 0; i < model.groups.size(); ++i) {
    if (!is_unfit(model.groups[i])) continue;
    parameters.reject(key,
                      fmt::format("cannot be used with forces.{}, whose law {} {}.",
                                  model.labels[i].name, model.groups[i].law_name(), reason),
                      remedy);
  }
}

void refuse_unfit_structure(Parameters& parameters, std::string_view type, const Model& model) {
  const bool finds_stability = parameters.flag_or("stability", false);
  if (model.cyclic) {
    const char* remedy = "Give the whole wheel, without model.cyclic.";
    const Parameters::Words whole = {"transient", "qsma", "vprnm", "excitation"};
    if (std::ranges::count(whole, type) > 0) {
      parameters.reject(
          "type", fmt::format("is {}, which cannot work on one sector of a wheel.", type),
          "Use modes, hbm, folds, epmc, peak or a reduced model, or give the whole wheel.");
    }
    // A disturbance, or another branch, need not have the symmetry of the load.
    if (finds_stability)
      parameters.reject("stability",
                        "cannot be judged from one sector, as a disturbance may be any wave.",
                        remedy);
    if (parameters.has("branches") && parameters.text("branches") == "all")
      parameters.reject(
          "branches",
          "cannot all be found from one sector, as they may break the wheel's symmetry.", remedy);
    if (parameters.has("subharmonic") && parameters.integer("subharmonic", 1, 100) > 1)
      parameters.reject("subharmonic",
                        "cannot be found from one sector, as the sectors may differ by whole "
                        "periods of the load.",
                        remedy);
  }
  if (model.has_structural_damping() && (type == "transient" || finds_stability)) {
    parameters.reject(
        finds_stability ? "stability" : "",
        "takes steps in time, where model.damping.loss_factor has no meaning.",
        "Give damping = { modal = z }, with z half of the loss factor. At each resonance it is "
        "about the same.");
  }
  // These project forces on a mode's own shape, which is right only by reciprocity.
  const Parameters::Words reciprocal = {"qsma", "vprnm", "epmc_rom", "vprnm_rom", "excitation"};
  if (!model.is_symmetric() && std::ranges::count(reciprocal, type) > 0) {
    parameters.reject("type", fmt::format("is {}, which needs a symmetric model.stiffness.", type),
                      "With an unsymmetric one, use modes, hbm, peak, epmc or transient.");
  }
}

std::optional<int> read_nodal_diameter(Parameters& parameters, const Model& model,
                                       std::optional<long> usual) {
  if (!model.cyclic) {
    if (parameters.has("nodal_diameter"))
      parameters.reject("nodal_diameter", "belongs to a sector of a wheel.",
                        "Give model.cyclic, or remove it.");
    return std::nullopt;
  }
  const Cyclic& cyclic = *model.cyclic;
  if (usual && !parameters.has("nodal_diameter")) return cyclic.signed_alias(*usual);
  const int given = parameters.integer("nodal_diameter", -cyclic.sectors / 2, cyclic.sectors / 2);
  return cyclic.signed_alias(usual && given == -cyclic.signed_alias(*usual) && given > 0 ? *usual
                                                                                         : given);
}

Index read_mode(Parameters& parameters, const Model& model) {
  return parameters.integer("mode", 1, static_cast<int>(model.size())) - 1;
}

void check_mode(const solve::System& system, Index mode, const std::string& key, int order) {
  const std::vector<solve::Mode> modes = system.structure_for(Harmonics({order}))->modes();
  if (mode < std::ssize(modes) && !std::isnan(modes[mode].omega)) return;
  throw ModelError(
      key, fmt::format("is {}, but the structure has no such vibration.", mode + 1),
      fmt::format("Choose a stable mode from 1 to {}; rigid and massless ones do not count.",
                  modes.size()));
}

void check_real_mode(const solve::System& system, Index mode, const std::string& key) {
  check_mode(system, mode, key);
  if (!system.structure->is_complex(mode)) return;
  throw ModelError(key,
                   fmt::format("is {}, which the unsymmetric stiffness makes complex, as in whirl "
                               "or flutter. It has no real shape to start from.",
                               mode + 1),
                   "Choose another mode, or drive this one with a load.");
}

std::optional<std::string> why_elements_miss(const solve::System& system, Index mode, int order) {
  const SparseMatrix& from_elements = system.model.from_elements;
  const Matrix shape = system.mode_in_model(mode, order);
  const Matrix reach = from_elements.cwiseAbs().transpose() * shape.cwiseAbs();
  if ((from_elements.transpose() * shape).norm() >
      1e-8 * reach.norm() + 1e-13 * from_elements.norm() * shape.norm())
    return std::nullopt;
  return fmt::format(
      "Mode {} is not excited at any level: it deforms no nonlinear element, so their forces do no "
      "work on it and it has no superharmonic resonance.",
      mode + 1);
}

void check_reach(const solve::System& system, double omega, AnalysisResult& result) {
  const Model& model = system.model;
  if (omega > 0.5 * model.first_omitted) {
    result.warnings.push_back(fmt::format(
        "It reaches above half of {:.5g} Hz, the first mode that the reduction left out. "
        "Raise model.reduce.modes.",
        to_hertz(model.first_omitted)));
  }
  const solve::ModalBasis& basis = system.sector
                                       ? system.sector->wave(system.nodal_diameter).basis()
                                       : system.decomposition.basis;
  if (!system.policy.sparse_structure || !basis.is_partial() ||
      !std::holds_alternative<ModalDamping>(model.damping))
    return;
  if (const double last = std::sqrt(basis.stiffness.tail<1>()[0] / basis.mass.tail<1>()[0]);
      omega > last) {
    result.warnings.push_back(fmt::format(
        "It reaches above {:.5g} Hz, the last mode that is found in a model of this size. Higher "
        "modes get more damping than model.damping.modal asks. Use model.reduce with enough modes.",
        to_hertz(last)));
  }
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Index read_point(Parameters& parameters, std::string_view key, const Model& model) {
  Parameters::Words names;
  for (const Point& point : model.points) names.emplace_back(point.name);
  if (names.empty()) {
    parameters.reject(key, "must name a point, but the case has none.", "Add one under [points].");
  }
  return parameters.choice(key, names);
}

}  // namespace overtone::analysis
