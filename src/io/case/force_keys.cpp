#include "io/case/force_keys.hpp"

#include <fmt/format.h>

#include <Eigen/Geometry>

#include "io/case/matrix_keys.hpp"
#include "model/interface.hpp"

namespace overtone::io {
namespace {

/// Where the elements of a group act.
struct Placement {
  SparseMatrix to_elements;
  SparseMatrix from_elements;
  Vector gaps;
  std::optional<InterfaceMesh> mesh;
};

InterfaceMesh read_mesh(Section& section, Extent nodes) {
  InterfaceMesh mesh{read_matrix(section, "nodes"), read_indices(section, "elements", nodes.count)};
  if (mesh.nodes.rows() != nodes.count || mesh.nodes.cols() < 2 || mesh.nodes.cols() > 3) {
    section.reject("nodes",
                   fmt::format("is {} by {}, but must be {} by 2 or 3.", mesh.nodes.rows(),
                               mesh.nodes.cols(), nodes.count),
                   fmt::format("Give the position of each {}.", nodes.noun));
  }
  if (mesh.elements.cols() < 3 || mesh.elements.cols() > 4) {
    section.reject("elements",
                   fmt::format("has {} columns, but must have 3 or 4.", mesh.elements.cols()),
                   "Give a row of corner nodes for each triangle or quadrilateral.");
  }
  return mesh;
}

Interface read_meshed(Section& section, Index coordinates, std::optional<InterfaceMesh>& mesh) {
  Interface interface;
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
  if (section.has("nodes") || section.has("elements")) {
    mesh = read_mesh(section, nodes);
    if (mesh->elements.rows() != elements.count) {
      section.reject("elements",
                     fmt::format("has {} rows, but interpolation has {}.", mesh->elements.rows(),
                                 elements.count),
                     "Give both a row for each element.");
    }
  }
  return interface;
}

/// One direction for all pairs, or one for each.
Matrix read_directions(Section& section, std::string_view key, Index pairs) {
  const Matrix directions = read_matrix(section, key, std::nullopt, {3, "of x, y and z"});
  if ((directions.rows() != 1 && directions.rows() != pairs) ||
      directions.rowwise().norm().minCoeff() == 0.0) {
    section.reject(key, fmt::format("must be one direction or {}, none of length zero.", pairs),
                   "Give [x, y, z], or such a row for each pair.");
  }
  return directions.rows() == 1 ? directions.replicate(pairs, 1) : directions;
}

Interface read_paired(Section& section, Index coordinates, std::optional<InterfaceMesh>& mesh) {
  const Eigen::MatrixXi nodes = read_indices(section, "pairs", coordinates / 3);
  if (nodes.cols() != 2) {
    section.reject("pairs", fmt::format("has {} columns, but must have 2.", nodes.cols()),
                   "Give a row of two nodes for each pair.");
  }
  const Extent count{nodes.rows(), "pair"};
  const Matrix normals = read_directions(section, "normal", count.count);
  const bool has_tangent = section.has("tangent");
  const Matrix tangents = has_tangent ? read_directions(section, "tangent", count.count) : Matrix();
  std::vector<NodePair> pairs;
  for (Index i = 0; i < count.count; ++i) {
    const Eigen::Vector3d normal = normals.row(i).normalized();
    Index flattest = 0;
    normal.cwiseAbs().minCoeff(&flattest);
    const Eigen::Vector3d tangent = has_tangent ? Eigen::Vector3d(tangents.row(i).normalized())
                                                : Eigen::Vector3d::Unit(flattest);
    if (normal.cross(tangent).norm() < 1e-6) {
      section.reject("tangent", fmt::format("lies along the normal of pair {}.", i + 1),
                     "Give a direction in the surface.");
    }
    pairs.push_back({3 * Index{nodes(i, 0)}, 3 * Index{nodes(i, 1)}, normal, tangent});
  }

  Interface interface{relative_motion(pairs, coordinates)};
  if (section.which({{"areas"}, {"elements", "nodes"}}) == 1) {
    mesh = read_mesh(section, count);
    interface.integrate_over(*mesh);
    return interface;
  }
  const Vector areas = section.is_number("areas")
                           ? Vector::Constant(count.count, section.number("areas", Bound::positive))
                           : read_vector(section, "areas", count);
  section.check("areas", "holds", areas.minCoeff(), Bound::not_negative);
  interface.integrate_at_nodes(areas);
  return interface;
}

Vector read_gaps(Section& section, const SparseMatrix& interpolation) {
  Vector gaps = Vector::Zero(interpolation.rows());
  if (section.is_number("gap")) {
    gaps.setConstant(section.number("gap", Bound::finite));
  } else if (section.has("gap")) {
    gaps = interpolation *
           read_vector(section, "gap", {interpolation.cols(), "node of the interface"});
  }
  if (section.has("gap_datum") && section.choice("gap_datum", {"given", "touching"}) == 1) {
    gaps.array() -= gaps.minCoeff();
  }
  return gaps;
}

Placement read_interface(Section& section, Index coordinates) {
  const Parameters::Words meshed = {"basis", "interpolation", "integration"};
  const Parameters::Words paired = {"pairs", "normal", "tangent", "areas"};
  section.allow(meshed);
  section.allow(paired);
  section.expect({"nodes", "elements", "gap", "gap_datum"});
  std::optional<InterfaceMesh> mesh;
  const Interface interface = section.which({meshed, paired}) == 0
                                  ? read_meshed(section, coordinates, mesh)
                                  : read_paired(section, coordinates, mesh);
  return {interface.to_elements(), interface.from_elements(),
          read_gaps(section, interface.interpolation), mesh};
}

Placement read_rows(Section& section, Index coordinates, int element_size) {
  const SparseMatrix rows = read_matrix(section, "q", std::nullopt, coordinates_of(coordinates));
  if (rows.rows() % element_size != 0) {
    section.reject("q",
                   fmt::format("has {} rows, but each element of this law takes {}.", rows.rows(),
                               element_size),
                   "Give the tangential rows and then the normal row of each element.");
  }
  return {rows,
          section.has("t")
              ? read_matrix(section, "t", coordinates_of(coordinates), {rows.rows(), "row of q"})
              : SparseMatrix(rows.transpose()),
          Vector::Zero(rows.rows() / element_size)};
}

SparseMatrix side_by_side(const SparseMatrix& left, const SparseMatrix& right) {
  SparseMatrix both(right.rows(), left.cols() + right.cols());
  both.leftCols(left.cols()) = left;
  both.rightCols(right.cols()) = right;
  return both;
}

}  // namespace

void read_force_group(Section& section, const std::string& name, Model& model) {
  section.allow({"q", "t", "interface"});
  kernels::ElementGroup group = kernels::read_law(section);
  const bool is_interface = section.which({{"q", "t"}, {"interface"}}) == 1;
  if (is_interface && group.element_size() != 3) {
    section.reject(
        "interface",
        fmt::format("needs a law of three directions, which {} is not.", section.text("law")),
        "Give the element's displacements as rows of q.");
  }
  Placement placement = is_interface ? read_interface(section.table("interface"), model.size())
                                     : read_rows(section, model.size(), group.element_size());
  group.gaps.assign(placement.gaps.begin(), placement.gaps.end());
  model.groups.push_back(std::move(group));
  model.labels.push_back({name, std::move(placement.mesh)});
  model.to_elements =
      side_by_side(model.to_elements.transpose(), placement.to_elements.transpose()).transpose();
  model.from_elements = side_by_side(model.from_elements, placement.from_elements);
}

}  // namespace overtone::io
