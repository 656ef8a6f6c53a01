#include "analysis/periodic/readings.hpp"

#include <fmt/format.h>

namespace overtone::analysis {

using solve::Scalar;

Matrix amplitudes_of(const solve::Residual& residual, const solve::State& state) {
  const Matrix motion = residual.system().points.rows() > 0 ? residual.at_points(state.motion)
                                                            : Matrix(state.motion.colwise().norm());
  Matrix amplitudes = Matrix::Zero(motion.rows(), residual.harmonics().highest() + 1);
  for (const auto& [order, first, width] : residual.harmonics()) {
    if (order > 0) amplitudes.col(order) = motion.middleCols(first, 2).rowwise().norm();
  }
  return amplitudes;
}

Reading::Reading(const solve::Residual& residual, const solve::State& state)
    : scalars(state.scalars), amplitudes(amplitudes_of(residual, state)) {
  // In working coordinates a static force is as long as the motion that it causes.
  Matrix force(state.motion.rows(), state.motion.cols());
  residual.structure().apply(
      residual.harmonics(), state[Scalar::omega], state[Scalar::self_excitation], state.motion,
      force, solve::Precision::full,
      [](const solve::Structure::Columns& motion) -> Matrix { return 0.0 * motion; });
  amplifications =
      amplitudes.array() / amplitudes_of(residual, {force, scalars}).array().max(1e-300);
}

double Reading::force() const {
  return std::hypot((*this)[Scalar::force_cosine], (*this)[Scalar::force_sine]);
}

double Reading::damping_ratio() const {
  return (*this)[Scalar::self_excitation] / (2.0 * (*this)[Scalar::omega]);
}

double resonance_change(const Reading& coarse, const Reading& fine, int harmonic) {
  const auto change = [](double from, double to, double floor = 1e-300) {
    return std::abs(from - to) / std::max(std::abs(to), floor);
  };
  const double own =
      change(coarse.amplitudes.col(harmonic).maxCoeff(), fine.amplitudes.col(harmonic).maxCoeff());
  if (harmonic > 1) return own;
  // A damping ratio below 1e-6 counts as none.
  return std::max({own, change(coarse.force(), fine.force()),
                   change(coarse.damping_ratio(), fine.damping_ratio(), 1e-6)});
}

/// The largest amplitude of a higher harmonic that is amplified tenfold.
static double strongest_superharmonic(const Reading& reading) {
  Matrix amplified = (reading.amplifications.array() >= 10.0).select(reading.amplitudes, 0.0);
  amplified.col(1).setZero();
  return amplified.maxCoeff();
}

CurveScales::CurveScales(const solve::Residual& residual, const solve::Branches& branches,
                         Scalar continued, double linear_omega, int tracked)
    : continued_(continued),
      tracked_(tracked),
      amplitudes_(amplitudes_of(residual, residual.rest())) {
  std::vector<double> omegas, levels;
  if (linear_omega > 0.0) omegas.push_back(linear_omega);
  for (const auto& branch : branches) {
    for (const solve::Solution& row : branch) {
      const solve::State& state = row.state;
      const Reading reading(residual, state);
      amplitudes_ = amplitudes_.cwiseMax(reading.amplitudes);
      superharmonic_ = std::max(superharmonic_, strongest_superharmonic(reading));
      force_ = std::max(force_, state.force());
      damping_ratio_ = std::max(
          damping_ratio_, std::abs(state[Scalar::self_excitation]) / (2.0 * state[Scalar::omega]));
      omegas.push_back(state[Scalar::omega]);
      levels.push_back(state[Scalar::level]);
    }
  }
  if (levels.empty()) return;
  // A curve that moves along its own axis is measured against a third of that axis.
  const auto [low, high] = std::ranges::minmax(omegas);
  omega_ = std::max((high - low) / (continued == Scalar::omega ? 3.0 : 1.0), 1e-3 * high);
  const auto [least, most] = std::ranges::minmax(levels);
  if (least > 0.0) log_level_ = std::max(1.0, std::log(most / least) / 3.0);
  // A point that rests, but for rounding, has no curve.
  amplitudes_.col(1) = amplitudes_.col(1).cwiseMax(1e-6 * amplitudes_.maxCoeff());
}

CurveScales::Error CurveScales::error(const Reading& coarse, const Reading& fine,
                                      bool with_weak_harmonics) const {
  Error worst;
  const auto count = [&](double change, double scale, std::string curve) {
    if (scale > 0.0 && std::abs(change) > worst.size * scale)
      worst = {std::abs(change) / scale, std::move(curve)};
  };
  count(fine.force() - coarse.force(), force_, "the force");
  count(fine.damping_ratio() - coarse.damping_ratio(), damping_ratio_, "the damping");
  count(fine[Scalar::omega] - coarse[Scalar::omega], omega_,
        continued_ == Scalar::omega ? "the frequency" : "the frequency's shift");
  if (continued_ == Scalar::level)
    count(fine[Scalar::level] - coarse[Scalar::level], log_level_ * coarse[Scalar::level],
          "the level");

  const Index orders = fine.amplitudes.cols();
  const auto padded = [&](const Matrix& amplitudes) -> Matrix {
    return amplitudes * Matrix::Identity(amplitudes.cols(), orders);
  };
  const Matrix changes = fine.amplitudes - padded(coarse.amplitudes);
  const Matrix maxima = padded(amplitudes_).cwiseMax(fine.amplitudes);
  const double superharmonic = std::max(superharmonic_, strongest_superharmonic(fine));
  for (Index point = 0; point < maxima.rows(); ++point) {
    const double first = maxima(point, 1);
    for (Index order = 1; order < orders; ++order) {
      const double own = maxima(point, order);
      // The weaker a harmonic is, the sharper its resonance must be for it to stand out.
      const double gain = fine.amplifications(point, order);
      const bool is_among_strongest = maxima.col(order).maxCoeff() >= 0.3 * superharmonic;
      const bool stands_out =
          order == 1 || order == tracked_ ||
          (gain >= 10.0 && is_among_strongest &&
           own >= (gain >= 50.0 ? 0.02 : 0.5) * maxima.row(point).tail(orders - 2).maxCoeff());
      const bool resonates = own >= (stands_out ? 1e-7 : gain >= 3.0 ? 0.03 : 0.2) * first;
      count(changes(point, order),
            resonates                                    ? own
            : with_weak_harmonics && own >= 0.01 * first ? 2.0 * own
                                                         : first,
            fmt::format("harmonic {}", order));
    }
  }
  return worst;
}

}  // namespace overtone::analysis
