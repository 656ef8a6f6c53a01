#include "solve/newton/condensed_jacobian.hpp"

namespace overtone::solve {

CondensedJacobian::CondensedJacobian(const Residual& residual, const BorderedSystem& system,
                                     StuckFlexibility& flexibility)
    : residual_(residual),
      system_(system),
      flexibility_(flexibility),
      coefficients_(residual.harmonics().coefficients()) {
  flexibility.move_to(system.linearised_at());
  const Structure& structure = residual.structure();
  const Harmonics& harmonics = residual.harmonics();
  const Index size = structure.size();
  const Index displacements = residual.system().force_at_rest.size();
  const Index forces = displacements * coefficients_;
  const auto [columns, rows, corner] = system.border();
  const Index border = corner.rows();

  // Each local force, with a cosine in every harmonic.
  Matrix cosines = Matrix::Zero(displacements, displacements * coefficients_);
  for (Index force = 0; force < displacements; ++force) {
    for (const auto& slot : harmonics) cosines(force, force * coefficients_ + slot.first) = 1.0;
  }
  const Matrix loads = structure.from_elements(cosines, Precision::full);
  force_units_ = Matrix(loads.colwise().norm().reshaped(coefficients_, displacements))
                     .colwise()
                     .maxCoeff()
                     .transpose();
  force_units_ = (force_units_.array() > 0.0).select(force_units_.cwiseInverse(), 1.0);
  find_blocks();

  // Harmonics do not mix in the structure, and a sine's response is a cosine's, turned. So one
  // load, with a cosine in every harmonic, gives all the columns of a local force.
  Matrix whole = Matrix::Zero(forces + border, forces + border);
  Matrix motion(size, coefficients_);
  for (Index force = 0; force < displacements; ++force) {
    motion = force_units_[force] * loads.middleCols(force * coefficients_, coefficients_);
    flexibility.apply(motion);
    const Matrix local = structure.to_elements(motion, Precision::full);
    for (const auto& [order, first, width] : harmonics) {
      auto own = whole.middleCols(force * coefficients_ + first, width);
      const auto cosine = rows.middleRows(first * size, size).transpose();
      own.col(0).tail(border) = -cosine * motion.col(first);
      if (order > 0) {
        const auto sine = rows.middleRows((first + 1) * size, size).transpose();
        own.col(0).tail(border) -= sine * motion.col(first + 1);
        own.col(1).tail(border) = cosine * motion.col(first + 1) - sine * motion.col(first);
      }
      for (Index top = 0, moved = 0; const Matrix& block : blocks_) {
        for (Index at = first; at < block.cols(); at += coefficients_, ++moved) {
          const double in_phase = local(moved, first);
          own.col(0).segment(top, block.rows()) += in_phase * block.col(at);
          if (order == 0) continue;
          const double in_quadrature = local(moved, first + 1);
          own.col(0).segment(top, block.rows()) += in_quadrature * block.col(at + 1);
          own.col(1).segment(top, block.rows()) +=
              in_phase * block.col(at + 1) - in_quadrature * block.col(at);
        }
        top += block.rows();
      }
    }
  }
  for (Index k = 0; k < border; ++k) {
    motion = columns.col(k).reshaped(size, coefficients_);
    flexibility.apply(motion);
    whole.col(forces + k) << local_forces(local_motion(motion)),
        corner.col(k) - rows.transpose() * motion.reshaped();
  }
  // The excess over 1 is for the mean of a body that moves within a gap, which is not determined.
  whole.diagonal().head(forces).array() += 1.0 + 1e-9;
  factors_ = DenseLu(std::move(whole));
}

/// Elements do not act on one another, so one product gives a column of every block.
void CondensedJacobian::find_blocks() {
  std::vector<Index> sizes;
  for (const kernels::ElementGroup& group : residual_.system().model.groups)
    sizes.insert(sizes.end(), group.count(), group.element_size());
  for (const Index size : sizes) blocks_.emplace_back(size * coefficients_, size * coefficients_);
  if (sizes.empty()) return;
  const Vector& scales = system_.column_sizes();
  const Index rows = force_units_.size();
  for (Index axis = 0; axis < std::ranges::max(sizes); ++axis) {
    Matrix directions = Matrix::Zero(rows, coefficients_ * coefficients_);
    for (Index row = 0; const Index size : sizes) {
      for (Index k = 0; k < coefficients_ && axis < size; ++k)
        directions(row + axis, k * coefficients_ + k) = scales[k];
      row += size;
    }
    const Matrix products =
        force_units_.cwiseInverse().asDiagonal() * residual_.joints().multiply_local(directions);
    for (Index row = 0; Matrix & block : blocks_) {
      const Index size = block.rows() / coefficients_;
      for (Index i = 0; i < size && axis < size; ++i) {
        block.block(i * coefficients_, axis * coefficients_, coefficients_, coefficients_) =
            scales.cwiseInverse().asDiagonal() *
            products.row(row + i).reshaped(coefficients_, coefficients_);
      }
      row += size;
    }
  }
}

Vector CondensedJacobian::local_motion(const Matrix& motion) const {
  return residual_.structure().to_elements(motion, Precision::full).transpose().reshaped();
}

Vector CondensedJacobian::local_forces(Vector local_motion) const {
  for (Index top = 0; const Matrix& block : blocks_) {
    local_motion.segment(top, block.rows()) = block * local_motion.segment(top, block.rows());
    top += block.rows();
  }
  return local_motion;
}

void CondensedJacobian::solve_in_place(BorderedSystem::Out residual) const {
  const Structure& structure = residual_.structure();
  const auto [columns, rows, corner] = system_.border();
  const Index border = corner.rows();
  Eigen::Map<Matrix> motion(residual.data(), structure.size(), coefficients_);
  auto scalars = residual.segment(motion.size(), border);

  Matrix stuck = motion;
  flexibility_.apply(stuck);
  Vector known(force_units_.size() * coefficients_ + border);
  known << local_forces(local_motion(stuck)), scalars - rows.transpose() * stuck.reshaped();
  const Vector found = factors_.solve(known);
  scalars = found.tail(border);
  const Matrix local =
      force_units_.asDiagonal() *
      found.head(found.size() - border).reshaped(coefficients_, force_units_.size()).transpose();
  motion -= structure.from_elements(local, Precision::full);
  residual.head(motion.size()) -= columns * scalars;
  flexibility_.apply(motion);
}

}  // namespace overtone::solve
