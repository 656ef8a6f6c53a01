#include "solve/newton/bordered_system.hpp"

#include <limits>
#include <numeric>

#include "base/work.hpp"
#include "kernels/cpu/vectorise.hpp"

namespace overtone::solve {
namespace {

/// A harmonic smaller than this part of the largest is solved to an absolute accuracy.
constexpr double vanishing_harmonic = 1e-5;

/// In a rough solution, neither is a higher harmonic below this part of the strongest of them.
constexpr double weak_harmonic = 0.1;

/// No harmonic is asked to be more accurate than this many roundings of the prestress forces.
constexpr double rounding_margin = 1e3;

Eigen::Map<Matrix> as_motion(double* flat, const Matrix& like) {
  return {flat, like.rows(), like.cols()};
}

Eigen::Map<const Matrix> as_motion(const double* flat, const Matrix& like) {
  return {flat, like.rows(), like.cols()};
}

// Eigen is compiled for the oldest processors, and these two run in every Krylov iteration.

void add_scaled(BorderedSystem::Out target, double factor, const BorderedSystem::In& source) {
  kernels::vectorised(
      [=, to = target.data(), from = source.data(), count = static_cast<int>(source.size())](auto) {
        kernels::for_each_index(count, [=](int i) { to[i] += factor * from[i]; });
      });
}

double dot(const BorderedSystem::In& first, const BorderedSystem::In& second) {
  double sum = 0.0;
  kernels::vectorised([&, a = first.data(), b = second.data(), count = first.size()](auto) {
    kernels::Lanes sums;
    Index at = 0;
    for (; at + kernels::lane_count <= count; at += kernels::lane_count) {
      kernels::for_each_lane([&](int i) { sums[i] += a[at + i] * b[at + i]; });
    }
    sum = std::inner_product(a + at, a + count, b + at, kernels::sum_of(sums));
  });
  return sum;
}

}  // namespace

BorderedSystem::BorderedSystem(Residual& residual, Equations equations, const State& guess,
                               double tolerance)
    : residual_(residual),
      equations_(std::move(equations)),
      guess_(guess),
      is_rough_(tolerance > 2e-6),
      least_size_(rounding_margin * residual.system().rounding / tolerance),
      motion_length_(guess.motion.size()),
      border_(std::ssize(equations_.unknowns)),
      column_sizes_(sizes_of(harmonic_sizes(residual.harmonics(), guess.motion))),
      scalar_sizes_(residual.scalar_sizes(guess)) {}

BorderedSystem::BorderedSystem(Residual& residual, Equations equations, const State& guess,
                               double tolerance, Jacobian jacobian, bool is_incremental)
    : BorderedSystem(residual, std::move(equations), guess, tolerance) {
  is_incremental_ = is_incremental;
  linearised_residual_ = evaluate(guess, jacobian);
  build_border();
  take_sizes_of_first_correction();
}

BorderedSystem::BorderedSystem(Residual& residual, Equations equations, const State& guess,
                               double tolerance, ForceHistory& history)
    : BorderedSystem(residual, std::move(equations), guess, tolerance) {
  history_ = &history;
  if (equations_.rough)
    equations_.constraints[equations_.rough->place] = equations_.rough->constraint;
  residual.linearise_uncoupled(guess);
  linearised_at_ = guess;
  gradients_.assign(border_, guess.zero_like());
  Vector values(border_);
  for (Index k = 0; k < border_; ++k)
    values[k] = equations_.constraints[k](guess, Matrix(), &gradients_[k]);
  build_border();
  if (history.is_empty()) {
    linearised_residual_ = evaluate(guess, Jacobian::none);
    take_sizes_of_first_correction();
    return;
  }
  const ForceHistory::Entry& last = history.last();
  const Matrix way = last.motion - guess.motion;
  for (Index k = 0; k < border_; ++k)
    values[k] = equations_.rough && k == equations_.rough->place
                    ? last.constraint
                    : values[k] + dot(gradients_[k].motion.reshaped(), way.reshaped());
  linearised_residual_ = {residual.uncoupled({last.motion, guess.scalars}) + last.force, values};
}

/// A harmonic that the guess lacks is about as large as its first correction.
void BorderedSystem::take_sizes_of_first_correction() {
  const State correction = unpack_change(precondition(linearised_residual()));
  const Vector own = harmonic_sizes(residual_.harmonics(), guess_.motion);
  Vector expected = harmonic_sizes(residual_.harmonics(), correction.motion);
  if (own.maxCoeff() > 0.0) expected = expected.cwiseMin(own.maxCoeff());
  if (expected.allFinite() && (expected.array() > column_sizes_.array()).any()) {
    column_sizes_ = sizes_of(own.cwiseMax(expected));
    build_border();
  }
}

Index BorderedSystem::length(const Residual& residual) {
  const State rest = residual.rest();
  return rest.motion.size() + rest.scalars.size();
}

Vector BorderedSystem::sizes_of(const Vector& harmonic_sizes) const {
  Vector sizes =
      floored(residual_.harmonics(), harmonic_sizes, vanishing_harmonic).cwiseMax(least_size_);
  const Index higher = sizes.size() - residual_.harmonics().cosine(1) - 2;
  if (is_rough_ && higher > 0)
    sizes.tail(higher) = sizes.tail(higher).cwiseMax(weak_harmonic * sizes.tail(higher).maxCoeff());
  return sizes;
}

Vector BorderedSystem::pack(const State& state) const {
  Vector unknowns = Vector::Zero(motion_length_ + guess_.scalars.size());
  as_motion(unknowns.data(), guess_.motion) =
      state.motion * column_sizes_.cwiseInverse().asDiagonal();
  for (Index k = 0; k < border_; ++k) {
    const auto scalar = static_cast<Index>(equations_.unknowns[k]);
    unknowns[motion_length_ + k] = state.scalars[scalar] / scalar_sizes_[scalar];
  }
  return unknowns;
}

State BorderedSystem::unpack_change(const In& change) const {
  State state{as_motion(change.data(), guess_.motion) * column_sizes_.asDiagonal(),
              Vector::Zero(guess_.scalars.size())};
  for (Index k = 0; k < border_; ++k) {
    const auto scalar = static_cast<Index>(equations_.unknowns[k]);
    state.scalars[scalar] = change[motion_length_ + k] * scalar_sizes_[scalar];
  }
  return state;
}

State BorderedSystem::unpack(const In& unknowns) const {
  State change = unpack_change(unknowns);
  State state{std::move(change.motion), guess_.scalars};
  for (const Scalar scalar : equations_.unknowns) state[scalar] = change[scalar];
  return state;
}

RightSide BorderedSystem::evaluate(const State& state, Jacobian jacobian) {
  const bool linearise = jacobian != Jacobian::none;
  ++(linearise ? work_done().jacobians : work_done().residuals);
  const bool has_history = history_ != nullptr;
  const bool builds_on_last =
      (has_history ? residual_.policy().single_precision_products : is_incremental_) &&
      joints().motion.size() > 0;
  Residual::Value value = residual_.evaluate(state, jacobian, builds_on_last ? &joints() : nullptr,
                                             has_history ? Precision::krylov : Precision::full);
  joints_ = std::move(value.joints);
  RightSide result{std::move(value.force), Vector(border_)};
  if (linearise) {
    linearised_at_ = state;
    gradients_.assign(border_, state.zero_like());
  }
  for (Index k = 0; k < border_; ++k) {
    result.constraints[k] = equations_.constraints[k](state, joints_.local_motion,
                                                      linearise ? &gradients_[k] : nullptr);
  }
  if (has_history) {
    history_->add({state.motion, result.force - residual_.uncoupled(state),
                   equations_.rough ? result.constraints[equations_.rough->place] : 0.0,
                   std::move(joints_)});
  }
  return result;
}

Vector BorderedSystem::scaled(const RightSide& side) const {
  Vector result = Vector::Zero(motion_length_ + guess_.scalars.size());
  as_motion(result.data(), guess_.motion) = side.force * column_sizes_.cwiseInverse().asDiagonal();
  result.segment(motion_length_, border_) = side.constraints.cwiseQuotient(constraint_sizes_);
  return result;
}

Vector BorderedSystem::residual(const In& unknowns) {
  return scaled(evaluate(unpack(unknowns), Jacobian::none));
}

void BorderedSystem::linearise(const In& unknowns, Jacobian jacobian) {
  linearised_residual_ = evaluate(unpack(unknowns), jacobian);
  build_border();
}

void BorderedSystem::build_border() {
  const Matrix& like = guess_.motion;
  columns_.resize(motion_length_, border_);
  solved_columns_.resize(motion_length_, border_);
  rows_.resize(motion_length_, border_);
  corner_.resize(border_, border_);
  for (Index k = 0; k < border_; ++k) {
    const Scalar scalar = equations_.unknowns[k];
    const double size = scalar_sizes_[static_cast<Index>(scalar)];
    Matrix column =
        residual_.derivative(scalar) * (size * column_sizes_.cwiseInverse()).asDiagonal();
    as_motion(columns_.col(k).data(), like) = column;
    residual_.precondition(column);
    as_motion(solved_columns_.col(k).data(), like) = column;
    as_motion(rows_.col(k).data(), like) = gradients_[k].motion * column_sizes_.asDiagonal();
    for (Index row = 0; row < border_; ++row) corner_(row, k) = gradients_[row][scalar] * size;
  }
  // Set once, so that a residual stays valid when the system is linearised again.
  if (constraint_sizes_.size() != border_) {
    constraint_sizes_ =
        (rows_.colwise().squaredNorm().transpose() + corner_.rowwise().squaredNorm()).cwiseSqrt();
  }
  rows_ = rows_ * constraint_sizes_.cwiseInverse().asDiagonal();
  corner_ = constraint_sizes_.cwiseInverse().asDiagonal() * corner_;
  const auto supports = [&](const Matrix& vectors) {
    std::vector<Support> found;
    for (const auto vector : vectors.colwise()) {
      Index first = 0;
      Index end = motion_length_;
      while (first < end && vector.segment(first, like.rows()).isZero(0.0)) first += like.rows();
      while (first < end && vector.segment(end - like.rows(), like.rows()).isZero(0.0))
        end -= like.rows();
      found.push_back({first, end - first});
    }
    return found;
  };
  column_supports_ = supports(columns_.cwiseAbs() + solved_columns_.cwiseAbs());
  row_supports_ = supports(rows_);
  Matrix schur = corner_ - rows_.transpose() * solved_columns_;
  // The preconditioner would be singular there, though the Jacobian is not.
  constexpr double least_pivot = 0.05;
  if (equations_.may_miss_load && history_ == nullptr &&
      schur.bottomRows(1).norm() < 0.5 * least_pivot)
    schur(border_ - 1, border_ - 1) += least_pivot;
  schur_ = DenseLu(std::move(schur));
}

double BorderedSystem::row_times(Index row, const In& motion) const {
  const auto [first, length] = row_supports_[row];
  return dot(rows_.col(row).segment(first, length), motion.segment(first, length));
}

void BorderedSystem::multiply(const In& direction, Out product) const {
  const Matrix& like = guess_.motion;
  ++work_done().products;
  const auto motion = direction.head(motion_length_);
  const auto scalars = direction.segment(motion_length_, border_);
  auto force = as_motion(product.data(), like);
  residual_.multiply(as_motion(direction.data(), like) * column_sizes_.asDiagonal(), force);
  force = force * column_sizes_.cwiseInverse().asDiagonal();
  product.tail(guess_.scalars.size()) = direction.tail(guess_.scalars.size());
  for (Index k = 0; k < border_; ++k) {
    const auto [first, length] = column_supports_[k];
    add_scaled(product.segment(first, length), scalars[k], columns_.col(k).segment(first, length));
    product[motion_length_ + k] = row_times(k, motion) + corner_.row(k).dot(scalars);
  }
}

void BorderedSystem::precondition_in_place(Out residual) const {
  // Within a harmonic all sizes are the same, so the scaling passes through the structure.
  residual_.precondition(as_motion(residual.data(), guess_.motion));
  auto motion = residual.head(motion_length_);
  auto scalars = residual.segment(motion_length_, border_);
  for (Index k = 0; k < border_; ++k) scalars[k] -= row_times(k, motion);
  scalars = schur_.solve(scalars);
  for (Index k = 0; k < border_; ++k) {
    const auto [first, length] = column_supports_[k];
    add_scaled(motion.segment(first, length), -scalars[k],
               solved_columns_.col(k).segment(first, length));
  }
}

Vector BorderedSystem::preconditioned(const ForceHistory::Change& change) const {
  // The preconditioner undoes the rest of the Jacobian, and so leaves the change of the motion.
  Vector result(motion_length_ + guess_.scalars.size());
  result.tail(guess_.scalars.size()).setZero();
  const auto for_entries = [&](const Eigen::MatrixXf& from, const auto& body) {
    kernels::vectorised([&, rows = from.rows()](auto) {
      for (Index column = 0; column < from.cols(); ++column) {
        kernels::for_each_index(
            static_cast<int>(rows),
            [&, to = &result[column * rows], in = &from(0, column),
             scale = 1.0 / column_sizes_[column]](int i) { body(to[i], scale * in[i]); });
      }
    });
  };
  for_entries(change.force, [](double& entry, double force) { entry = force; });
  if (equations_.rough) {
    const Index k = equations_.rough->place;
    result[motion_length_ + k] =
        (change.constraint -
         gradients_[k].motion.cwiseProduct(change.motion.cast<double>()).sum()) /
        constraint_sizes_[k];
  }
  precondition_in_place(result);
  for_entries(change.motion, [](double& entry, double motion) { entry += motion; });
  return result;
}

double BorderedSystem::size_of(const In& correction, const In& unknowns) const {
  const Harmonics& harmonics = residual_.harmonics();
  const auto sizes_in = [&](const In& all) -> Vector {
    return harmonic_sizes(harmonics, as_motion(all.data(), guess_.motion))
        .cwiseProduct(column_sizes_);
  };
  const Vector changes = sizes_in(correction);
  if (!changes.allFinite() || !correction.tail(guess_.scalars.size()).allFinite())
    return std::numeric_limits<double>::infinity();
  double size = changes.cwiseQuotient(sizes_of(sizes_in(unknowns))).maxCoeff();
  const Vector scalar_sizes = residual_.scalar_sizes(unpack(unknowns));
  for (Index k = 0; k < border_; ++k) {
    const auto scalar = static_cast<Index>(equations_.unknowns[k]);
    size = std::max(size, std::abs(correction[motion_length_ + k]) * scalar_sizes_[scalar] /
                              scalar_sizes[scalar]);
  }
  return size;
}

}  // namespace overtone::solve
