#include "io/case/force_keys.hpp"

#include <fmt/format.h>

#include "io/case/interface_keys.hpp"
#include "io/case/matrix_keys.hpp"

namespace overtone::io {
namespace {

Placement read_rows(Section& section, const Coordinates& coordinates, int element_size) {
  const SparseMatrix rows = read_matrix(section, "q", std::nullopt, coordinates_of(coordinates));
  if (rows.rows() % element_size != 0) {
    section.reject("q",
                   fmt::format("has {} rows, but each element of this law takes {}.", rows.rows(),
                               element_size),
                   "Give the tangential rows and then the normal row of each element.");
  }
  Placement placement{rows, rows.transpose(), Vector::Zero(rows.rows() / element_size), {rows}};
  if (section.has("t")) {
    placement.from_elements =
        read_matrix(section, "t", coordinates_of(coordinates), {rows.rows(), "row of q"});
    placement.boundary.rows = stacked(rows, placement.from_elements.transpose());
  }
  placement.boundary.spread = identity_matrix(placement.boundary.rows.rows());
  return placement;
}

Placement read_placement(Section& section, const Coordinates& coordinates, int element_size) {
  const bool has_interface = section.which({{"q", "t"}, {"interface"}}) == 1;
  const bool is_on_lap = coordinates.lap_joint && !section.has("q") &&
                         (element_size == 3 || section.has("dimensions"));
  if (!has_interface && !is_on_lap) return read_rows(section, coordinates, element_size);
  if (element_size != 3) {
    if (section.has("dimensions"))
      section.reject("dimensions", "must be 3 on an interface.", "Remove it, or give rows of q.");
    section.reject(
        "interface",
        fmt::format("needs a law of three directions, which {} is not.", section.text("law")),
        "Give the element's displacements as rows of q.");
  }
  if (is_on_lap && coordinates.lap_joint->pairs.empty()) {
    section.reject("", "acts on the lap's interface, which only an assembly has.",
                   "Remove it, or remove model.lap_joint.part.");
  }
  return has_interface ? read_interface(section.table("interface"), coordinates)
                       : place_on_lap(coordinates);
}

}  // namespace

builder::Boundary read_force_group(Section& section, const std::string& name,
                                   const Coordinates& coordinates, Model& model) {
  section.allow({"q", "t", "interface"});
  kernels::ElementGroup group = kernels::read_law(section);
  Placement placement = read_placement(section, coordinates, group.element_size());
  group.gaps.assign(placement.gaps.begin(), placement.gaps.end());
  model.groups.push_back(std::move(group));
  model.labels.push_back({name, std::move(placement.mesh), !section.has("q")});
  model.to_elements = stacked(model.to_elements, placement.to_elements);
  model.from_elements =
      stacked(model.from_elements.transpose(), placement.from_elements.transpose()).transpose();
  return placement.boundary;
}

}  // namespace overtone::io
