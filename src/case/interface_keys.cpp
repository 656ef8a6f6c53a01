#include "case/interface_keys.hpp"

#include <fmt/format.h>

#include "builder/coarse_interface.hpp"
#include "case/deck/deck_keys.hpp"
#include "case/mesh_keys.hpp"

namespace overtone::io {
namespace {

PairedFaces read_meshed(Section& section, const Coordinates& coordinates) {
  PairedFaces surface;
  Interface& interface = surface.interface;
  const SparseMatrix basis =
      read_matrix(section, "basis", std::nullopt, coordinates_of(coordinates));
  interface.interpolation = read_matrix(section, "interpolation");
  const Extent nodes{interface.interpolation.cols(), "column of interpolation"};
  const Extent elements{interface.interpolation.rows(), "row of interpolation"};
  interface.integration = read_matrix(section, "integration", nodes, elements);
  if (basis.rows() < 3 * nodes.count) {
    section.reject(
        "basis", fmt::format("has {} rows, too few for {} nodes.", basis.rows(), nodes.count),
        "Its first rows give x, y and z of each node that interpolation has a column for.");
  }
  interface.relative = basis.topRows(3 * nodes.count);
  surface.positions.resize(nodes.count, 0);
  if (section.has("nodes") || section.has("elements")) {
    surface.mesh = read_mesh(section, nodes);
    surface.positions = surface.mesh->nodes;
    if (surface.mesh->elements.rows() != elements.count) {
      section.reject("elements",
                     fmt::format("has {} rows, but interpolation has {}.",
                                 surface.mesh->elements.rows(), elements.count),
                     "Give both a row for each element.");
    }
  }
  return surface;
}

PairedFaces surface_of_lap(const Coordinates& coordinates) {
  const builder::LapJoint& joint = *coordinates.lap_joint;
  PairedFaces surface{{relative_motion(joint.pairs, coordinates.count)},
                      joint.interface.nodes,
                      joint.interface,
                      joint.coarse_interface};
  surface.interface.integrate_over(joint.interface);
  return surface;
}

/// `gaps` has a value for each of the surface's nodes.
Placement place(const PairedFaces& surface, const Vector& gaps) {
  const Interface& fine = surface.interface;
  const auto place_on = [](const Interface& interface, const Vector& at_nodes,
                           builder::Boundary boundary, const std::optional<InterfaceMesh>& mesh) {
    Placement placement{interface.to_elements(), interface.from_elements(),
                        interface.interpolation * at_nodes, std::move(boundary), mesh};
    placement.areas =
        interface.integration.transpose() * Vector::Ones(interface.integration.rows());
    return placement;
  };
  if (!surface.coarse)
    return place_on(fine, gaps, {fine.relative, identity_matrix(fine.relative.rows())},
                    surface.mesh);
  const auto [boundary, fit] = builder::coarsen(fine.relative, surface.positions, *surface.coarse);
  Interface coarse{for_three_directions(fit) * fine.relative};
  coarse.integrate_over(*surface.coarse);
  return place_on(coarse, fit * gaps, boundary, surface.coarse);
}

Placement with_gap_datum(Section& section, Placement placement) {
  if (section.has("gap_datum") && section.choice("gap_datum", {"given", "touching"}) == 1)
    placement.gaps.array() -= placement.gaps.minCoeff();
  return placement;
}

}  // namespace

Placement place_on_lap(const Coordinates& coordinates) {
  const PairedFaces surface = surface_of_lap(coordinates);
  return place(surface, Vector::Zero(surface.positions.rows()));
}

Placement read_interface(Section& section, const Coordinates& coordinates, bool has_square_limit) {
  if (section.has("surfaces")) return with_gap_datum(section, read_surfaces(section, coordinates));
  const Parameters::Words meshed = {"basis", "interpolation", "integration"};
  const Parameters::Words paired = {"pairs", "normal", "tangent", "areas", "faces", "next_sector"};
  section.allow({"gap", "gap_datum", "coarse"});
  if (!coordinates.lap_joint) {
    for (const Parameters::Words& keys :
         {meshed, paired, {"nodes", "elements", "numbered", "surfaces"}})
      section.allow(keys);
  }
  section.expect({});
  PairedFaces surface = coordinates.lap_joint ? surface_of_lap(coordinates)
                        : section.which({meshed, paired}) == 0
                            ? read_meshed(section, coordinates)
                            : read_paired(section, coordinates, has_square_limit);
  if (section.has("coarse")) {
    if (surface.positions.cols() == 0)
      section.reject("coarse", "needs the positions of the interface's nodes.",
                     "Give model.nodes.");
    Section& coarse = section.table("coarse");
    coarse.expect({"nodes", "elements", "numbered"});
    surface.coarse = read_mesh(coarse, {read_matrix(coarse, "nodes").rows(), "node"});
  }

  Gaps gaps{Vector::Zero(surface.positions.rows())};
  if (section.has("gap") && !section.is_number("gap"))
    gaps = read_gaps(section, surface.positions, surface.coarse ? surface.coarse : surface.mesh);
  Placement placement;
  try {
    placement = place(surface, gaps.at_nodes);
  } catch (const ModelError& error) {
    section.reject("coarse", error.what(), error.remedy);
  }
  placement.is_coarse = surface.coarse.has_value();
  placement.has_arbitrary_tangents = surface.has_arbitrary_tangents;
  // The elements of a coarse mesh take the place of the faces.
  if (!placement.is_coarse) {
    placement.has_element_frames = surface.interface.has_element_frames();
    placement.idle_nodes = surface.idle_nodes;
  }
  // An interface with areas at its nodes has no elements to take a mean over.
  if (gaps.element_means.size() == placement.gaps.size() && placement.gaps.size() > 0) {
    const Eigen::ArrayXd missed = gaps.element_means - placement.gaps;
    if (gaps.uses_means) placement.gaps = gaps.element_means;
    if (!gaps.uses_means)
      placement.gap_scatter = std::sqrt((missed - missed.mean()).square().mean());
  }
  if (section.is_number("gap")) placement.gaps.setConstant(section.number("gap", Bound::finite));
  return with_gap_datum(section, std::move(placement));
}

}  // namespace overtone::io
