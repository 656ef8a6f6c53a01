#include <fmt/format.h>

#include "base/memory.hpp"
#include "case/model_keys.hpp"
#include "case/motion_keys.hpp"

namespace overtone::io {
namespace {

using builder::LapDesign;

/// Rejects `key` unless its `value` lies strictly between two others, which are named.
void require_between(const Section& section, std::string_view key, double value,
                     std::pair<double, std::string_view> low,
                     std::pair<double, std::string_view> high) {
  if (value > low.first && value < high.first) return;
  section.reject(key, fmt::format("is {:g}, which does not fit.", value),
                 fmt::format("Give more than {:g} ({}) and less than {:g} ({}).", low.first,
                             low.second, high.first, high.second));
}

builder::Material read_material(Section& section) {
  section.expect({"elastic_modulus", "poisson_ratio", "density"});
  const builder::Material material{section.number("elastic_modulus", Bound::positive),
                                   section.number("poisson_ratio", Bound::finite),
                                   section.number("density", Bound::positive)};
  require_between(section, "poisson_ratio", material.poisson_ratio,
                  {-1.0, "the least of any solid"}, {0.5, "incompressible"});
  return material;
}

void read_outline(Section& section, LapDesign& design) {
  const double length = section.number("length", Bound::positive);
  design.lap = section.number("lap", Bound::positive);
  require_between(section, "lap", design.lap, {0.0, "none"}, {length, "the length"});
  const double centre = section.number_or("lap_centre", Bound::finite, 0.5 * length);
  require_between(section, "lap_centre", centre, {0.5 * design.lap, "at the left end"},
                  {length - 0.5 * design.lap, "at the right end"});
  design.left_end = -centre;
  design.right_end = length - centre;
  design.width = section.number("width", Bound::positive);
  design.thickness = section.number("thickness", Bound::positive);
}

void read_bolts(Section& section, Section& washers, LapDesign& design) {
  section.expect(
      {"positions", "hole_radius", "shank_radius", "head_radius", "head_height", "material"});
  washers.expect({"radius", "thickness"});
  builder::Bolts& bolts = design.bolts;
  bolts.positions = section.numbers("positions", Bound::finite);
  bolts.hole_radius = section.number("hole_radius", Bound::positive);
  bolts.shank_radius = section.number("shank_radius", Bound::positive);
  require_between(section, "shank_radius", bolts.shank_radius, {0.0, "none"},
                  {bolts.hole_radius * (1.0 + 1e-9), "the hole's radius"});
  bolts.washer_radius = washers.number("radius", Bound::positive);
  require_between(washers, "radius", bolts.washer_radius, {bolts.hole_radius, "the hole's radius"},
                  {0.5 * design.width, "half the width"});
  bolts.washer_thickness = washers.number("thickness", Bound::positive);
  bolts.head_radius = section.number_or("head_radius", Bound::positive, bolts.washer_radius);
  require_between(section, "head_radius", bolts.head_radius,
                  {bolts.hole_radius, "the hole's radius"},
                  {bolts.washer_radius * (1.0 + 1e-9), "the washer's radius"});
  bolts.head_height = section.number("head_height", Bound::positive);
  bolts.material =
      section.has("material") ? read_material(section.table("material")) : design.material;

  double taken = -0.5 * design.lap;
  for (const double x : bolts.positions) {
    if (x - bolts.washer_radius <= taken || x + bolts.washer_radius >= 0.5 * design.lap) {
      section.reject(
          "positions",
          fmt::format("holds {:g}, where the washer reaches the one before it or the lap's end.",
                      x),
          "Give distances from the lap's centre, rising.");
    }
    taken = x + bolts.washer_radius;
  }
}

void read_density(Section& section, builder::MeshDensity& mesh) {
  section.expect({"across", "rings", "layers", "lap_size", "size", "refinement"});
  const auto read_count = [&](std::string_view key, int lowest, int& count) {
    if (section.has(key)) count = section.integer(key, lowest, 100);
  };
  read_count("across", 2, mesh.across);
  read_count("rings", 3, mesh.rings);
  read_count("layers", 1, mesh.layers);
  read_count("refinement", 1, mesh.refinement);
  mesh.lap_size = section.number_or("lap_size", Bound::positive, mesh.lap_size);
  mesh.size = section.number_or("size", Bound::positive, mesh.size);
}

LapDesign read_design(Section& section) {
  LapDesign design;
  read_outline(section, design);
  design.material = read_material(section.table("material"));
  if (section.has("bolts") || section.has("washers"))
    read_bolts(section.table("bolts"), section.table("washers"), design);
  design.mesh.lap_size = design.width / 8.0;
  design.mesh.size = design.width / 3.0;
  if (section.has("mesh")) read_density(section.table("mesh"), design.mesh);
  if (section.has("part"))
    design.part = static_cast<builder::Part>(section.choice("part", {"assembly", "half", "solid"}));
  return design;
}

}  // namespace

Coordinates read_lap_joint(Section& section, Model& model) {
  section.expect({"length", "lap", "lap_centre", "width", "thickness", "material", "bolts",
                  "washers", "masses", "mesh", "part"});
  const LapDesign design = read_design(section);
  // The terms of a brick's stiffness, and the copies that assembly and reduction make of them.
  constexpr double bytes_per_brick = 40'000.0;
  require_memory(section, "mesh", bytes_per_brick * estimate_bricks(design),
                 "Use a coarser mesh, and check the units of the lengths.");
  builder::LapJoint joint = build_lap_joint(design);
  model.mass.swap(joint.mass);
  model.stiffness.swap(joint.stiffness);
  if (section.has("masses")) {
    for (Section* point : section.tables("masses")) {
      point->expect({"position", "mass"});
      const SparseMatrix motion = read_position(*point, joint.solid);
      model.mass +=
          point->number("mass", Bound::not_negative) * SparseMatrix(motion.transpose() * motion);
    }
  }
  return {.count = model.size(),
          .lap_joint = std::make_unique<builder::LapJoint>(std::move(joint))};
}

std::shared_ptr<const MeshLink> link_to_lap(const builder::LapJoint& joint, const Model& model,
                                            std::function<Matrix(const Matrix&)> expand) {
  MeshLink link{joint.solid.mesh(), "lap_joint", std::move(expand)};
  for (const GroupLabel& label : model.labels) {
    if (!label.mesh || label.mesh->nodes.cols() != 2) continue;
    // The lap lies in the plane z = 0.
    Matrix places = Matrix::Zero(label.mesh->nodes.rows(), 3);
    places.leftCols(2) = label.mesh->nodes;
    link.interface_nodes[label.name] = link.mesh.nearest_nodes(places);
  }
  return std::make_shared<MeshLink>(std::move(link));
}

}  // namespace overtone::io
