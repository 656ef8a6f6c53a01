#include "builder/reduction.hpp"

#include <fmt/format.h>

#include <atomic>
#include <mutex>

#include "algebra/lapack.hpp"
#include "base/machine.hpp"
#include "base/parallel.hpp"
#include "base/stage.hpp"
#include "model/lowest_modes.hpp"
#include "model/rigid_motion.hpp"

namespace overtone::builder {
namespace {

/// Columns of the basis are made this many at a time, so that it is never held whole.
constexpr Index block_width = 48;

void add_supports(SparseMatrix& stiffness, const std::vector<Index>& supports) {
  const double typical = std::max(stiffness.diagonal().mean(), 1.0);
  for (const Index i : supports)
    stiffness.coeffRef(i, i) += stiffness.coeff(i, i) > 0.0 ? stiffness.coeff(i, i) : typical;
}

/// The structure with its boundary held. All arguments are in the model's own coordinates.
///
/// With relative coordinates on the boundary, a free assembly still floats. Porter and Brake solve
/// in the complement of its rigid modes, from a dense singular value decomposition. The same
/// solution comes from a sparse factor with as many supports as rigid modes: they carry nothing
/// under a balanced load, and the rigid part of the answer is then projected out.
class Interior {
 public:
  Interior(const Model& model, const SparseMatrix& coordinates, Index mode_count)
      : coordinates_(coordinates) {
    if (coordinates.cols() == 0) {
      rigid = elastic = rigid_inertia_ = Matrix(model.size(), 0);
      return;
    }
    const SparseMatrix mass = coordinates.transpose() * (model.mass * coordinates);
    SparseMatrix stiffness = coordinates.transpose() * (model.stiffness * coordinates);
    LowestModes modes = find_lowest_modes(mass, stiffness, mode_count + 1, model.rigid_modes,
                                          written_precision(model.stiffness));
    rigid = coordinates * modes.rigid;
    elastic = coordinates * modes.elastic.leftCols(std::min(mode_count, modes.elastic.cols()));
    if (modes.squares.size() > mode_count) first_omitted = std::sqrt(modes.squares[mode_count]);
    rigid_inertia_ = model.mass * rigid;

    supports = independent_rows(modes.rigid);
    add_supports(stiffness, supports);
    factor_ = std::move(modes.factor);
    if (!factor_->factorise(stiffness)) refuse_singular_pair();
  }

  [[nodiscard]] Matrix without_rigid_part(Matrix motions) const {
    motions.noalias() -= rigid * Matrix(rigid_inertia_.transpose() * motions);
    return motions;
  }

  /// Adds the inertia that balances each load.
  [[nodiscard]] Matrix balanced(Matrix loads) const {
    loads.noalias() -= rigid_inertia_ * Matrix(rigid.transpose() * loads);
    return loads;
  }

  /// The static response to balanced loads, to within a rigid motion.
  [[nodiscard]] Matrix respond(const Matrix& loads) const {
    if (!factor_) return Matrix::Zero(loads.rows(), loads.cols());
    return coordinates_ * factor_->solve(coordinates_.transpose() * loads);
  }

  Matrix rigid;
  Matrix elastic;
  std::vector<Index> supports;
  double first_omitted = std::numeric_limits<double>::infinity();  ///< [rad/s]

 private:
  SparseMatrix coordinates_;
  Matrix rigid_inertia_;
  std::optional<SparseCholesky> factor_;
};

/// Appends the static response to `load`, made K-orthogonal to `shapes` and as stiff as the last.
void add_residual_vector(const Model& model, const Interior& interior, const Vector& load,
                         Matrix& shapes) {
  Vector shape = interior.without_rigid_part(interior.respond(interior.balanced(load)));
  const auto energy = [&](const Vector& motion) { return motion.dot(model.stiffness * motion); };
  const double whole = energy(shape);
  for (Index k = 0; k < shapes.cols(); ++k) {
    shape -= shapes.col(k) * (shapes.col(k).dot(model.stiffness * shape) / energy(shapes.col(k)));
  }
  if (energy(shape) <= 1e-9 * whole) return;
  const double wanted = shapes.cols() > 0 ? energy(shapes.rightCols(1)) : 1.0;
  shapes.conservativeResize(Eigen::NoChange, shapes.cols() + 1);
  shapes.rightCols(1) = shape * std::sqrt(wanted / energy(shape));
}

/// The reduced basis B, as products with it and with its transpose.
class Basis {
 public:
  Basis(const Model& model, const Split& split, const ReductionOptions& options)
      : interior_(model, split.interior, options.modes),
        boundary_(split.boundary),
        boundary_forces_(model.stiffness * split.boundary),
        shapes_(interior_.elastic) {
    if (options.residual_vectors) {
      if (model.harmonic_load) add_residual_vector(model, interior_, *model.harmonic_load, shapes_);
      for (const HigherLoad& load : model.higher_loads)
        add_residual_vector(model, interior_, load.vector, shapes_);
      add_residual_vector(model, interior_, model.static_load, shapes_);
    }
    elastic_count_ = shapes_.cols();
    if (options.remove_rigid) {
      check_balance(model.static_load, interior_.rigid);
    } else {
      shapes_.conservativeResize(Eigen::NoChange, elastic_count_ + interior_.rigid.cols());
      shapes_.rightCols(interior_.rigid.cols()) = interior_.rigid;
    }
  }

  [[nodiscard]] Index size() const { return boundary_.cols() + shapes_.cols(); }
  [[nodiscard]] Index boundary_size() const { return boundary_.cols(); }
  [[nodiscard]] auto elastic_shapes() const { return shapes_.leftCols(elastic_count_); }
  [[nodiscard]] double first_omitted() const { return interior_.first_omitted; }
  [[nodiscard]] const Matrix& shapes() const { return shapes_; }

  [[nodiscard]] ReducedShapes kept(const Model& model) const {
    return {shapes_, interior_.rigid, model.mass * interior_.rigid, interior_.supports};
  }

  /// The static shapes for a unit motion of some boundary coordinates.
  [[nodiscard]] Matrix constraint_modes(Index first, Index count) const {
    Matrix modes = -interior_.respond(boundary_forces_.middleCols(first, count));
    modes += boundary_.middleCols(first, count);
    return interior_.without_rigid_part(std::move(modes));
  }

  /// The boundary's reactions to constraint modes.
  [[nodiscard]] Matrix reactions(const Matrix& modes) const {
    return boundary_forces_.transpose() * modes;
  }

  /// B' loads.
  [[nodiscard]] Matrix project(const Matrix& loads) const {
    const Matrix balanced = interior_.balanced(loads);
    Matrix reduced(size(), loads.cols());
    reduced.topRows(boundary_size()) = boundary_.transpose() * balanced;
    reduced.topRows(boundary_size()) -= reactions(interior_.respond(balanced));
    reduced.bottomRows(shapes_.cols()) = shapes_.transpose() * loads;
    return reduced;
  }

 private:
  Interior interior_;
  SparseMatrix boundary_;
  SparseMatrix boundary_forces_;
  Matrix shapes_;
  Index elastic_count_ = 0;
};

void check_size(Index boundary, Index modes, Index coordinates) {
  const auto size = static_cast<double>(boundary + modes);
  const double bytes =
      sizeof(double) *
      (8.0 * size * size +
       6.0 * static_cast<double>(coordinates * (modes + block_width * ThreadCount::in_loops())));
  if (bytes < usable_memory()) return;
  throw ModelError(
      "model.reduce",
      fmt::format("keeps {} coordinates at the joints and {} modes, which needs {:.3g} GB.",
                  boundary, modes, bytes / 1e9),
      "Give the interfaces a coarse mesh, or keep fewer modes.");
}

}  // namespace

ReducedShapes reduce(Model& model, const Boundary& boundary, const ReductionOptions& options) {
  const Split split = split_at(boundary);
  check_size(split.boundary.cols(), std::min<Index>(options.modes, model.size()), model.size());
  const Basis basis(model, split, options);
  const Index size = basis.size();
  const Index held = basis.boundary_size();
  if (size == 0) throw ModelError("model.reduce", "leaves no coordinates.", "Keep some modes.");

  auto* const full_damping = std::get_if<SparseMatrix>(&model.damping);
  Matrix mass(size, size);
  Matrix stiffness = Matrix::Zero(size, size);
  Matrix damping(size, full_damping != nullptr ? size : 0);
  const bool has_skew = model.skew_stiffness.rows() > 0;
  Matrix skew(size, has_skew ? size : 0);
  Matrix to_elements(model.to_elements.rows(), size);
  Matrix from_elements(model.to_elements.rows(), size);
  const auto take = [&](Index first, const Matrix& columns) {
    mass.middleCols(first, columns.cols()) = basis.project(model.mass * columns);
    if (full_damping != nullptr)
      damping.middleCols(first, columns.cols()) = basis.project(*full_damping * columns);
    if (has_skew)
      skew.middleCols(first, columns.cols()) = basis.project(model.skew_stiffness * columns);
    to_elements.middleCols(first, columns.cols()) = model.to_elements * columns;
    from_elements.middleCols(first, columns.cols()) = model.from_elements.transpose() * columns;
  };
  std::atomic<Index> done = 0;
  parallel_for((held + block_width - 1) / block_width, true, [&](Index block) {
    const Index first = block * block_width;
    StageListener::tell(
        fmt::format("reducing the model: {} of {} static shapes", done.load(), held));
    const Matrix modes = basis.constraint_modes(first, std::min(block_width, held - first));
    stiffness.block(0, first, held, modes.cols()) = basis.reactions(modes);
    take(first, modes);
    done += modes.cols();
  });
  take(held, basis.shapes());
  // Constraint modes load only the boundary, so they do no work on the other shapes.
  const Matrix elastic = basis.elastic_shapes();
  stiffness.block(held, held, elastic.cols(), elastic.cols()) =
      elastic.transpose() * (model.stiffness * elastic);

  ReducedShapes kept = basis.kept(model);
  model.first_omitted = basis.first_omitted();
  model.mass = symmetric_part(mass.sparseView());
  model.stiffness = symmetric_part(stiffness.sparseView());
  if (has_skew) model.skew_stiffness = Matrix(0.5 * (skew - skew.transpose())).sparseView();
  if (full_damping != nullptr) *full_damping = damping.sparseView();
  // The faces of a sector are on the boundary, so no other shape moves them.
  if (model.cyclic) {
    for (SparseMatrix* rows : {&model.cyclic->own, &model.cyclic->next})
      *rows = enlarged(SparseMatrix(*rows * split.boundary).pruned(1.0, 1e-12), rows->rows(), size);
  }
  model.to_elements = to_elements.sparseView();
  model.from_elements = from_elements.transpose().sparseView();
  model.for_each_vector([&](Vector& vector) { vector = basis.project(vector); });
  return kept;
}

std::function<Matrix(const Matrix&)> expansion(std::shared_ptr<const SparseMatrix> stiffness,
                                               Boundary boundary, ReducedShapes shapes) {
  struct Prepared {
    std::once_flag once;
    Split split;
    std::optional<SparseCholesky> factor;  ///< Of the interior, if the boundary moves any.
  };
  return
      [stiffness = std::move(stiffness), boundary = std::move(boundary), shapes = std::move(shapes),
       kept = std::make_shared<Prepared>()](const Matrix& reduced) -> Matrix {
        std::call_once(kept->once, [&] {
          const auto& [held, interior] = kept->split = split_at(boundary);
          if (held.cols() == 0 || interior.cols() == 0) return;
          SparseMatrix inner = interior.transpose() * (*stiffness * interior);
          add_supports(inner, shapes.supports);
          if (!kept->factor.emplace(inner).factorise(inner)) refuse_singular_pair();
        });
        const auto& [held, interior] = kept->split;
        Matrix motion = held * reduced.topRows(held.cols());
        if (kept->factor)
          motion -= interior * kept->factor->solve(interior.transpose() * (*stiffness * motion));
        motion -= shapes.rigid * Matrix(shapes.rigid_inertia.transpose() * motion);
        return motion + shapes.shapes * reduced.bottomRows(shapes.shapes.cols());
      };
}

}  // namespace overtone::builder
