#include "analysis/tables/mesh_surface.hpp"

#include <numeric>

#include "analysis/tables/mesh_motion.hpp"

namespace overtone::analysis {
namespace {

constexpr std::size_t most_drawn_modes = 6;
constexpr std::size_t drawn_harmonics = 3;

/// The sides that only one cell has, anticlockwise from outside. A triangle repeats a corner.
std::vector<std::array<int, 4>> outer_sides(const SolidMesh& mesh) {
  std::map<std::array<int, 4>, std::array<int, 4>> by_corners;
  for (const SolidMesh::Cell& cell : mesh.cells) {
    for (const std::vector<int>& side : cell.shape->sides) {
      const std::array corners = {cell.nodes[side.back()], cell.nodes[side[2]], cell.nodes[side[1]],
                                  cell.nodes[side[0]]};
      std::array<int, 4> key = corners;
      std::ranges::sort(key);
      std::fill(std::ranges::unique(key).begin(), key.end(), -1);
      if (by_corners.erase(key) == 0) by_corners[key] = corners;
    }
  }
  std::vector<std::array<int, 4>> sides;
  sides.reserve(by_corners.size());
  for (const auto& [key, corners] : by_corners) sides.push_back(corners);
  return sides;
}

/// The lowest that deform. Those of a wheel are not in the order of their frequencies.
std::vector<Index> lowest_elastic_modes(const AnalysisResult& result) {
  const std::vector<double>& omega = result.column("omega");
  std::vector<Index> rows(omega.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::erase_if(rows, [&](Index row) { return omega[row] == 0.0; });
  std::ranges::stable_sort(rows, {}, [&](Index row) { return omega[row]; });
  rows.resize(std::min(rows.size(), most_drawn_modes));
  return rows;
}

void append_values(Array& array, const Matrix& more) {
  array.values.insert(array.values.end(), more.data(), more.data() + more.size());
}

}  // namespace

std::vector<DrawnInterface> drawn_interfaces(const Model& model, const Results& results) {
  const MeshLink& link = *model.mesh_link;
  std::vector<DrawnInterface> drawn;
  for (const GroupLabel& label : model.labels) {
    const auto known = link.interface_nodes.find(label.name);
    const bool is_known = known != link.interface_nodes.end();
    const auto first = results.arrays.find("interface/" + label.name + "/first_element");
    if (first == results.arrays.end() || !label.mesh || (!is_known && label.mesh->nodes.cols() < 3))
      continue;
    // An interface of node pairs moves with the nearest nodes.
    drawn.push_back({&*label.mesh,
                     is_known ? known->second : link.mesh.nearest_nodes(label.mesh->nodes),
                     static_cast<Index>(first->second.values[0])});
  }
  return drawn;
}

MeshSurface::MeshSurface(const Model& model, const Results& results) : model_(model) {
  const SolidMesh& mesh = model.mesh_link->mesh;
  Triplets shares;
  std::vector<Index> numbers(mesh.numbers.size());  // Of the corners, from 1.
  Index count = 0;
  for (const auto& side : outer_sides(mesh)) {
    for (const int node : side) {
      if (numbers[node] == 0) shares.emplace_back((numbers[node] = ++count) - 1, node, 1.0);
      faces_.values.push_back(static_cast<double>(numbers[node]));
    }
    elements_.values.push_back(0.0);
  }
  for (const auto& [drawing, nodes, first] : drawn_interfaces(model, results)) {
    add_block(shares, nodes, count, 0);
    for (Index element = 0; element < drawing->elements.rows(); ++element) {
      for (int corner = 0; corner < 4; ++corner)
        faces_.values.push_back(
            static_cast<double>(count + drawing->corner_node(element, corner) + 1));
      elements_.values.push_back(static_cast<double>(first + element + 1));
    }
    count += nodes.rows();
  }
  faces_.shape[0] = elements_.shape[0] = elements_.values.size();
  shares_ = assemble(count, mesh.positions.cols(), shares).transpose();
}

void MeshSurface::describe(Results& results) const {
  Array& nodes = results.arrays["surface/nodes"] = {{static_cast<std::size_t>(shares_.cols()), 3},
                                                    std::string(model_.units.length)};
  append_values(nodes, Matrix(model_.mesh_link->mesh.positions) * shares_);
  results.arrays["surface/faces"] = faces_;
  results.arrays["surface/elements"] = elements_;
  if (!model_.cyclic) return;
  Array& wheel = results.arrays["surface/wheel"] = {{7}, "", {1.0 * model_.cyclic->sectors}};
  append_values(wheel, model_.cyclic->axis->direction);
  append_values(wheel, model_.cyclic->axis->origin);
}

void MeshSurface::add_motions(const Results& results, AnalysisResult& result) const {
  result.attributes["deck_hash"] = model_.mesh_link->deck_hash;
  if (!has_motions(result)) return;
  const bool is_mode = result.type == "modes";
  const std::vector<Index> rows =
      is_mode ? lowest_elastic_modes(result) : most_stressed_rows(model_, result);
  if (rows.empty()) return;

  const SolidMesh& mesh = model_.mesh_link->mesh;
  const auto corners = static_cast<std::size_t>(shares_.cols());
  Array& numbers = result.arrays["surface_rows"] = {{rows.size()}};
  Array& orders = result.arrays["surface_harmonics"] = {{rows.size(), drawn_harmonics}};
  Array& motions =
      result.arrays["surface_motion"] = {{rows.size(), drawn_harmonics, 2, corners, 3},
                                         is_mode ? "" : std::string(model_.units.length)};
  Array& stresses = result.arrays["surface_stress"] = {{rows.size(), corners},
                                                       is_mode ? "" : model_.units.pressure()};
  double largest = 0.0;
  for (const MeshMotion& motion : recover_motions(model_, results, result, rows)) {
    const auto row = static_cast<double>(rows[numbers.values.size()] + 1);
    numbers.values.push_back(row);
    const Vector sizes = von_mises(motion.alternating_stress());
    append_values(stresses, shares_.transpose() * sizes);
    for (Index node = 0; node < sizes.size() && !is_mode; ++node) {
      if (!(sizes[node] > largest)) continue;
      largest = sizes[node];
      result.arrays["largest_stress"] = {
          {6},
          model_.units.pressure(),
          {largest, row, static_cast<double>(mesh.numbers[node]), mesh.positions(0, node),
           mesh.positions(1, node), mesh.positions(2, node)}};
    }

    const Matrix known = motion.displacement.array().isNaN().select(0.0, motion.displacement);
    std::vector<Harmonics::Slot> slots;
    for (const Harmonics::Slot& slot : motion.harmonics) {
      if (slot.order > 0) slots.push_back(slot);
    }
    std::ranges::stable_sort(slots, std::greater(), [&](const Harmonics::Slot& slot) {
      return known.middleCols(slot.first, 2).norm();
    });
    for (std::size_t place = 0; place < drawn_harmonics; ++place) {
      const bool is_used = place < slots.size();
      orders.values.push_back(is_used ? slots[place].order : 0);
      for (Index part = 0; part < 2; ++part) {
        Matrix own = Matrix::Zero(3, mesh.positions.cols());
        if (is_used) own = Matrix::Map(known.col(slots[place].first + part).data(), 3, own.cols());
        append_values(motions, own * shares_);
      }
    }
  }
}

}  // namespace overtone::analysis
