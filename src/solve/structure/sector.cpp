#include "solve/structure/sector.hpp"

namespace overtone::solve {
namespace {

/// The cosine and the sine of a harmonic, or its mean, as one complex column.
ComplexMatrix amplitudes(const Structure::Columns& parts) {
  ComplexMatrix column = parts.col(0).cast<std::complex<double>>();
  if (parts.cols() > 1) column.imag() = parts.col(1);
  return column;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a const Ref could not be written through.
void set_parts(Eigen::Ref<Matrix> parts, const ComplexMatrix& column) {
  parts.col(0) = column.real();
  if (parts.cols() > 1) parts.col(1) = column.imag();
}

class SectorStructure final : public Structure {
 public:
  SectorStructure(const Sector& sector, Harmonics harmonics, int diameter)
      : harmonics_(std::move(harmonics)) {
    for (const Harmonics::Slot& slot : harmonics_)
      waves_[slot.order] = &sector.wave(static_cast<long>(slot.order) * diameter);
  }

  [[nodiscard]] Index size() const override { return lowest().size(); }

  [[nodiscard]] Matrix mass(const Columns& motion) const override {
    return each(motion, &Wave::mass);
  }
  [[nodiscard]] Matrix damping(const Columns& motion) const override {
    if (lowest().blocks().terms().is_structural) return Matrix::Zero(motion.rows(), motion.cols());
    return each(motion, &Wave::damping);
  }

  void apply(const Harmonics& harmonics, double omega, double self_excitation,
             const Columns& motion, Eigen::Ref<Matrix> force, Precision,
             const JointForce& joints) const override {
    const Matrix at_joints = each(motion, &Wave::to_joints), added = joints(at_joints);
    for (const auto& [order, first, width] : harmonics) {
      const Wave& wave = *waves_.at(order);
      // The derivative in time multiplies cosine + i sine by -i rate.
      const double rate = order * omega;
      const double by_damping = wave.blocks().terms().is_structural && order > 0 ? 1.0 : rate;
      set_parts(force.middleCols(first, width),
                wave.force({-rate * rate, rate * self_excitation}, {0.0, -by_damping},
                           amplitudes(motion.middleCols(first, width)),
                           amplitudes(at_joints.middleCols(first, width)),
                           amplitudes(added.middleCols(first, width))));
      if (order > 0) continue;
      const ModalBasis& basis = wave.basis();
      force.col(0).segment(basis.first_rigid, basis.free_count) +=
          motion.col(0).segment(basis.first_rigid, basis.free_count);
    }
  }

  // NOLINTNEXTLINE(performance-unnecessary-value-param): a const Ref could not be written through.
  void precondition(const Harmonics& harmonics, double omega, double self_excitation,
                    Eigen::Ref<Matrix> force) const override {
    for (const auto& [order, first, width] : harmonics) {
      const ModeBlocks& blocks = waves_.at(order)->blocks();
      blocks.invert(Harmonics({order}), omega, self_excitation,
                    force.block(0, first, blocks.damping().size(), width));
    }
  }

  [[nodiscard]] Matrix uncoupled(const Harmonics& harmonics, double omega, double self_excitation,
                                 const Columns& motion) const override {
    Matrix force = motion;
    for (const auto& [order, first, width] : harmonics) {
      const ModeBlocks& blocks = waves_.at(order)->blocks();
      const Index modes = blocks.damping().size();
      blocks.apply(Harmonics({order}), omega, self_excitation, motion.block(0, first, modes, width),
                   force.block(0, first, modes, width));
    }
    return force;
  }

  [[nodiscard]] Matrix to_elements(const Columns& motion, Precision precision) const override {
    return joint_motion(each(motion, &Wave::to_joints), precision);
  }
  [[nodiscard]] Matrix from_elements(const Columns& force, Precision precision) const override {
    return each(joint_force(force, precision), &Wave::from_joints);
  }
  [[nodiscard]] Matrix joint_motion(const Columns& motion, Precision) const override {
    return each(motion, &Wave::joint_motion);
  }
  [[nodiscard]] Matrix joint_force(const Columns& force, Precision) const override {
    return each(force, &Wave::joint_force);
  }
  [[nodiscard]] Matrix to_model(const Columns& motion) const override {
    return each(motion, &Wave::to_model);
  }
  [[nodiscard]] Matrix project(const Columns& load) const override {
    return each(load, &Wave::project);
  }

  [[nodiscard]] const std::vector<Mode>& modes() const override {
    return lowest().blocks().modes();
  }
  [[nodiscard]] Vector shape(Index mode) const override { return lowest().shape(mode); }
  [[nodiscard]] bool is_complex(Index) const override { return false; }

  // Only time steps and vprnm need these, and both refuse a sector when they are read.
  [[nodiscard]] Flexibility flexibility(double, double) const override { refuse(); }
  [[nodiscard]] Matrix to_elements_transposed(const Columns&) const override { refuse(); }
  [[nodiscard]] Matrix from_elements_transposed(const Columns&) const override { refuse(); }

 private:
  [[noreturn]] static void refuse() {
    throw std::logic_error("A sector has harmonic motions alone.");
  }

  [[nodiscard]] const Wave& lowest() const {
    return *std::next(waves_.begin(), harmonics_.has_mean() && waves_.size() > 1 ? 1 : 0)->second;
  }

  /// For each harmonic of each member of a batch. A cosine may come without its sine, and then
  /// gives the cosine alone.
  [[nodiscard]] Matrix each(const Columns& columns,
                            ComplexMatrix (Wave::*operation)(const ComplexMatrix&) const) const {
    Matrix result;
    for (Index member = 0; member < columns.cols(); member += harmonics_.coefficients()) {
      for (const auto& [order, first, width] : harmonics_) {
        const Index count = std::min<Index>(width, columns.cols() - member - first);
        const ComplexMatrix own =
            (waves_.at(order)->*operation)(amplitudes(columns.middleCols(member + first, count)));
        if (member + first == 0) result.resize(own.rows(), columns.cols());
        set_parts(result.middleCols(member + first, count), own);
      }
    }
    return result;
  }

  Harmonics harmonics_;
  std::map<int, const Wave*> waves_;  ///< By the harmonic's order.
};

}  // namespace

std::unique_ptr<Wave> Sector::find_wave(long diameter) const {
  const Cyclic& cyclic = *model_.cyclic;
  const int loaded = cyclic.alias(cyclic.engine_order.value_or(0));
  const bool is_fitted_elsewhere =
      std::holds_alternative<FittedDamping>(model_.damping) && cyclic.alias(diameter) != loaded;
  return Wave::make(model_, decomposition_, cyclic.alias(diameter), is_sparse_,
                    is_fitted_elsewhere ? &wave(loaded) : nullptr);
}

const Wave& Sector::wave(long diameter) const {
  std::unique_lock all(mutex_);
  Entry& entry = waves_[model_.cyclic->alias(diameter)];
  all.unlock();
  const std::scoped_lock own(entry.mutex);
  if (!entry.wave) entry.wave = find_wave(diameter);
  return *entry.wave;
}

std::unique_ptr<Structure> Sector::structure(const Harmonics& harmonics, int diameter) const {
  return std::make_unique<SectorStructure>(*this, harmonics, diameter);
}

}  // namespace overtone::solve
