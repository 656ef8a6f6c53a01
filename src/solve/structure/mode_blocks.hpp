#pragma once

#include "solve/structure/structure.hpp"

namespace overtone::solve {

/// Damping as a M + b K + rest + modal, where K is the symmetric part of K_stuck.
struct DampingTerms {
  double mass = 0.0;
  double stiffness = 0.0;
  SparseMatrix rest;
  Vector modal;  ///< A diagonal in the modes of the basis, or empty.
  /// If so, it multiplies each harmonic's displacement a quarter of a cycle ahead, and not its
  /// velocity.
  bool is_structural = false;

  /// What the damping multiplies, for a periodic `motion` at `omega` [rad/s].
  [[nodiscard]] Matrix rate_of(const Harmonics& harmonics, double omega,
                               const Matrix& motion) const;
};

/// The modes of a basis, each by itself: a 2 by 2 block for every harmonic. Arguments have a row
/// for each mode.
class ModeBlocks {
 public:
  /// `decomposition` must outlive it. Throws ModelError.
  ModeBlocks(const Model& model, const Decomposition& decomposition)
      : ModeBlocks(model, decomposition.prestress, decomposition.basis, {}, nullptr) {}
  /// For a wave, whose shapes have a `quadrature` part too. Damping that is fitted to modes is that
  /// of `fitted`, unless this is null.
  ModeBlocks(const Model& model, const Prestress& prestress, const ModalBasis& basis,
             const Matrix& quadrature, const ModeBlocks* fitted);

  [[nodiscard]] const DampingTerms& terms() const { return terms_; }
  /// The diagonal of the modal damping matrix.
  [[nodiscard]] const Vector& damping() const { return damping_; }
  [[nodiscard]] const std::vector<Mode>& modes() const { return modes_; }
  /// One of `modes`, of unit mass.
  [[nodiscard]] Vector shape(Index mode) const;

  /// As in Structure, without what couples the modes.
  void apply(const Harmonics& harmonics, double omega, double self_excitation,
             const Structure::Columns& motion, Eigen::Ref<Matrix> force) const;
  void invert(const Harmonics& harmonics, double omega, double self_excitation,
              Eigen::Ref<Matrix> force) const;

 private:
  [[nodiscard]] double omega_of(Index i) const {
    return std::sqrt(basis_.stiffness[i] / basis_.mass[i]);
  }
  [[nodiscard]] DampingTerms fit(const FittedDamping& damping) const;
  [[nodiscard]] DampingTerms in_each_mode(const ModalDamping& damping) const;

  const ModalBasis& basis_;
  std::vector<Index> listed_;  ///< The place in the basis of each of `modes_`.
  DampingTerms terms_;
  Vector damping_;
  std::vector<Mode> modes_;
};

}  // namespace overtone::solve
