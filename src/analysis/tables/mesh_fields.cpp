#include "analysis/tables/mesh_fields.hpp"

#include <fmt/format.h>

#include "analysis/tables/mesh_motion.hpp"
#include "analysis/tables/mesh_surface.hpp"
#include "solve/state.hpp"

namespace overtone::analysis {
namespace {

constexpr int drawn_instants = 12;
constexpr int vtk_quadrilateral = 9;

/// A column for each point or cell.
Array field_of(const Matrix& columns, std::string unit) {
  Array array{{static_cast<std::size_t>(columns.cols())},
              std::move(unit),
              {columns.data(), columns.data() + columns.size()}};
  if (columns.rows() > 1) array.shape.push_back(columns.rows());
  return array;
}

struct Grid {
  std::vector<double> connectivity, offsets, types;
  Triplets shares;  ///< Of the solids' nodes in each point.
  int points = 0;

  void add_cell(int type, const std::vector<int>& own) {
    connectivity.insert(connectivity.end(), own.begin(), own.end());
    offsets.push_back(static_cast<double>(connectivity.size()));
    types.push_back(type);
  }

  /// Nodes that belong to no solid are left out.
  void add_solids(const SolidMesh& mesh) {
    std::vector<int> point_of(mesh.numbers.size(), -1);
    for (const SolidMesh::Cell& cell : mesh.cells) {
      for (const int node : cell.nodes) point_of[node] = 0;
    }
    for (int node = 0; node < std::ssize(point_of); ++node) {
      if (point_of[node] == 0) shares.emplace_back(point_of[node] = points++, node, 1.0);
    }
    // VTK's linear wedge goes round the other way.
    constexpr std::array wedge_order = {0, 2, 1, 3, 5, 4};
    constexpr std::array<std::array<int, 2>, 3> vtk_types = {{{10, 24}, {13, 26}, {12, 25}}};
    for (const auto& [shape, form, material, nodes] : mesh.cells) {
      std::vector<int> own(nodes.size());
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = point_of[nodes[own.size() == 6 ? wedge_order[i] : i]];
      add_cell(vtk_types[static_cast<int>(shape->topology)][shape->is_quadratic ? 1 : 0], own);
    }
  }

  void add_interface(const InterfaceMesh& drawing, const SparseMatrix& nodes) {
    add_block(shares, nodes, points, 0);
    for (Index element = 0; element < drawing.elements.rows(); ++element) {
      std::vector<int> own(4);
      for (int corner = 0; corner < 4; ++corner)
        own[corner] = points + drawing.corner_node(element, corner);
      add_cell(vtk_quadrilateral, own);
    }
    points += static_cast<int>(nodes.rows());
  }
};

/// The motion of a sector that is turned by `rotation`, and whose harmonic 1 lags by `lag` [rad].
MeshMotion in_other_sector(MeshMotion motion, const Eigen::Matrix3d& rotation, double lag) {
  motion.displacement = solve::advanced(motion.harmonics, motion.displacement, -lag);
  motion.stress = solve::advanced(motion.harmonics, motion.stress, -lag);
  auto vectors = Matrix::Map(motion.displacement.data(), 3, motion.displacement.size() / 3);
  vectors = Matrix(rotation * vectors);
  auto stresses = Matrix::Map(motion.stress.data(), stress_components,
                              motion.stress.size() / stress_components);
  for (auto s : stresses.colwise()) {
    Eigen::Matrix3d tensor;
    tensor << s[0], s[3], s[5], s[3], s[1], s[4], s[5], s[4], s[2];
    tensor = rotation * tensor * rotation.transpose();
    s << tensor(0, 0), tensor(1, 1), tensor(2, 2), tensor(0, 1), tensor(1, 2), tensor(0, 2);
  }
  return motion;
}

void append_sector(MeshFields& whole, MeshFields sector) {
  for (const auto& [name, before] : {std::pair("connectivity", whole.mesh["points"].shape[0]),
                                     {"offsets", whole.mesh["connectivity"].shape[0]}}) {
    for (double& value : sector.mesh[name].values) value += static_cast<double>(before);
  }
  for (const auto part : {&MeshFields::mesh, &MeshFields::point_data, &MeshFields::cell_data}) {
    for (const auto& [name, array] : sector.*part) {
      Array& all = (whole.*part)[name];
      all.shape[0] += array.shape[0];
      all.values.insert(all.values.end(), array.values.begin(), array.values.end());
    }
  }
}

}  // namespace

/// Of the model's own mesh, with its nodes at `positions`.
static MeshFields lay_sector(const Model& model, const Results& results,
                             const AnalysisResult& result, Index row, const Matrix& positions,
                             const MeshMotion& motion) {
  const MeshLink& link = *model.mesh_link;
  Grid grid;
  grid.add_solids(link.mesh);
  const int solid_points = grid.points;
  MeshFields fields{static_cast<std::size_t>(row)};
  std::vector<Index> contacts(link.mesh.cells.size(), -1);  // For each cell, its element.
  for (auto [drawing, shares, element] : drawn_interfaces(model, results)) {
    grid.add_interface(*drawing, shares);
    while (contacts.size() < grid.types.size()) contacts.push_back(element++);
  }
  const auto per_cell = [&](const std::string& unit, const auto& value) {
    return field_of(Matrix::NullaryExpr(1, std::ssize(contacts),
                                        [&](Index, Index cell) {
                                          return contacts[cell] < 0 ? 0.0 : value(contacts[cell]);
                                        }),
                    unit);
  };
  fields.cell_data["contact_element"] =
      per_cell("", [](Index element) { return static_cast<double>(element + 1); });
  for (const char* name : {"pressure", "slip", "dissipation"}) {
    if (!result.arrays.contains(name)) continue;
    const Array& map = result.arrays.at(name);
    fields.cell_data[name] = per_cell(
        map.unit, [&](Index element) { return map.values[row * map.shape.back() + element]; });
  }

  const Index nodes = link.mesh.positions.cols();
  const SparseMatrix to_points = assemble(grid.points, nodes, grid.shares).transpose();
  const auto per_point = [&](const Matrix& values, const std::string& unit) {
    return field_of(Matrix(values.reshaped(values.size() / nodes, nodes)) * to_points, unit);
  };
  const std::string length(model.units.length), pressure = model.units.pressure();
  const auto list = [](std::vector<double>& values) {
    return Array{{values.size()}, "", std::move(values)};
  };
  fields.mesh = {{"points", per_point(positions, length)},
                 {"connectivity", list(grid.connectivity)},
                 {"offsets", list(grid.offsets)},
                 {"types", list(grid.types)}};
  std::vector<double> numbers(grid.points);
  for (int point = 0; point < solid_points; ++point)
    numbers[point] = static_cast<double>(link.mesh.numbers[grid.shares[point].col()]);

  const Matrix mean = motion.stress.col(0).reshaped(stress_components, nodes),
               alternating = motion.alternating_stress();
  auto& data =
      fields.point_data = {{"node", list(numbers)},
                           {"displacement_h0", per_point(motion.displacement.col(0), length)},
                           {"mean_stress", per_point(mean, pressure)},
                           {"mean_von_mises", per_point(von_mises(mean), pressure)},
                           {"alternating_stress", per_point(alternating, pressure)},
                           {"alternating_von_mises", per_point(von_mises(alternating), pressure)}};
  for (const auto& [order, first, width] : motion.harmonics) {
    if (order == 0) continue;
    data[fmt::format("displacement_h{}_cos", order)] =
        per_point(motion.displacement.col(first), length);
    data[fmt::format("displacement_h{}_sin", order)] =
        per_point(motion.displacement.col(first + 1), length);
  }
  for (int j = 0; j < drawn_instants; ++j) {
    data[fmt::format("displacement_at_{:03}", 360 * j / drawn_instants)] = per_point(
        motion.displacement * motion.waves(2.0 * std::numbers::pi * j / drawn_instants), length);
  }
  return fields;
}

MeshFields lay_fields(const Model& model, const Results& results, const AnalysisResult& result,
                      Index row) {
  const MeshMotion motion = recover_motions(model, results, result, {row})[0];
  const Eigen::Matrix3Xd& positions = model.mesh_link->mesh.positions;
  if (!model.cyclic) return lay_sector(model, results, result, row, positions, motion);
  const Cyclic& cyclic = *model.cyclic;
  const double diameter = result.type == "modes"
                              ? result.column("nodal_diameter")[row]
                              : std::stod(result.attributes.at("nodal_diameter"));
  MeshFields wheel;
  for (int number = 0; number < cyclic.sectors; ++number) {
    const Eigen::Isometry3d turn = cyclic.axis->turn(number * cyclic.pitch());
    MeshFields sector =
        lay_sector(model, results, result, row, Eigen::Matrix3Xd(turn * positions),
                   in_other_sector(motion, turn.linear(), diameter * number * cyclic.pitch()));
    const std::size_t cells = sector.mesh["types"].shape[0];
    sector.cell_data["sector"] = {{cells}, "", std::vector(cells, 1.0 * number)};
    if (number == 0) {
      wheel = std::move(sector);
    } else {
      append_sector(wheel, std::move(sector));
    }
  }
  return wheel;
}

}  // namespace overtone::analysis
