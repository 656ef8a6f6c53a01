#include "algebra/lapack.hpp"

#include <cstddef>
#include <stdexcept>
#include <utility>

// Every LAPACK has the Fortran interface, and not every one has LAPACKE. The last arguments are the
// lengths of the words, which Fortran passes unseen.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
using Size = const int&;
void dpotrf_(const char*, Size, double*, Size, int&, std::size_t);
void dgetrf_(Size, Size, double*, Size, int*, int&);
void dgetrs_(const char*, Size, Size, const double*, Size, const int*, double*, Size, int&,
             std::size_t);
void dgeqp3_(Size, Size, double*, Size, int*, double*, double*, Size, int&);
void dgeqrf_(Size, Size, double*, Size, double*, double*, Size, int&);
void dorgqr_(Size, Size, Size, double*, Size, const double*, double*, Size, int&);
void dsygvd_(Size, const char*, const char*, Size, double*, Size, double*, Size, double*, double*,
             Size, int*, Size, int&, std::size_t, std::size_t);
void dgeev_(const char*, const char*, Size, double*, Size, double*, double*, double*, Size, double*,
            Size, double*, Size, int&, std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace overtone {
namespace {

/// Calls routine(work, length, info) twice: to ask how much work space it wants, and with that
/// much. Gives LAPACK's `info`.
int with_work_space(const auto& routine) {
  int info = 0;
  double wanted = 0.0;
  routine(&wanted, -1, info);
  Vector work(std::max<Index>(static_cast<Index>(wanted), 1));
  routine(work.data(), static_cast<int>(work.size()), info);
  return info;
}

}  // namespace

bool is_positive_definite(Matrix symmetric) {
  const auto order = static_cast<int>(symmetric.rows());
  if (!symmetric.allFinite()) return false;
  int info = 0;
  dpotrf_("L", order, symmetric.data(), std::max(order, 1), info, 1);
  return info == 0;
}

DenseLu::DenseLu(Matrix square) : factors_(std::move(square)), pivots_(factors_.rows()) {
  const auto order = static_cast<int>(factors_.rows());
  if (order == 0) return;
  // A zero pivot or a NaN is for the caller to find in the solution.
  int info = 0;
  dgetrf_(order, order, factors_.data(), order, pivots_.data(), info);
}

Matrix DenseLu::solve(Matrix right_sides) const {
  const auto order = static_cast<int>(factors_.rows());
  if (order == 0) return right_sides;
  int info = 0;
  dgetrs_("N", order, static_cast<int>(right_sides.cols()), factors_.data(), order, pivots_.data(),
          right_sides.data(), order, info, 1);
  return right_sides;
}

int DenseLu::determinant_sign() const {
  int sign = 1;
  for (Index i = 0; i < factors_.rows(); ++i) {
    if ((factors_(i, i) < 0.0) != (pivots_[i] != i + 1)) sign = -sign;
  }
  return sign;
}

std::vector<Index> independent_rows(const Matrix& tall) {
  if (tall.cols() == 0) return {};
  Matrix wide = tall.transpose();
  const auto count = static_cast<int>(wide.rows());
  std::vector<int> order(wide.cols());
  Vector reflectors(count);
  with_work_space([&](double* work, int length, int& info) {
    dgeqp3_(count, static_cast<int>(wide.cols()), wide.data(), count, order.data(),
            reflectors.data(), work, length, info);
  });
  std::vector<Index> rows(count);
  for (int i = 0; i < count; ++i) rows[i] = order[i] - 1;
  return rows;
}

std::optional<Eigenpairs> symmetric_eigenpairs(Matrix a, Matrix b) {
  const auto order = static_cast<int>(a.rows());
  Vector values(order);
  std::vector<int> integers(3 + 5 * order);
  const auto solve = [&](double* work, int length, int& info) {
    dsygvd_(1, "V", "L", order, a.data(), std::max(order, 1), b.data(), std::max(order, 1),
            values.data(), work, length, integers.data(), static_cast<int>(integers.size()), info,
            1, 1);
  };
  const int info = a.hasNaN() || b.hasNaN() ? -1 : with_work_space(solve);
  if (info > order) return std::nullopt;
  if (info != 0) throw std::runtime_error("LAPACK could not solve an eigenvalue problem");
  return Eigenpairs{std::move(values), std::move(a)};
}

std::optional<GeneralEigenpairs> general_eigenpairs(Matrix a) {
  const auto order = static_cast<int>(a.rows());
  Vector real(order), imaginary(order);
  GeneralEigenpairs pairs{Eigen::VectorXcd(order), Matrix(order, order)};
  const auto solve = [&](double* work, int length, int& info) {
    dgeev_("N", "V", order, a.data(), std::max(order, 1), real.data(), imaginary.data(), nullptr, 1,
           pairs.vectors.data(), std::max(order, 1), work, length, info, 1, 1);
  };
  if (!a.allFinite() || with_work_space(solve) != 0) return std::nullopt;
  pairs.values.real() = real;
  pairs.values.imag() = imaginary;
  return pairs;
}

Matrix orthonormal_basis(Matrix tall) {
  const auto rows = static_cast<int>(tall.rows());
  const auto columns = static_cast<int>(tall.cols());
  if (tall.size() == 0) return tall;
  Vector reflectors(columns);
  with_work_space([&](double* work, int length, int& info) {
    dgeqrf_(rows, columns, tall.data(), rows, reflectors.data(), work, length, info);
  });
  with_work_space([&](double* work, int length, int& info) {
    dorgqr_(rows, columns, columns, tall.data(), rows, reflectors.data(), work, length, info);
  });
  return tall;
}

}  // namespace overtone
