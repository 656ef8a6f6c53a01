#include <numbers>

#include "case/cyclic_keys.hpp"
#include "case/deck/deck_mesh.hpp"
#include "case/matrix_keys.hpp"
#include "case/model_keys.hpp"

namespace overtone::io {
namespace {

/// A vector, or the name of a point.
Vector read_load_vector(Section& section, std::string_view key, Extent size, const Model& model) {
  const toml::node& node = section.node(key);
  if (const auto name = node.value_exact<std::string>()) {
    const auto point = std::ranges::find(model.points, *name, &Point::name);
    if (point != model.points.end()) return point->row;
    std::error_code ignored;
    if (name->find_first_of("./:") == std::string::npos && !model.points.empty() &&
        !std::filesystem::exists(section.document().locate(node, *name), ignored)) {
      Parameters::Words names;
      for (const Point& other : model.points) names.emplace_back(other.name);
      section.choice(key, names);
    }
  }
  return read_vector(section, key, size);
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

/// How the coordinates move when the base moves by 1.
Vector read_influence(Section& base, const Coordinates& coordinates) {
  if (base.which({{"influence"}, {"direction"}}) == 0)
    return read_vector(base, "influence", coordinates_of(coordinates));
  const int direction = 1 + base.choice("direction", {"x", "y", "z"});
  Vector influence = Vector::Zero(coordinates.count);
  for (const auto& [label, place] : coordinates.labels) {
    if (label.direction == direction) influence[static_cast<Index>(place)] = 1.0;
  }
  if (influence.isZero(0.0)) {
    base.reject("direction", "is that of no coordinate, by the model's labels.",
                "Give model.labels, or give the vector influence in its place.");
  }
  return influence;
}

void read_base(Section& base, const Coordinates& coordinates, Model& model) {
  base.expect({"influence", "direction", "quantity"});
  const Vector influence = read_influence(base, coordinates);
  model.harmonic_load = model.mass * influence;
  model.drive = {Drive::Kind::base,
                 2 - base.choice("quantity", {"displacement", "velocity", "acceleration"})};
  for (const Point& point : model.points)
    model.drive.point_shares.push_back(point.row.dot(influence));
}

HigherLoad read_higher_load(Section& table, Extent size, const Model& model) {
  table.expect({"order", "vector", "scale", "phase", "phase_degrees"});
  return {table.integer("order", 1, 1000),
          table.which({{"phase"}, {"phase_degrees"}}) == 0
              ? table.number_or("phase", Bound::finite, 0.0)
              : table.number("phase_degrees", Bound::finite) * std::numbers::pi / 180.0,
          table.number_or("scale", Bound::finite, 1.0) *
              (table.has("vector") ? read_load_vector(table, "vector", size, model)
                                   : *model.harmonic_load)};
}

void read_harmonic_loads(Section& section, const Coordinates& coordinates, Model& model) {
  const Extent size = coordinates_of(coordinates);
  const int form = section.which({{"harmonic"}, {"unbalance"}, {"base"}});
  if (form == 2) {
    read_base(section.table("base"), coordinates, model);
  } else if (form == 1) {
    model.harmonic_load = read_load_vector(section, "unbalance", size, model);
    model.drive = {Drive::Kind::unbalance, 2};
  } else if (section.has("harmonic")) {
    model.harmonic_load = read_load_vector(section, "harmonic", size, model);
  }
  if (!section.has("more")) return;
  if (!model.harmonic_load || form == 2) {
    section.reject("more", "goes with load.harmonic or load.unbalance, and the case has neither.",
                   "Give the load on harmonic 1 there, even if it is zero.");
  }
  Section& more = section.table("more");
  std::vector<std::string> names = more.keys();
  // As in a stored case, from which a deck's reduced model is made again.
  if (coordinates.deck) std::ranges::sort(names);
  for (const std::string& name : names)
    model.higher_loads.push_back(read_higher_load(more.table(name), size, model));
}

void read_engine_order(Section& section, Model& model) {
  if (!model.cyclic) {
    if (section.has("engine_order"))
      section.reject("engine_order", "belongs to a sector of a wheel.",
                     "Give model.cyclic, or remove it.");
    return;
  }
  if (model.drive.kind == Drive::Kind::base)
    section.reject("base", "cannot move one sector of a wheel.",
                   "Give the whole wheel, or its inertia as load.harmonic with an engine_order.");
  if (model.harmonic_load || section.has("engine_order"))
    model.cyclic->engine_order = section.integer("engine_order", -100'000, 100'000);
}

/// On the structure as it is meshed, at a steady speed.
Vector read_centrifugal_load(Section& section, const Coordinates& coordinates, const Model& model) {
  if (!coordinates.deck)
    section.reject("speed_rpm", "needs model.deck, for the places of the masses.",
                   "Give the deck, or the load as load.static.");
  if (model.cyclic && (section.has("axis") || section.has("origin")))
    section.reject(section.has("axis") ? "axis" : "origin", "is that of model.cyclic in a sector.",
                   "Remove it.");
  const DeckMesh& source = *coordinates.deck;
  const Axis axis = model.cyclic ? *model.cyclic->axis : read_axis(section);
  const double rate = section.number("speed_rpm", Bound::not_negative) * std::numbers::pi / 30.0;
  Matrix outward = source.mesh.positions.colwise() - axis.origin;
  outward = rate * rate * (outward - axis.direction * (axis.direction.transpose() * outward));
  Matrix force = Matrix::Zero(3, outward.cols());
  for (Index cell = 0; cell < std::ssize(source.mesh.cells); ++cell) {
    const std::vector<int>& nodes = source.mesh.cells[cell].nodes;
    force(Eigen::indexing::all, nodes) +=
        Matrix(outward(Eigen::indexing::all, nodes)) * source.mesh.element(cell).mass();
  }
  for (const auto& [node, mass] : source.deck.point_masses)
    force.col(source.index_of(node)) += mass * outward.col(source.index_of(node));
  if (!force.allFinite() ||
      source.mesh.cells.size() + source.deck.point_masses.size() < source.deck.elements.size() ||
      std::ranges::any_of(source.lost, [&](Index entry) { return force(entry) != 0.0; })) {
    section.reject(
        "speed_rpm",
        "needs a deck of solids with their densities, and a coordinate at each of their nodes.",
        "Give the centrifugal load as load.static.");
  }
  return source.translations.transpose() * Vector(force.reshaped());
}

}  // namespace

double read_loads(Section& section, const Coordinates& coordinates, Model& model) {
  section.expect({"harmonic", "unbalance", "base", "more", "static", "preload",
                  "prestress_friction", "engine_order", "speed_rpm", "axis", "origin"});
  const Extent size = coordinates_of(coordinates);
  read_harmonic_loads(section, coordinates, model);
  read_engine_order(section, model);
  if (section.has("static")) {
    model.static_load = read_static_load(section, size);
  } else if (section.has("preload") && model.bolts.empty()) {
    if (!coordinates.lap_joint || coordinates.lap_joint->bolt_loads.empty()) {
      section.reject("preload", "multiplies load.static, which is missing.",
                     "Add the static load's vector.");
    }
    for (const Vector& bolt : coordinates.lap_joint->bolt_loads) model.static_load += bolt;
  }
  model.prestress_friction = section.flag_or("prestress_friction", false);
  const double preload =
      !model.bolts.empty() ? 1.0 : section.number_or("preload", Bound::finite, 1.0);
  if (!section.has("speed_rpm")) {
    for (const char* key : {"axis", "origin"}) {
      if (section.has(key)) section.reject(key, "belongs with speed_rpm.", "Remove it.");
    }
    return preload;
  }
  model.static_load =
      preload * model.static_load + read_centrifugal_load(section, coordinates, model);
  return 1.0;
}

}  // namespace overtone::io
