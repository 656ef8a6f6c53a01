#include "algebra/least_squares.hpp"

#include <cminpack.h>

#include <exception>

#include "algebra/lapack.hpp"

namespace overtone {
namespace {

constexpr int most_trials = 40;

/// The inverse of J'J, for columns of unit length. A trace of damping keeps it finite.
Matrix normal_inverse(const Matrix& unit_columns) {
  const Matrix identity = Matrix::Identity(unit_columns.cols(), unit_columns.cols());
  const DenseLu factors(unit_columns.transpose() * unit_columns + 1e-12 * identity);
  return factors.solve(identity);
}

Vector column_lengths(const Matrix& matrix) {
  return matrix.colwise().norm().transpose().cwiseMax(1e-300);
}

/// The 97.5% point of Student's t, from the expansion of Abramowitz and Stegun, 26.7.5.
double student(Index freedom) {
  if (freedom < 3) return freedom < 1 ? INFINITY : freedom == 1 ? 12.706 : 4.303;
  const double x = 1.0 / static_cast<double>(freedom);
  return 1.95996 + x * (2.37227 + x * (2.82250 + x * (2.55585 + x * 1.58953)));
}

/// The factor by which the correlation of neighbours raises the variance of the terms' sum, if they
/// are an autoregressive process of first order. A negative correlation is taken for chance.
double run_length(const Vector& terms) {
  const Index pairs = terms.size() - 1;
  const double products = terms.head(pairs).dot(terms.tail(pairs));
  return products > 0.0 ? (terms.squaredNorm() + products) / (terms.squaredNorm() - products) : 1.0;
}

/// MINPACK has no bounds, so it moves angles whose sines span the cube.
class Search {
 public:
  Search(const Residuals& residuals, const Vector& start, const Vector& first_residuals,
         const std::function<Vector(const Vector&)>& steps)
      : residuals_(residuals),
        steps_(steps),
        origin_((2.0 * start.array() - 1.0).asin()),
        found_{start, first_residuals} {}

  LeastSquares run() && {
    const int rows = static_cast<int>(found_.residuals.size()),
              count = static_cast<int>(origin_.size());
    Vector angles = Vector::Zero(count), scales = Vector::Ones(count), values(rows);
    Matrix jacobian(rows, count), work(rows, 5);
    std::vector<int> pivots(count);
    int evaluations = 0, jacobians = 0;
    const int status =
        lmder(call, this, rows, count, angles.data(), values.data(), jacobian.data(), rows, 1e-9,
              1e-9, 0.0, most_trials, scales.data(), 2, 1.0, 0, &evaluations, &jacobians,
              pivots.data(), work.col(0).data(), work.col(1).data(), work.col(2).data(),
              work.col(3).data(), work.col(4).data());
    if (failure_) std::rethrow_exception(failure_);
    found_.has_converged = status != 5;
    if (!is_near(found_.point, differenced_at_, 3.0)) differentiate();
    return std::move(found_);
  }

 private:
  /// No exception may pass through C. A negative value ends the search.
  static int call(void* self, int rows, int count, const double* angles, double* values,
                  double* jacobian, int, int request) {
    auto& search = *static_cast<Search*>(self);
    try {
      const Eigen::ArrayXd own = search.origin_ + Eigen::ArrayXd::Map(angles, count);
      const bool goes_on = request == 1 ? search.evaluate(own, Vector::Map(values, rows))
                                        : search.linearise(own, Matrix::Map(jacobian, rows, count));
      return goes_on ? 0 : -1;
    } catch (...) {
      search.failure_ = std::current_exception();
      return -1;
    }
  }

  [[nodiscard]] bool is_near(const Vector& point, const Vector& other, double steps) const {
    return other.size() > 0 &&
           ((point - other).array().abs() <= steps * steps_(point).array()).all();
  }

  bool evaluate(const Eigen::ArrayXd& angles, Eigen::Map<Vector> values) {
    const Vector point = 0.5 + 0.5 * angles.sin();
    values = found_.residuals;
    if (differenced_at_.size() == 0) return true;
    // After a step has failed, one that is much shorter than the differences would meet only noise.
    if (is_near(point, found_.point, has_failed_ ? 0.1 : 1e-3)) return false;
    const Vector own = residuals_({point})[0];
    values = own.size() == 0 ? Vector(10.0 * found_.residuals) : own;
    has_failed_ = values.norm() >= found_.residuals.norm();
    if (!has_failed_) found_ = {point, own, found_.jacobian};
    return true;
  }

  bool linearise(const Eigen::ArrayXd& angles, Eigen::Map<Matrix> jacobian) {
    if (!is_near(found_.point, differenced_at_, 1.0)) differentiate();
    jacobian = found_.jacobian * (0.5 * angles.cos()).matrix().asDiagonal();
    // What a full step would gain, but for the unknowns that press against a bound.
    Matrix free = found_.jacobian * column_lengths(found_.jacobian).cwiseInverse().asDiagonal();
    const Vector gradient = free.transpose() * found_.residuals;
    for (Index i = 0; i < gradient.size(); ++i) {
      if ((gradient[i] > 0.0 ? found_.point[i] : 1.0 - found_.point[i]) < 1e-3)
        free.col(i).setZero();
    }
    const Vector pull = free.transpose() * found_.residuals;
    const double variance = found_.residuals.squaredNorm() / static_cast<double>(free.rows());
    return pull.dot(normal_inverse(free) * pull) > 0.01 * variance;
  }

  void differentiate() {
    const Vector steps = steps_(found_.point);
    std::vector<Vector> points(steps.size(), found_.point);
    for (Index i = 0; i < steps.size(); ++i)
      points[i][i] += points[i][i] + steps[i] > 1.0 ? -steps[i] : steps[i];
    const std::vector<Vector> beside = residuals_(points);
    found_.jacobian.setZero(found_.residuals.size(), steps.size());
    for (Index i = 0; i < steps.size(); ++i) {
      if (beside[i].size() > 0)
        found_.jacobian.col(i) = (beside[i] - found_.residuals) / (points[i][i] - found_.point[i]);
    }
    differenced_at_ = found_.point;
  }

  const Residuals& residuals_;
  const std::function<Vector(const Vector&)>& steps_;
  Eigen::ArrayXd origin_;
  LeastSquares found_;  ///< The best so far.
  Vector differenced_at_;
  bool has_failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace

LeastSquares minimise_squares(const Residuals& residuals, const Vector& start,
                              const Vector& first_residuals,
                              const std::function<Vector(const Vector&)>& steps) {
  return Search(residuals, start, first_residuals, steps).run();
}

Uncertainty uncertainty_of(const LeastSquares& found) {
  const Vector lengths = column_lengths(found.jacobian);
  const Matrix unit = found.jacobian * lengths.cwiseInverse().asDiagonal();
  const Matrix inverse = normal_inverse(unit);
  const Matrix influence = unit * inverse;
  const Eigen::ArrayXd leverage = influence.cwiseProduct(unit).rowwise().sum().array().min(0.999);
  const Vector deviations = found.residuals.array() / (1.0 - leverage);
  const Vector roots = inverse.diagonal().cwiseSqrt().cwiseInverse();
  Uncertainty own{Vector(lengths.size()), roots.asDiagonal() * inverse * roots.asDiagonal(),
                  inverse.diagonal(), Vector(lengths.size())};
  for (Index i = 0; i < lengths.size(); ++i) {
    const Vector shifts = deviations.cwiseProduct(influence.col(i));
    const double run = own.run_lengths[i] = run_length(shifts);
    // A scatter is known as well as from (1 - r^2) / (1 + r^2) times as many independent values,
    // with r the correlation of neighbours.
    const double freedom =
        static_cast<double>(unit.rows() - unit.cols()) * 2.0 * run / (1.0 + run * run);
    own.half_widths[i] =
        student(std::lround(std::ceil(freedom))) * std::sqrt(run) * shifts.norm() / lengths[i];
    // Over its whole range it then changes the residuals by less than a millionth.
    if (lengths[i] < 1e-6) own.inflations[i] = INFINITY;
    if (lengths[i] < 1e-6 || std::isnan(own.half_widths[i])) own.half_widths[i] = INFINITY;
  }
  return own;
}

}  // namespace overtone
