#include "solve/system.hpp"

#include <limits>

#include "solve/modal_basis.hpp"

namespace overtone::solve {
namespace {

/// Rounding gives a rigid mode some stiffness, with which any load finds an equilibrium far away.
void check_balance(const Model& model, const Matrix& free_motions) {
  if (free_motions.cols() == 0) return;
  const double resultant = (free_motions.transpose() * model.static_load).norm();
  const double size = (free_motions.cwiseAbs().transpose() * model.static_load.cwiseAbs()).norm();
  const double rounding = 1e-9 * free_motions.cwiseAbs().maxCoeff() * model.static_load.norm();
  if (resultant > 1e-4 * size + rounding) {
    throw ModelError("load.static", "is not balanced, so it would accelerate the free structure.",
                     "Balance its forces and moments, or support the structure.");
  }
}

}  // namespace

System::System(const Model& source) : model(source) {
  check_mass(model.mass);
  prestress = find_prestress(model);
  structure = make_modal_structure(model, prestress.stuck_stiffness);

  const Matrix free_motions = structure->free_motions();
  check_balance(model, free_motions);
  prestress.displacement -=
      free_motions * (free_motions.transpose() * (model.mass * prestress.displacement));

  harmonic_load = structure->project(model.harmonic_load.value_or(Vector::Zero(model.size())));
  points.resize(std::ssize(model.points), structure->size());
  for (Index i = 0; i < points.rows(); ++i) points.row(i) = structure->project(model.points[i].row);

  const Vector largest_force =
      prestress.local_force.cwiseAbs() +
      prestress.stuck_stiffness.cwiseProduct(prestress.local_displacement).cwiseAbs();
  rounding = std::numeric_limits<double>::epsilon() *
             structure->from_elements(largest_force, Precision::full).norm();
}

}  // namespace overtone::solve
