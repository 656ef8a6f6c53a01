#include "solve/structure/mode_blocks.hpp"

#include <fmt/format.h>

#include "kernels/cpu/vectorise.hpp"
#include "solve/state.hpp"

namespace overtone::solve {
namespace {

/// Calls `body(i, elastic, viscous)` with the real and imaginary parts of each mode's dynamic
/// stiffness at `rate` [rad/s].
template <class Body>
void for_each_block(const ModalBasis& basis, const Vector& damping, bool is_structural, double rate,
                    double self_excitation, const Body& body) {
  const double by_damping = is_structural ? 1.0 : rate;
  kernels::vectorised([&, stiffness = basis.stiffness.data(), mass = basis.mass.data(),
                       viscosity = damping.data()](auto) {
    kernels::for_each_index(static_cast<int>(damping.size()), [=](int i) {
      body(i, stiffness[i] - rate * rate * mass[i],
           by_damping * viscosity[i] - rate * self_excitation * mass[i]);
    });
  });
}

/// a M + b K with the model's own K, which is K_stuck less the joints' stiffness.
DampingTerms proportional(const Model& model, const Prestress& prestress, double a, double b) {
  DampingTerms terms{a, b};
  if (b == 0.0) return terms;
  terms.rest = -b * joint_stiffness(model, prestress);
  if (!model.is_symmetric()) terms.rest += b * model.skew_stiffness;
  return terms;
}

}  // namespace

Matrix DampingTerms::rate_of(const Harmonics& harmonics, double omega, const Matrix& motion) const {
  Matrix rate = differentiate(harmonics, motion);
  for (const auto& [order, first, width] : harmonics) {
    if (order > 0) rate.middleCols(first, width) *= is_structural ? 1.0 / order : omega;
  }
  return rate;
}

ModeBlocks::ModeBlocks(const Model& model, const Prestress& prestress, const ModalBasis& basis,
                       const Matrix& quadrature, const ModeBlocks* fitted)
    : basis_(basis) {
  for (Index i = 0; i < basis_.mass.size(); ++i) {
    if (basis_.stiffness[i] != 0.0 && basis_.mass[i] > 1e-14 * basis_.mass[0]) listed_.push_back(i);
  }
  if (const auto* ratios = std::get_if<FittedDamping>(&model.damping)) {
    terms_ = fitted != nullptr ? fitted->terms_ : fit(*ratios);
  } else if (const auto* rayleigh = std::get_if<RayleighDamping>(&model.damping)) {
    terms_ = proportional(model, prestress, rayleigh->mass, rayleigh->stiffness);
  } else if (const auto* modal = std::get_if<ModalDamping>(&model.damping)) {
    terms_ = in_each_mode(*modal);
  } else if (const auto* structural = std::get_if<StructuralDamping>(&model.damping)) {
    terms_ = proportional(model, prestress, 0.0, structural->loss_factor);
    terms_.is_structural = true;
  } else {
    terms_.rest = std::get<SparseMatrix>(model.damping);
  }
  damping_ = terms_.mass * basis_.mass + terms_.stiffness * basis_.stiffness;
  for (const Matrix* shapes : {&basis_.shapes, &quadrature}) {
    if (terms_.rest.nonZeros() > 0 && shapes->size() > 0)
      damping_ += shapes->cwiseProduct(terms_.rest * *shapes).colwise().sum().transpose();
  }
  if (terms_.modal.size() > 0) damping_ += terms_.modal;
  for (const Index i : listed_) {
    const double viscous = terms_.is_structural ? damping_[i] / omega_of(i) : damping_[i];
    modes_.push_back({omega_of(i), viscous / (2.0 * omega_of(i) * basis_.mass[i])});
  }
}

DampingTerms ModeBlocks::in_each_mode(const ModalDamping& damping) const {
  const std::vector<double>& ratios = damping.ratios;
  const auto ratio = [&](std::size_t mode) { return ratios[std::min(mode, ratios.size() - 1)]; };
  DampingTerms terms{.modal = Vector::Zero(basis_.mass.size())};
  for (std::size_t mode = 0; mode < listed_.size(); ++mode) {
    const Index i = listed_[mode];
    if (basis_.stiffness[i] < 0.0) continue;
    terms.modal[i] = 2.0 * ratio(mode) * omega_of(i) * basis_.mass[i];
    if (mode > 0 && ratio(mode) != ratio(mode - 1) &&
        omega_of(i) < (1.0 + 5e-7) * omega_of(listed_[mode - 1])) {
      throw ModelError("model.damping.modal",
                       fmt::format("gives different ratios to modes {} and {}, which have the same "
                                   "frequency and so no shapes of their own.",
                                   mode, mode + 1),
                       "Give both the same ratio, or give a damping matrix.");
    }
  }
  if (!basis_.is_partial()) return terms;

  // Beyond the modes of a partial basis, the damping goes on in proportion to the stiffness.
  terms.stiffness = 2.0 * ratio(listed_.size()) / omega_of(listed_.back());
  terms.modal -= terms.stiffness * basis_.stiffness;
  return terms;
}

DampingTerms ModeBlocks::fit(const FittedDamping& damping) const {
  std::vector<double> omega;
  for (const int mode : damping.modes) {
    if (mode > std::ssize(listed_) || basis_.stiffness[listed_[mode - 1]] < 0.0) {
      throw ModelError("model.damping.modes",
                       fmt::format("names mode {}, but the structure has no such vibration.", mode),
                       fmt::format("Choose stable modes from 1 to {}.", listed_.size()));
    }
    omega.push_back(omega_of(listed_[mode - 1]));
  }
  // 2 zeta omega = a + b omega^2 in each mode.
  const double first = 2.0 * damping.ratios[0] * omega[0];
  if (omega.size() == 1) return {0.0, first / (omega[0] * omega[0])};
  const double spread = omega[1] * omega[1] - omega[0] * omega[0];
  if (std::abs(spread) < 1e-6 * omega[0] * omega[0]) {
    throw ModelError("model.damping.modes", "names two modes of the same frequency.",
                     "Choose modes whose frequencies differ.");
  }
  const double b = (2.0 * damping.ratios[1] * omega[1] - first) / spread;
  return {first - b * omega[0] * omega[0], b};
}

Vector ModeBlocks::shape(Index mode) const {
  const Index i = listed_.at(mode);
  Index largest = 0;
  basis_.shapes.col(i).cwiseAbs().maxCoeff(&largest);
  return Vector::Unit(basis_.mass.size(), i) *
         std::copysign(1.0 / std::sqrt(basis_.mass[i]), basis_.shapes(largest, i));
}

void ModeBlocks::apply(const Harmonics& harmonics, double omega, double self_excitation,
                       const Structure::Columns& motion, Eigen::Ref<Matrix> force) const {
  for (const auto& [order, first, width] : harmonics) {
    if (order == 0) {
      force.col(0) = basis_.stiffness.cwiseProduct(motion.col(0));
      force.col(0).segment(basis_.first_rigid, basis_.free_count) =
          motion.col(0).segment(basis_.first_rigid, basis_.free_count);
      continue;
    }
    const double* cosine = motion.col(first).data();
    const double* sine = motion.col(first + 1).data();
    for_each_block(basis_, damping_, terms_.is_structural, order * omega, self_excitation,
                   [=, in_phase = &force(0, first), in_quadrature = &force(0, first + 1)](
                       int i, double elastic, double viscous) {
                     in_phase[i] = elastic * cosine[i] + viscous * sine[i];
                     in_quadrature[i] = elastic * sine[i] - viscous * cosine[i];
                   });
  }
}

void ModeBlocks::invert(const Harmonics& harmonics, double omega, double self_excitation,
                        Eigen::Ref<Matrix> force) const {
  for (const auto& [order, first, width] : harmonics) {
    if (order == 0) {
      force.col(0).array() /=
          (basis_.stiffness.array() != 0.0).select(basis_.stiffness.array(), 1.0);
      continue;
    }
    for_each_block(basis_, damping_, terms_.is_structural, order * omega, self_excitation,
                   [stiffness = basis_.stiffness.data(), cosine = &force(0, first),
                    sine = &force(0, first + 1)](int i, double elastic, double viscous) {
                     // An undamped resonance is singular, and so is the start of a nonlinear mode.
                     const double floor = 1e-6 * stiffness[i];
                     const double real = elastic * elastic + viscous * viscous < floor * floor
                                             ? std::copysign(floor, elastic)
                                             : elastic;
                     const double inverse = 1.0 / (real * real + viscous * viscous);
                     const double in_phase = cosine[i];
                     cosine[i] = inverse * (real * in_phase - viscous * sine[i]);
                     sine[i] = inverse * (real * sine[i] + viscous * in_phase);
                   });
  }
}

}  // namespace overtone::solve
