// The eigensystem realisation algorithm (Juang and Pappa, 1985): a sum of two damped sines makes a
// Hankel matrix of rank four, and the same matrix a little later gives their exponents.
#include "measure/records/close_modes.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace overtone::records {
namespace {

constexpr int hankel_size = 96;

/// The filtered decay, clear of the filter's ringing, down to 3% of its start.
std::vector<double> loud_part(const Signal& signal, const BandPass& filter) {
  std::vector<double> values = signal.values;
  const double mean =
      std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
  filter.apply(values);
  const auto size = [](double value) { return std::abs(value); };
  const double top = size(std::ranges::max(values, {}, size));
  const auto above = [&](double part) {
    return [=](double value) { return size(value) > part * top; };
  };
  const double margin = 5.0 * filter.memory();
  const double first =
      static_cast<double>(std::ranges::find_if(values, above(0.5)) - values.begin()) + margin;
  const double end =
      std::min(static_cast<double>(values.rend() -
                                   std::find_if(values.rbegin(), values.rend(), above(0.03))),
               static_cast<double>(values.size()) - margin);
  if (!(end - first > hankel_size)) return {};
  return {values.begin() + static_cast<long>(first), values.begin() + static_cast<long>(end)};
}

/// Its rows and columns are spread over the record by the golden ratio, which no period divides.
Eigen::MatrixXd hankel(Samples values, std::size_t reach, std::size_t delay) {
  const auto offset = [&](Eigen::Index k) {
    return static_cast<std::size_t>(static_cast<double>(reach) *
                                    std::fmod(static_cast<double>(k) * std::numbers::phi, 1.0));
  };
  return Eigen::MatrixXd::NullaryExpr(
      hankel_size, hankel_size,
      [&](Eigen::Index i, Eigen::Index j) { return values[offset(i) + offset(j) + delay]; });
}

}  // namespace

std::optional<CloseModes> find_close_modes(const Signal& signal, const BandPass& filter) {
  const std::vector<double> values = loud_part(signal, filter);
  // A third of the shortest period in the band, so that no frequency is mistaken for another.
  const auto delay = static_cast<std::size_t>(std::max(1.0, two_pi / 3.0 / filter.high()));
  if (values.size() < 4 * delay) return std::nullopt;
  const std::size_t reach = (values.size() - delay - 1) / 2;

  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> parts(hankel(values, reach, 0));
  const Eigen::VectorXd sizes = parts.eigenvalues().cwiseAbs();
  std::vector<int> order(hankel_size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](int k) { return sizes[k]; });
  const double ratio = sizes[order[3]] / sizes[order[1]];
  const double rest = sizes[order[4]] / sizes[order[3]];
  if (!(ratio > 0.01 && rest < 0.3)) return std::nullopt;

  order.resize(4);
  const Eigen::MatrixXd basis = parts.eigenvectors()(Eigen::indexing::all, order);
  const Eigen::VectorXd scales = parts.eigenvalues()(order).cwiseInverse();
  const Eigen::MatrixXd advance =
      scales.asDiagonal() *
      basis.transpose().lazyProduct(hankel(values, reach, delay).lazyProduct(basis).eval());
  std::vector<Complex> exponents;
  for (const Complex root : Eigen::VectorXcd(advance.eigenvalues())) {
    const Complex exponent = std::log(root) / static_cast<double>(delay);
    if (exponent.imag() > filter.low() && exponent.imag() < filter.high())
      exponents.push_back(exponent);
  }
  if (exponents.size() != 2) return std::nullopt;
  std::ranges::sort(exponents, {}, [](Complex exponent) { return exponent.imag(); });
  // Two exponents also fit one drifting mode. They then lie within each other's bandwidth, and a
  // third would add as much to the second as that does to the first.
  const double beat = exponents[1].imag() - exponents[0].imag();
  const bool are_apart =
      beat * static_cast<double>(values.size()) > two_pi &&
      beat > 2.0 * (std::abs(exponents[0].real()) + std::abs(exponents[1].real()));
  if (!are_apart && rest > 0.02 * ratio) return std::nullopt;
  return CloseModes{{exponents[0], exponents[1]}, ratio};
}

}  // namespace overtone::records
