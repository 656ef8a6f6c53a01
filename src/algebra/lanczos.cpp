#include "algebra/lanczos.hpp"

#include <arpack.h>

#include <array>
#include <mutex>
#include <numeric>
#include <random>
#include <stdexcept>

#include "base/parallel.hpp"

namespace overtone {
namespace {

/// The largest eigenpairs that are orthogonal to the `known` vectors.
Eigenpairs run_lanczos(const std::function<Matrix(const Matrix&)>& apply, const Matrix& known,
                       Index count, std::mt19937& random) {
  const auto remainder = [&](const Vector& vector) -> Vector {
    return vector - known * (known.transpose() * vector);
  };
  const auto deflated = [&](const Vector& vector) { return remainder(apply(remainder(vector))); };
  const auto size = static_cast<a_int>(known.rows());
  std::uniform_real_distribution uniform(-1.0, 1.0);
  Vector residual(size);
  for (double& entry : entries(residual)) entry = uniform(random);
  // Some of ARPACK's thresholds are absolute, so the operator is brought to a size near 1.
  const double scale = deflated(residual).norm() / residual.norm();
  if (scale == 0.0) return {Vector(0), Matrix(size, 0)};

  constexpr double tolerance = 1e-10;
  const auto wanted = static_cast<a_int>(count);
  const a_int columns = 2 * wanted + 16;
  const a_int length = columns * (columns + 8);
  Matrix basis(size, columns);
  Vector vectors(3 * known.rows()), work(length);
  // Exact shifts, at most 300 restarts, and the standard eigenvalue problem.
  std::array<a_int, 11> settings = {1, 0, 300, 1, 0, 0, 1};
  std::array<a_int, 11> places{};
  a_int request = 0;
  a_int info = 1;  // It starts from `residual`.

  // ARPACK keeps its state between calls in static variables.
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  while (true) {
    dsaupd_c(&request, "I", size, "LA", wanted, tolerance, residual.data(), columns, basis.data(),
             size, settings.data(), places.data(), vectors.data(), work.data(), length, &info);
    if (std::abs(request) != 1) break;
    vectors.segment(places[1] - 1, size) = deflated(vectors.segment(places[0] - 1, size)) / scale;
  }
  Eigenpairs pairs{Vector(count), Matrix(size, count)};
  std::vector<a_int> unused(columns);
  if (info == 0) {
    dseupd_c(1, "A", unused.data(), pairs.values.data(), pairs.vectors.data(), size, 0.0, "I", size,
             "LA", wanted, tolerance, residual.data(), columns, basis.data(), size, settings.data(),
             places.data(), vectors.data(), work.data(), length, &info);
  }
  if (info != 0) throw std::runtime_error("The Lanczos iteration did not converge");
  return {scale * pairs.values.reverse(), pairs.vectors.rowwise().reverse()};
}

Eigenpairs largest_of(const Eigenpairs& pairs, Index count) {
  std::vector<Index> order(pairs.values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](Index i) { return pairs.values[i]; });
  order.resize(std::min<Index>(count, pairs.values.size()));
  return {pairs.values(order), pairs.vectors(Eigen::indexing::all, order)};
}

}  // namespace

Eigenpairs largest_eigenpairs(const std::function<Matrix(const Matrix&)>& apply, Index size,
                              Index count) {
  if (size <= 4 * count + 200) {
    const Matrix identity = Matrix::Identity(size, size);
    return largest_of(symmetric_eigenpairs(apply(identity), identity).value(), count);
  }
  const ThreadCount serial(1);
  std::mt19937 random(1);
  Eigenpairs found = run_lanczos(apply, Matrix(size, 0), count, random);
  // One Lanczos run finds a repeated eigenvalue only once, so deflated runs look for the others.
  while (found.values.size() == count) {
    const Eigenpairs more = run_lanczos(apply, found.vectors, 1, random);
    const double least = found.values[count - 1] * (1.0 + 1e-8) + 1e-14 * found.values[0];
    if (more.values.size() == 0 || more.values[0] <= least) break;
    found.values[count - 1] = more.values[0];
    found.vectors.col(count - 1) = more.vectors;
    found = largest_of(found, count);
  }
  return found;
}

}  // namespace overtone
