#include <fmt/format.h>

#include "case/cyclic_keys.hpp"
#include "case/deck/deck_mesh.hpp"
#include "case/interface_keys.hpp"
#include "case/model_keys.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

Placement read_rows(Section& section, const Coordinates& coordinates, int element_size) {
  SparseMatrix rows = read_matrix(section, "q", std::nullopt, coordinates_of(coordinates));
  if (rows.rows() % element_size != 0) {
    section.reject("q",
                   fmt::format("has {} rows, but each element of this law takes {}.", rows.rows(),
                               element_size),
                   "Give the tangential rows and then the normal row of each element.");
  }
  const Extent size = coordinates_of(coordinates), count{rows.rows(), "row of q"};
  const bool reaches_next = reaches_next_sector(section, "q_next", coordinates);
  if (section.has("t_next") != (reaches_next && section.has("t")))
    section.reject(section.has("t_next") ? "t_next" : "t",
                   "needs t, t_next and q_next together, where an element reaches the next sector.",
                   "Give all three, or neither t nor t_next.");
  if (reaches_next) rows = side_by_side(rows, read_matrix(section, "q_next", count, size));
  Placement placement{rows, rows.transpose(), Vector::Zero(rows.rows() / element_size), {rows}};
  if (section.has("t")) {
    placement.from_elements = read_matrix(section, "t", size, count);
    if (reaches_next)
      placement.from_elements =
          stacked(placement.from_elements, read_matrix(section, "t_next", size, count));
    placement.boundary.rows = stacked(rows, placement.from_elements.transpose());
  }
  placement.boundary.spread = identity_matrix(placement.boundary.rows.rows());
  return placement;
}

Placement read_placement(Section& section, const Coordinates& coordinates,
                         const kernels::ElementGroup& group) {
  const int element_size = group.element_size();
  const bool has_interface = section.which({{"q", "t", "q_next", "t_next"}, {"interface"}}) == 1;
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
  return has_interface
             ? read_interface(section.table("interface"), coordinates, group.has_square_limit())
             : place_on_lap(coordinates);
}

/// The standard deviation of a group's asperity gaps, or 0 if it has no distribution of them.
double deviation_of_gaps(const kernels::SliderTable& table) {
  double count = 0.0, sum = 0.0, squares = 0.0;
  for (std::size_t i = 1; i < table.gaps.size(); ++i) {
    const double gap = 0.5 * (table.gaps[i - 1] + table.gaps[i]);
    const double part =
        (table.gaps[i] - table.gaps[i - 1]) * (table.densities[i - 1] + table.densities[i]);
    count += part;
    sum += part * gap;
    squares += part * gap * gap;
  }
  return count > 0.0 ? std::sqrt(std::max(squares / count - sum * sum / (count * count), 0.0))
                     : 0.0;
}

/// On the bolted beam, a scatter of a seventh of that deviation changed the added damping by 6%.
void check_gap_scatter(const kernels::ElementGroup& group, double scatter, const std::string& name,
                       Model& model) {
  const double deviation = deviation_of_gaps(group.sliders);
  if (deviation == 0.0 || scatter < 0.1 * deviation) return;
  model.warnings.push_back(fmt::format(
      "The gap table of forces.{} varies between the nodes: their values miss its means over the "
      "elements by {:.2g} {}, which is {:.0f}% of the deviation of the asperity gaps. Give "
      "sampling = \"elements\" beside the table.",
      name, scatter, model.units.length, 100.0 * scatter / deviation));
}

void check_pairs(const kernels::ElementGroup& group, const Placement& placement,
                 const std::string& name, Model& model) {
  if (!placement.idle_nodes.empty()) {
    model.warnings.push_back(fmt::format(
        "{} of the {} pairs of forces.{} {} to no face, and so no force acts at {}. The joint's "
        "stiffness may then be far off. Give faces that use every pair, splitting a quadratic face "
        "at its midside nodes, or give areas.",
        placement.idle_nodes.size(), placement.mesh->nodes.rows(), name,
        placement.idle_nodes.size() == 1 ? "belongs" : "belong",
        name_numbered("node", placement.idle_nodes)));
  }
  if (placement.has_arbitrary_tangents && (group.has_square_limit() || placement.is_coarse)) {
    model.warnings.push_back(fmt::format(
        "The normals of forces.{} differ, and its {} depends on the direction of the tangents. The "
        "default does not turn with the surface, so parts that are alike may respond differently. "
        "Give interface.tangent, such as the axis of a wheel.",
        name, placement.is_coarse ? "coarse mesh" : "square friction limit"));
  }
}

void note_surfaces(const Placement& placement, const std::string& name, DeckMesh& deck,
                   Model& model) {
  deck.interface_nodes[name] = placement.mesh_nodes;
  const std::string gaps = fmt::format("gaps from {:.3g} to {:.3g} {}", placement.gaps.minCoeff(),
                                       placement.gaps.maxCoeff(), model.units.length);
  model.notes.push_back(fmt::format("forces.{} has {} contact elements on {:.6g} {}^2, with {}",
                                    name, placement.areas.size(), placement.areas.sum(),
                                    model.units.length, gaps));
  if (!placement.has_doubtful_gaps) return;
  model.warnings.push_back(fmt::format(
      "The surfaces of forces.{} overlap, with {}, which acts as an interference fit. If only the "
      "meshes cause that, give interface.gap = 0. If it is meant, give gap_datum = \"given\".",
      name, gaps));
}

}  // namespace

builder::Boundary read_force_group(Section& section, const std::string& name,
                                   const Coordinates& coordinates, Model& model) {
  section.allow({"q", "t", "q_next", "t_next", "interface"});
  kernels::ElementGroup group = kernels::read_law(section);
  Placement placement = read_placement(section, coordinates, group);
  if (model.cyclic) {
    const Index both = 2 * coordinates.count, count = placement.to_elements.rows();
    placement.to_elements = enlarged(placement.to_elements, count, both);
    placement.from_elements = enlarged(placement.from_elements, both, count);
    placement.boundary.rows =
        enlarged(placement.boundary.rows, placement.boundary.rows.rows(), both);
  }
  group.gaps.assign(placement.gaps.begin(), placement.gaps.end());
  check_gap_scatter(group, placement.gap_scatter, name, model);
  check_pairs(group, placement, name, model);
  if (placement.mesh_nodes.rows() > 0) note_surfaces(placement, name, *coordinates.deck, model);
  model.groups.push_back(std::move(group));
  model.labels.push_back({name, std::move(placement.mesh), !section.has("q"),
                          placement.has_element_frames, placement.areas});
  model.to_elements = stacked(model.to_elements, placement.to_elements);
  model.from_elements = side_by_side(model.from_elements, placement.from_elements);
  return placement.boundary;
}

}  // namespace overtone::io
