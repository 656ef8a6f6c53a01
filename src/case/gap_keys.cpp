#include <fmt/format.h>

#include "builder/gap_table.hpp"
#include "case/array_keys.hpp"
#include "case/interface_keys.hpp"

namespace overtone::io {
namespace {

/// The two coordinates of the nodes that the gap's x and y stand for.
Matrix read_plane(Section& gap, const Matrix& positions) {
  if (positions.cols() == 0) {
    gap.reject("", "needs the positions of the interface's nodes.",
               "Give the interface's nodes, or a gap for each node.");
  }
  const int plane = gap.has("axes") ? gap.choice("axes", {"xy", "yz", "xz"}) : 0;
  if (plane > 0 && positions.cols() < 3)
    gap.reject("axes", "names z, which the nodes lack.", "Remove it.");
  Matrix places(positions.rows(), 2);
  places << positions.col(plane == 1 ? 1 : 0), positions.col(plane == 0 ? 1 : 2);
  return places;
}

Vector read_polynomial(Section& gap, const Matrix& places) {
  const Matrix terms = read_matrix(gap, "polynomial", std::nullopt,
                                   {3, "of the coefficient and the powers of x and y"});
  const Vector lengths =
      gap.has("lengths") ? read_vector(gap, "lengths", {2, "of x and y"}) : Vector::Ones(2);
  gap.check("lengths", "holds", lengths.minCoeff(), Bound::positive);
  Vector gaps = Vector::Zero(places.rows());
  for (Index k = 0; k < terms.rows(); ++k) {
    for (const double power : {terms(k, 1), terms(k, 2)}) {
      if (power < 0.0 || power != std::floor(power)) {
        gap.reject("polynomial", fmt::format("has the power {} in row {}.", power, k + 1),
                   "Give rows of [coefficient, power of x, power of y], with whole powers from 0.");
      }
    }
    gaps.array() += terms(k, 0) * (places.col(0).array() / lengths[0]).pow(terms(k, 1)) *
                    (places.col(1).array() / lengths[1]).pow(terms(k, 2));
  }
  if (!gaps.allFinite())
    gap.reject("polynomial", "overflows.", "Give lengths, by which x and y are divided.");
  return gaps;
}

Matrix read_table(Section& gap, const Matrix& places) {
  const StoredMatrix stored = read_columns(gap, "table", {"x", "y", "gap"}, true);
  const Eigen::Map<const Matrix> all(stored.values.data(), static_cast<Index>(stored.rows), 3);
  std::vector<Index> measured;
  for (Index row = 0; row < all.rows(); ++row) {
    if (all.row(row).allFinite()) measured.push_back(row);
  }
  if (measured.size() < 3)
    gap.reject("table", "has fewer than 3 measured points.",
               "Give x, y and gap over the interface.");
  Matrix table = all(measured, Eigen::indexing::all);

  // A table in another unit, or measured from a corner, would silently give a wrong gap.
  for (const Index axis : {0, 1}) {
    const std::array have = {table.col(axis).minCoeff(), table.col(axis).maxCoeff()};
    const std::array need = {places.col(axis).minCoeff(), places.col(axis).maxCoeff()};
    const double span = need[1] - need[0];
    if (have[0] > need[0] + 0.1 * span || have[1] < need[1] - 0.1 * span ||
        have[1] - have[0] > 9.0 * span) {
      gap.reject(
          "table",
          fmt::format("runs from {:g} to {:g} in column {}, but the interface from {:g} to {:g}.",
                      have[0], have[1], axis + 1, need[0], need[1]),
          "Give it in the model's unit and coordinates. Set axes for an interface that is not in "
          "the plane of x and y.");
    }
  }
  return table;
}

}  // namespace

Gaps read_gaps(Section& section, const Matrix& positions,
               const std::optional<InterfaceMesh>& mesh) {
  const toml::table* form = section.node("gap").as_table();
  if (form == nullptr || form->contains("from") || form->contains("dof")) {
    return {read_vector(section, "gap", {positions.rows(), "node of the interface"})};
  }
  Section& gap = section.table("gap");
  gap.expect({"table", "polynomial", "lengths", "axes", "scale", "sampling"});
  const Matrix places = read_plane(gap, positions);
  const double scale = gap.number_or("scale", Bound::finite, 1.0);
  const bool is_table = gap.which({{"table"}, {"polynomial", "lengths"}}) == 0;
  const Matrix table = is_table ? read_table(gap, places) : Matrix();
  Gaps gaps{scale *
            (is_table ? builder::interpolate_table(table, places) : read_polynomial(gap, places))};
  gaps.uses_means = gap.has("sampling") && gap.choice("sampling", {"nodes", "elements"}) == 1;
  // Only a table can vary unseen between the nodes, so only its means are computed by default.
  if (!mesh || !(gaps.uses_means || (is_table && !gap.has("sampling")))) return gaps;
  const auto gap_at = [&](const Matrix& points) {
    return is_table ? builder::interpolate_table_nearby(table, points)
                    : read_polynomial(gap, points);
  };
  gaps.element_means = scale * builder::element_means(*mesh, read_plane(gap, mesh->nodes), gap_at);
  return gaps;
}

}  // namespace overtone::io
