#include "algebra/krylov.hpp"

#include <algorithm>

#include "algebra/lapack.hpp"

namespace overtone {
namespace {

/// An orthonormal basis of a Krylov space, and the map within it.
class Arnoldi {
 public:
  Arnoldi(const LinearMap& apply, const Vector& start, Index most)
      : apply_(apply), hessenberg_(most + 1, most), basis_{start.normalized()} {}

  [[nodiscard]] Index size() const { return std::ssize(basis_) - 1; }
  [[nodiscard]] bool is_full() const { return size() == hessenberg_.cols(); }
  [[nodiscard]] const Vector& vector(Index i) const { return basis_[i]; }
  /// Only its part down to the first subdiagonal is set.
  [[nodiscard]] Matrix& hessenberg() { return hessenberg_; }

  /// Adds a column. Orthogonalising in two `passes` keeps the basis orthonormal to rounding.
  void grow(int passes) {
    const Index last = size();
    Vector next = apply_(basis_.back());
    hessenberg_.col(last).head(last + 1).setZero();
    for (int pass = 0; pass < passes; ++pass) {
      for (Index i = 0; i <= last; ++i) {
        const double share = basis_[i].dot(next);
        hessenberg_(i, last) += share;
        next -= share * basis_[i];
      }
    }
    hessenberg_(last + 1, last) = next.norm();
    next.normalize();
    basis_.push_back(std::move(next));
  }

 private:
  const LinearMap& apply_;
  Matrix hessenberg_;
  std::vector<Vector> basis_;
};

struct RitzValue {
  std::complex<double> value;
  double residual;
};

/// By falling modulus.
std::vector<RitzValue> ritz_values(Arnoldi& arnoldi) {
  const Index order = arnoldi.size();
  Matrix square = Matrix::Zero(order, order);
  for (Index j = 0; j < order; ++j) {
    const Index rows = std::min<Index>(j + 2, order);
    square.col(j).head(rows) = arnoldi.hessenberg().col(j).head(rows);
  }
  const auto pairs = general_eigenpairs(std::move(square));
  if (!pairs) return {};
  std::vector<RitzValue> values;
  for (Index i = 0; i < order; ++i) {
    // The vector of a complex pair fills two columns.
    const double imaginary = pairs->values[i].imag();
    const double end = pairs->vectors.row(order - 1)
                           .segment(imaginary < 0.0 ? i - 1 : i, imaginary == 0.0 ? 1 : 2)
                           .norm();
    values.push_back({pairs->values[i], end * arnoldi.hessenberg()(order, order - 1)});
  }
  std::ranges::stable_sort(values, std::greater(),
                           [](const RitzValue& one) { return std::abs(one.value); });
  return values;
}

}  // namespace

Vector gmres(const LinearMap& apply, const Vector& right_side, double tolerance) {
  const double length = right_side.norm();
  if (length == 0.0) return right_side;
  const Index most = std::min<Index>(right_side.size(), 100);
  Arnoldi arnoldi(apply, right_side, most);
  Matrix& triangle = arnoldi.hessenberg();
  Vector goal = length * Vector::Unit(most + 1, 0);
  std::vector<std::pair<double, double>> rotations;  // Givens's, as cosine and sine.
  const auto rotate = [&](auto&& column, Index i) {
    const auto [cosine, sine] = rotations[i];
    const double upper = cosine * column[i] + sine * column[i + 1];
    column[i + 1] = cosine * column[i + 1] - sine * column[i];
    column[i] = upper;
  };
  while (!arnoldi.is_full() && std::abs(goal[arnoldi.size()]) > tolerance * length) {
    const Index last = arnoldi.size();
    arnoldi.grow(1);
    for (Index i = 0; i < last; ++i) rotate(triangle.col(last), i);
    const double size = std::hypot(triangle(last, last), triangle(last + 1, last));
    rotations.emplace_back(triangle(last, last) / size, triangle(last + 1, last) / size);
    rotate(triangle.col(last), last);
    rotate(goal, last);
  }
  Vector solution = Vector::Zero(right_side.size());
  for (Index i = arnoldi.size() - 1; i >= 0; --i) {
    const double weight = goal[i] / triangle(i, i);
    goal.head(i) -= weight * triangle.col(i).head(i);
    solution += weight * arnoldi.vector(i);
  }
  return solution;
}

OuterEigenvalues outer_eigenvalues(const LinearMap& apply, const Vector& start, double tolerance) {
  // In fewer steps, an eigenvector that is nearly orthogonal to the start could be missed.
  constexpr Index least_steps = 20;
  Arnoldi arnoldi(apply, start, std::min<Index>(start.size(), 200));
  for (;;) {
    arnoldi.grow(2);
    const Index size = arnoldi.size();
    const double rest = arnoldi.hessenberg()(size, size - 1);
    if (!std::isfinite(rest)) return {{}, false};
    const bool is_spent = rest <= 1e-3 * tolerance || size == start.size();
    if (size < least_steps && !is_spent) continue;
    OuterEigenvalues spectrum;
    for (const auto& [value, residual] : ritz_values(arnoldi)) {
      const bool is_found = is_spent || residual <= tolerance * std::max(1.0, std::abs(value));
      if (!is_found && spectrum.values.size() >= 3 && std::abs(value) < 1.0) break;
      spectrum.values.push_back(value);
      spectrum.is_converged = spectrum.is_converged && is_found;
    }
    if (spectrum.is_converged || arnoldi.is_full()) return spectrum;
  }
}

}  // namespace overtone
