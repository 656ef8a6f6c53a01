#include "case/dependent_rows.hpp"

#include <fmt/format.h>

#include "algebra/elimination.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;

/// Whether each column holds anything.
Flags used_columns(const SparseMatrix& matrix) {
  return (matrix.cwiseAbs().transpose() * Vector::Ones(matrix.rows())).array() > 0.0;
}

std::vector<Index> places_of(const Flags& flags) {
  std::vector<Index> places;
  for (Index i = 0; i < flags.size(); ++i) {
    if (flags[i]) places.push_back(i);
  }
  return places;
}

/// Such as "rows 2 and 5", counted from 1.
std::string name_rows(const std::vector<Index>& rows) {
  std::vector<long> numbers(rows.begin(), rows.end());
  for (long& number : numbers) ++number;
  return name_numbered("row", numbers);
}

/// The coordinates on which nothing but the stiffness acts.
Flags without_mass_or_forces(const Model& model) {
  Flags used = used_columns(model.mass) || used_columns(model.to_elements) ||
               used_columns(model.from_elements.transpose());
  if (const auto* damping = std::get_if<SparseMatrix>(&model.damping))
    used = used || used_columns(*damping) || used_columns(damping->transpose());
  if (model.cyclic)
    used = used || used_columns(model.cyclic->own) || used_columns(model.cyclic->next);
  return !used;
}

double typical_spring(const Model& model) {
  const double mean = model.stiffness.diagonal().cwiseAbs().mean();
  return mean > 0.0 ? mean : 1.0;
}

/// Takes the coordinates in the rising list `idle` out of every matrix and vector. Each stays as a
/// massless spring that nothing loads.
void isolate(const std::vector<Index>& idle, Model& model, builder::Boundary& boundary) {
  if (idle.empty()) return;
  const auto is_free = [&](Index i) { return !std::ranges::binary_search(idle, i); };
  model.for_each_matrix([&](SparseMatrix& matrix) {
    matrix.prune([&](Index row, Index column, double) { return is_free(row) && is_free(column); });
  });
  const auto prune = [&](SparseMatrix& rows) {
    rows.prune([&](Index, Index column, double) { return is_free(column); });
  };
  model.for_each_row_set(prune);
  prune(boundary.rows);
  model.from_elements.prune([&](Index row, Index, double) { return is_free(row); });
  model.for_each_vector([&](Vector& vector) { vector(idle).setZero(); });

  const double typical = typical_spring(model);
  Triplets springs;
  for (const Index i : idle) springs.emplace_back(i, i, typical);
  model.stiffness += assemble(model.size(), model.size(), springs);
}

/// Calls `visit(key, rows)` for each load or point that has entries in some of `rows`.
template <class Visit>
void for_each_user(const std::vector<Index>& rows, const Model& model, const Visit& visit) {
  const auto check = [&](const std::string& key, const Vector& vector) {
    std::vector<Index> used = rows;
    std::erase_if(used, [&](Index row) { return vector[row] == 0.0; });
    if (!used.empty()) visit(key, used);
  };
  for (const Point& point : model.points) check("points." + point.name, point.row);
  check("load.static", model.static_load);
  if (model.harmonic_load)
    check(model.drive.kind == Drive::Kind::unbalance ? "load.unbalance" : "load.harmonic",
          *model.harmonic_load);
  for (const HigherLoad& load : model.higher_loads) check("load.more", load.vector);
}

/// A row of coefficients for each of the `multipliers`. Throws unless each states a plain
/// constraint.
SparseMatrix read_constraints(const std::vector<Index>& multipliers, const Model& model) {
  Triplets ones;
  for (const Index row : multipliers) ones.emplace_back(ones.size(), row, 1.0);
  const SparseMatrix pick = assemble(std::ssize(multipliers), model.size(), ones);
  const SparseMatrix constraints = pick * model.stiffness;
  Flags is_unfit = used_columns(SparseMatrix(constraints * SparseMatrix(pick.transpose())) * pick);
  if (!model.is_symmetric())
    is_unfit = is_unfit || (used_columns(model.skew_stiffness) && used_columns(pick));
  if (is_unfit.any()) {
    throw ModelError(
        "model.stiffness",
        fmt::format("has a constraint in {}, with no mass and no positive stiffness, which cannot "
                    "be solved: its Lagrange multiplier is doubled, perturbed or unsymmetric.",
                    name_rows(places_of(is_unfit))),
        "Export the matrices with the constraints eliminated, or give each constraint one "
        "symmetric row and column with 0 on the diagonal.");
  }
  for_each_user(multipliers, model, [](const std::string& key, const std::vector<Index>& rows) {
    throw ModelError(key,
                     fmt::format("uses {} of the matrices, which is the Lagrange multiplier of a "
                                 "constraint and no displacement.",
                                 name_rows(rows)),
                     "Put 0 there. A constraint's force is not found, and its value must be 0.");
  });
  return constraints;
}

/// Substitutes x = Z x, where Z gives one coordinate of each constraint by the others. That one
/// then hangs on them by a spring, which nothing loads and so holds it exactly.
void eliminate(const SparseMatrix& constraints, Model& model, builder::Boundary& boundary) {
  const SparseMatrix free = solve_constraints(constraints);
  const SparseMatrix transposed = free.transpose();
  model.for_each_matrix([&](SparseMatrix& matrix) {
    matrix = SparseMatrix(transposed * SparseMatrix(matrix * free)).pruned();
  });
  const auto substitute = [&](SparseMatrix& rows) { rows = SparseMatrix(rows * free).pruned(); };
  model.for_each_row_set(substitute);
  substitute(boundary.rows);
  model.from_elements = SparseMatrix(transposed * model.from_elements).pruned();
  model.for_each_vector([&](Vector& vector) { vector = Vector(transposed * vector); });

  const SparseMatrix violation = SparseMatrix(identity_matrix(model.size()) - free).pruned();
  model.mass = symmetric_part(model.mass);
  model.stiffness = symmetric_part(model.stiffness) +
                    typical_spring(model) * SparseMatrix(violation.transpose() * violation);
}

}  // namespace

void settle_dependent_rows(const Coordinates& coordinates, Model& model,
                           builder::Boundary& boundary) {
  isolate(coordinates.fixed, model, boundary);
  if (const Index count = coordinates.constraints.rows(); count > 0)
    eliminate(enlarged(coordinates.constraints, count, model.size()), model, boundary);
  const Flags is_suspect =
      without_mass_or_forces(model) && model.stiffness.diagonal().array() <= 0.0;
  if (!is_suspect.any()) return;
  Flags is_used = used_columns(model.stiffness);
  if (!model.is_symmetric()) is_used = is_used || used_columns(model.skew_stiffness);

  const std::vector<Index> empty = places_of(is_suspect && !is_used);
  for_each_user(empty, model, [&](const std::string& key, const std::vector<Index>& rows) {
    model.warnings.push_back(
        fmt::format("{} uses {}, where the mass and the stiffness are empty. That part of it is "
                    "left out, as an empty row does not move.",
                    key, name_rows(rows)));
  });
  const std::vector<Index> multipliers = places_of(is_suspect && is_used);
  const SparseMatrix constraints = read_constraints(multipliers, model);
  isolate(places_of(is_suspect), model, boundary);
  if (!multipliers.empty()) eliminate(constraints, model, boundary);
}

}  // namespace overtone::io
