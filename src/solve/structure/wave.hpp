#pragma once

#include "solve/structure/mode_blocks.hpp"

namespace overtone::solve {

/// The stuck sector of a wheel in the wave of one nodal diameter. Its working coordinates are as in
/// Structure, but complex: the amplitudes cosine + i sine of one harmonic. The first are its modes.
class Wave {
 public:
  /// The model and the `decomposition` must outlive it. `fitted` is the wave to whose modes the
  /// damping is fitted, or null for that wave itself. Throws ModelError.
  [[nodiscard]] static std::unique_ptr<Wave> make(const Model& model,
                                                  const Decomposition& decomposition, int diameter,
                                                  bool is_sparse, const Wave* fitted);
  Wave(const Wave&) = delete;
  Wave& operator=(const Wave&) = delete;
  virtual ~Wave() = default;

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] const ModalBasis& basis() const { return basis_; }
  [[nodiscard]] const ModeBlocks& blocks() const { return blocks_; }
  /// One of the modes, of unit mass in the sector.
  [[nodiscard]] Vector shape(Index mode) const;

  // As in Structure, for each column.
  [[nodiscard]] virtual ComplexMatrix mass(const ComplexMatrix& motion) const = 0;
  /// Whether it is viscous or structural.
  [[nodiscard]] virtual ComplexMatrix damping(const ComplexMatrix& motion) const = 0;
  [[nodiscard]] virtual ComplexMatrix to_model(const ComplexMatrix& motion) const = 0;
  [[nodiscard]] virtual ComplexMatrix project(const ComplexMatrix& load) const = 0;
  /// From working coordinates to the joints', and from a force in those back.
  [[nodiscard]] virtual ComplexMatrix to_joints(const ComplexMatrix& motion) const = 0;
  [[nodiscard]] virtual ComplexMatrix from_joints(const ComplexMatrix& force) const = 0;
  [[nodiscard]] virtual ComplexMatrix joint_motion(const ComplexMatrix& motion) const = 0;
  [[nodiscard]] virtual ComplexMatrix joint_force(const ComplexMatrix& force) const = 0;

  /// The force (K_stuck + by_mass M + by_damping C) `motion`, with that of the joints. `at_joints`
  /// is the same motion in their coordinates.
  [[nodiscard]] virtual ComplexMatrix force(std::complex<double> by_mass,
                                            std::complex<double> by_damping,
                                            const ComplexMatrix& motion,
                                            const ComplexMatrix& at_joints,
                                            const ComplexMatrix& joints) const = 0;

  /// The modes in the model's coordinates: the basis has the cosine parts of their shapes.
  struct Modes {
    ModalBasis basis;
    Matrix quadrature;
  };

 protected:
  Wave(const Model& model, const Prestress& prestress, Modes modes, Index size, const Wave* fitted);

  [[nodiscard]] ComplexMatrix shapes() const;

 private:
  ModalBasis basis_;
  Matrix quadrature_;
  ModeBlocks blocks_;
  Index size_;
};

}  // namespace overtone::solve
