#include "io/case/model_keys.hpp"

#include <fmt/format.h>

#include "io/case/force_keys.hpp"
#include "io/case/matrix_keys.hpp"
#include "model/memory.hpp"
#include "solve/structure.hpp"

namespace overtone::io {
namespace {

FittedDamping read_fitted_damping(Section& section, Index coordinates) {
  FittedDamping damping{section.numbers("ratios", Bound::not_negative)};
  const std::vector<double> modes = section.numbers("modes", Bound::positive);
  if (modes.empty() || modes.size() > 2 || modes.size() != damping.ratios.size()) {
    section.reject(
        "modes",
        fmt::format("has {} values, and ratios has {}.", modes.size(), damping.ratios.size()),
        "Give two modes and their two ratios, or one of each.");
  }
  for (const double mode : modes) {
    if (mode != std::floor(mode) || mode > static_cast<double>(coordinates)) {
      section.reject("modes", fmt::format("holds {}, which is not a mode.", mode),
                     fmt::format("Give whole numbers from 1 to {}.", coordinates));
    }
    damping.modes.push_back(static_cast<int>(mode));
  }
  return damping;
}

void read_damping(Section& section, Model& model) {
  const Extent size = coordinates_of(model.size());
  if (!section.node("damping").is_table()) {
    model.damping = read_matrix(section, "damping", size, size);
    return;
  }
  Section& damping = section.table("damping");
  damping.expect({"mass", "stiffness", "ratios", "modes"});
  if (damping.which({{"mass", "stiffness"}, {"ratios", "modes"}}) == 1) {
    model.damping = read_fitted_damping(damping, model.size());
  } else {
    model.damping = RayleighDamping{damping.number_or("mass", Bound::finite, 0.0),
                                    damping.number_or("stiffness", Bound::finite, 0.0)};
  }
}

void read_matrices(Section& section, Model& model) {
  section.expect({"mass", "stiffness", "damping", "rigid_modes"});
  const SparseMatrix mass = read_matrix(section, "mass");
  if (mass.rows() != mass.cols()) {
    section.reject("mass",
                   fmt::format("is {} by {}, but must be square.", mass.rows(), mass.cols()),
                   "Give a row and a column for each coordinate, as a list of rows.");
  }
  model.mass = symmetrised(section, "mass", mass);
  const Extent size{model.size(), "row of model.mass"};
  model.stiffness =
      symmetrised(section, "stiffness", read_matrix(section, "stiffness", size, size));
  if (section.has("damping")) read_damping(section, model);
  if (section.has("rigid_modes")) {
    model.rigid_modes = section.integer("rigid_modes", 0, static_cast<int>(model.size()));
  }
  model.static_load = Vector::Zero(model.size());
  model.to_elements.resize(0, model.size());
  model.from_elements.resize(model.size(), 0);
}

void read_points(Section& section, Model& model) {
  for (const std::string& name : section.keys()) {
    for (const char* column : {"", "mode", "omega", "frequency_hz", "zeta"}) {
      if (name == column)
        section.reject(name, "cannot name a point, as results use that name.", "Rename it.");
    }
    model.points.push_back({name, read_vector(section, name, coordinates_of(model.size()))});
  }
}

Vector read_harmonic_load(Section& section, const Model& model) {
  const toml::node& node = section.node("harmonic");
  if (const auto name = node.value_exact<std::string>()) {
    const auto point = std::ranges::find(model.points, *name, &Point::name);
    if (point != model.points.end()) return point->row;
    std::error_code ignored;
    if (name->find_first_of("./:") == std::string::npos && !model.points.empty() &&
        !std::filesystem::exists(section.document().locate(node, *name), ignored)) {
      Parameters::Words names;
      for (const Point& other : model.points) names.emplace_back(other.name);
      section.choice("harmonic", names);
    }
  }
  return read_vector(section, "harmonic", coordinates_of(model.size()));
}

Vector read_static_load(Section& section, Extent size) {
  const toml::table* table = section.node("static").as_table();
  if (table == nullptr || !table->is_homogeneous(toml::node_type::table)) {
    return read_vector(section, "static", size);
  }
  Section& loads = section.table("static");
  Vector sum = Vector::Zero(size.count);
  for (const std::string& name : loads.keys()) {
    Section& load = loads.table(name);
    load.expect({"vector", "scale"});
    sum += load.number_or("scale", Bound::finite, 1.0) * read_vector(load, "vector", size);
  }
  return sum;
}

void read_loads(Section& section, Model& model) {
  section.expect({"harmonic", "static", "preload", "prestress_friction"});
  if (section.has("harmonic")) model.harmonic_load = read_harmonic_load(section, model);
  if (section.has("static")) {
    model.static_load = section.number_or("preload", Bound::finite, 1.0) *
                        read_static_load(section, coordinates_of(model.size()));
  } else if (section.has("preload")) {
    section.reject("preload", "multiplies load.static, which is missing.",
                   "Add the static load's vector.");
  }
  model.prestress_friction = section.flag_or("prestress_friction", false);
}

}  // namespace

Model read_model(Section& top) {
  Model model;
  if (top.has("units")) {
    Parameters::Words names;
    for (const Units& units : known_units) names.push_back(units.name);
    model.units = known_units.at(top.choice("units", names));
  }
  read_matrices(top.table("model"), model);
  if (top.has("points")) read_points(top.table("points"), model);
  if (top.has("load")) read_loads(top.table("load"), model);
  if (top.has("forces")) {
    Section& forces = top.table("forces");
    for (const std::string& name : forces.keys()) read_force_group(forces.table(name), name, model);
  }
  require_memory(top.table("model"), "mass", solve::modal_structure_memory(model),
                 "Reduce the model to fewer coordinates.");
  return model;
}

}  // namespace overtone::io
