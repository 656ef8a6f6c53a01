#include "solve/structure/system.hpp"

#include <fmt/format.h>

#include <limits>

#include "algebra/lapack.hpp"
#include "kernels/profiled_backend.hpp"
#include "solve/structure/anchored_samples.hpp"
#include "solve/structure/sector.hpp"

namespace overtone::solve {
namespace {

/// Loads each of the `sliders`, and finds the combinations of loads that they take back in full
/// while no other element moves.
Matrix find_drifting_motions(const Structure& structure, const Vector& stuck_stiffness,
                             std::vector<Index> sliders) {
  std::vector<Index> others;
  for (Index row = 0; row < stuck_stiffness.size(); ++row) {
    if (!std::ranges::binary_search(sliders, row)) others.push_back(row);
  }
  std::erase_if(sliders, [&](Index row) { return stuck_stiffness[row] <= 0.0; });
  const Index count = std::ssize(sliders);
  if (count == 0) return Matrix::Zero(structure.size(), 0);
  const Vector root = stuck_stiffness(sliders).cwiseSqrt();
  Matrix loads = Matrix::Zero(stuck_stiffness.size(), count);
  loads(sliders, Eigen::indexing::all) = Matrix(root.asDiagonal());
  Matrix motions = structure.from_elements(loads, Precision::full);
  for (Index k = 0; k < count; ++k)
    structure.precondition(Harmonics({0}), 0.0, 0.0, motions.col(k));

  const Matrix local = structure.to_elements(motions, Precision::full);
  const Matrix identity = Matrix::Identity(count, count);
  const Matrix left_over =
      identity - root.asDiagonal() * Matrix(local(sliders, Eigen::indexing::all));
  const Matrix felt = root.maxCoeff() * local(others, Eigen::indexing::all);
  const Matrix squares = left_over.transpose() * left_over + felt.transpose() * felt;
  if (is_positive_definite(squares - 1e-12 * identity)) return Matrix::Zero(structure.size(), 0);
  const Eigenpairs pairs = symmetric_eigenpairs(squares, identity).value();
  return motions * pairs.vectors.leftCols((pairs.values.array() < 1e-14).count());
}

}  // namespace

System::System(const Model& source, Decomposition parts, const kernels::Device* device,
               PolicyChoice choice)
    : model(source),
      policy_choice(std::move(choice)),
      decomposition(std::move(parts)),
      warnings(model.warnings) {
  if (model.cyclic) {
    sector = std::make_shared<Sector>(model, decomposition, policy.sparse_structure);
    nodal_diameter = model.cyclic->engine_order.value_or(0);
  } else {
    structure = policy.sparse_structure ? make_sparse_structure(model, decomposition)
                                        : make_modal_structure(model, decomposition, policy);
  }
  prepare(device);
}

System::System(const System& like, int diameter)
    : model(like.model),
      policy_choice(like.policy_choice),
      decomposition(like.decomposition),
      sector(like.sector),
      nodal_diameter(diameter),
      warnings(model.warnings) {
  prepare(like.device_);
}

std::shared_ptr<const Structure> System::structure_for(const Harmonics& harmonics) const {
  if (!sector) return structure;
  return sector->structure(harmonics, nodal_diameter);
}

HarmonicRow System::row_for(const Vector& row, int order) const {
  if (!sector) return {structure->project(row)};
  const ComplexMatrix own = sector->wave(static_cast<long>(order) * nodal_diameter)
                                .project(row.cast<std::complex<double>>());
  return {own.real(), own.imag()};
}

Matrix System::mode_in_model(Index mode, int order) const {
  const std::shared_ptr<const Structure> own = structure_for(Harmonics({order}));
  return own->to_model(HarmonicRow{own->shape(mode)}.times(1.0));
}

void System::prepare(const kernels::Device* device) {
  structure = structure_for(Harmonics({1}));
  loads = {{1, 0.0, row_for(model.harmonic_load.value_or(Vector::Zero(model.size())), 1)}};
  for (const auto& [order, phase, vector] : model.higher_loads)
    loads.push_back({order, phase, row_for(vector, order)});
  points.resize(std::ssize(model.points), sector ? 0 : structure->size());
  for (Index i = 0; i < points.rows() && !sector; ++i)
    points.row(i) = structure->project(model.points[i].row).transpose();

  const std::vector<Mode>& modes = structure->modes();
  const auto growing =
      std::ranges::find_if(modes, [](const Mode& mode) { return mode.zeta < -1e-10; });
  if (growing != modes.end()) {
    const Index mode = growing - modes.begin();
    warnings.push_back(
        fmt::format("{} gives mode {} the negative damping ratio {:.3g}.",
                    structure->is_complex(mode) ? "The unsymmetric stiffness" : "model.damping",
                    mode + 1, growing->zeta));
  }

  // A contact fixes its own mean unless it is in gross slip, so its added stiffness is tiny.
  const std::shared_ptr<const Structure> mean = structure_for(Harmonics({0}));
  const Matrix always =
      find_drifting_motions(*mean, prestress.stuck_stiffness, model.sliding_rows(true));
  const Matrix in_gross_slip = find_drifting_motions(
      *mean, prestress.stuck_stiffness,
      policy.holds_slipping_means ? model.sliding_rows(false) : std::vector<Index>());
  drifting_motions.resize(structure->size(), always.cols() + in_gross_slip.cols());
  drifting_motions << always, 1e-3 * in_gross_slip;

  force_at_rest = prestress.local_force;
  force_at_rest(model.sliding_rows(true)).setZero();
  if (!prestress.local_force(model.sliding_rows(false))
           .isZero(1e-9 * prestress.local_force.norm())) {
    warnings.emplace_back(
        "Friction carries some of the static load, but sliders start each period without force. "
        "A contact stretches again to take it, which adds to the mean; sliders without a normal "
        "force keep it apart from their slip force.");
  }

  const Vector largest_force =
      prestress.local_force.cwiseAbs() +
      prestress.stuck_stiffness.cwiseProduct(prestress.local_displacement).cwiseAbs();
  rounding = std::numeric_limits<double>::epsilon() *
             std::max(mean->from_elements(largest_force, Precision::full).norm(),
                      structure->from_elements(largest_force, Precision::full).norm());

  use_device(device);
}

void System::use_device(const kernels::Device* device) {
  device_ = device;
  on_device_.reset();
  if (device == nullptr || model.groups.empty()) return;
  const auto [to_elements, from_elements] = structure->dense_projections();
  on_device_ = device->upload({model.groups, entries(prestress.local_displacement),
                               entries(prestress.stuck_stiffness), entries(force_at_rest),
                               to_elements, from_elements});
}

Matrix System::from_model(const Matrix& motion, const Harmonics& harmonics) const {
  // In working coordinates, K_stuck + s M is the identity.
  const SparseMatrix stiffness = local_stiffness(model, prestress);
  Vector shifts = Vector::Constant(motion.cols(), decomposition.basis.shift);
  for (const auto& [order, first, width] : harmonics) {
    if (sector)
      shifts.segment(first, width)
          .setConstant(sector->wave(static_cast<long>(order) * nodal_diameter).basis().shift);
  }
  Matrix force = model.stiffness * motion + model.mass * motion * shifts.asDiagonal();
  force += 0.5 * (model.from_elements * Matrix(stiffness * (model.to_elements * motion)));
  force += 0.5 * (model.to_elements.transpose() *
                  Matrix(stiffness.transpose() * (model.from_elements.transpose() * motion)));
  return structure_for(harmonics)->project(force);
}

Vector System::load_at(double force, double angle) const {
  Vector load = Vector::Zero(structure->size());
  for (const auto& [order, phase, row] : loads)
    load += force * std::cos(order * angle - phase) * row.real;
  return load;
}

Matrix System::free_motions() const {
  const ModalBasis& basis = decomposition.basis;
  Matrix motions =
      from_model(basis.shapes.middleCols(basis.first_rigid, basis.free_count), Harmonics({0}));
  for (Index i = 0; i < motions.cols(); ++i) {
    for (Index j = 0; j < i; ++j)
      motions.col(i) -= motions.col(j).dot(motions.col(i)) * motions.col(j);
    motions.col(i).normalize();
  }
  return motions;
}

std::unique_ptr<kernels::Backend> System::make_backend(const Discretisation& discretisation) const {
  // Only the CPU integrates a stop in closed form.
  const auto is_stop = [](const kernels::ElementGroup& group) {
    return group.law_name() == "unilateral";
  };
  if (!on_device_ || (discretisation.is_anchored && std::ranges::any_of(model.groups, is_stop)))
    return make_cpu_backend(model.groups, discretisation);
  return anchor_samples(
      std::make_unique<kernels::ProfiledBackend>(on_device_->make_backend(discretisation)),
      model.groups, discretisation);
}

std::unique_ptr<kernels::Backend> System::make_backend_where_it_fits(
    const Discretisation& discretisation) const {
  try {
    return make_backend(discretisation);
  } catch (const kernels::OutOfDeviceMemory&) {
    return make_cpu_backend(model.groups, discretisation);
  }
}

std::unique_ptr<kernels::Backend> System::make_cpu_backend(
    std::span<const kernels::ElementGroup> groups, const Discretisation& discretisation) const {
  return anchor_samples(
      kernels::make_cpu_backend(
          groups, entries(prestress.local_displacement), discretisation,
          policy.single_precision_jacobians ? Precision::krylov : Precision::full),
      groups, discretisation);
}

}  // namespace overtone::solve
