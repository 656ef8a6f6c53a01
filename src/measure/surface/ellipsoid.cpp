// An upright ellipsoid is w = P(u, v) + b w², with P quadratic and w the height over a level near
// its summit. b = 0 is the paraboloid, to which a shallow cap of any ellipsoid tends.
#include "measure/surface/ellipsoid.hpp"

#include <Eigen/LU>
#include <cmath>

namespace overtone::surface {
namespace {

using Terms = Eigen::Matrix<double, 7, 1>;
using System = Eigen::Matrix<double, 7, 7>;

/// Coordinates of order one, about the middle of the points and below the highest.
struct Frame {
  explicit Frame(std::span<const Point> points) : origin{0.0, 0.0, -HUGE_VAL} {
    for (const Point& point : points) {
      origin.x += point.x / static_cast<double>(points.size());
      origin.y += point.y / static_cast<double>(points.size());
      origin.z = std::max(origin.z, point.z);
    }
    for (const Point& point : points) {
      reach = std::max({reach, std::abs(point.x - origin.x), std::abs(point.y - origin.y)});
      depth = std::max(depth, origin.z - point.z);
    }
  }

  [[nodiscard]] double w(const Point& point) const { return (point.z - origin.z) / depth; }

  /// Those of P, and room for w².
  [[nodiscard]] Terms terms(const Point& point) const {
    const double u = (point.x - origin.x) / reach;
    const double v = (point.y - origin.y) / reach;
    return (Terms() << 1.0, u, v, u * u, u * v, v * v, 0.0).finished();
  }

  Point origin;
  double reach = 0.0;
  double depth = 0.0;
};

std::optional<Asperity> summit_of(const Terms& c, const Frame& frame) {
  // The curvatures of P, which a dome has both positive.
  const double mean = -(c[3] + c[5]);
  const double split = std::hypot(c[3] - c[5], c[4]);
  if (!(mean > split)) return std::nullopt;
  const double determinant = 4.0 * c[3] * c[5] - c[4] * c[4];
  const double u = (c[4] * c[2] - 2.0 * c[5] * c[1]) / determinant;
  const double v = (c[4] * c[1] - 2.0 * c[3] * c[2]) / determinant;
  const double top = c[0] + 0.5 * (c[1] * u + c[2] * v);
  // This is 1 - 2 b w at the summit, by which the surface is flatter than P.
  const double flattening = std::sqrt(1.0 - 4.0 * c[6] * top);
  if (!(flattening > 0.0)) return std::nullopt;
  const double scale = flattening * frame.reach * frame.reach / frame.depth;
  return Asperity{.x = frame.origin.x + u * frame.reach,
                  .y = frame.origin.y + v * frame.reach,
                  .height = frame.origin.z + frame.depth * 2.0 * top / (1.0 + flattening),
                  .large_radius = scale / (mean - split),
                  .small_radius = scale / (mean + split)};
}

}  // namespace

std::optional<Asperity> fit_ellipsoid(std::span<const Point> points) {
  if (points.size() < fewest_fitted_points) return std::nullopt;
  const Frame frame(points);
  System system = System::Zero();
  Terms right = Terms::Zero();
  for (const Point& point : points) {
    const Terms terms = frame.terms(point);
    system.noalias() += terms.lazyProduct(terms.transpose());
    right += frame.w(point) * terms;
  }
  system(6, 6) = 1.0;
  const Eigen::FullPivLU<System> factors(system);
  if (!factors.isInvertible()) return std::nullopt;
  const Terms paraboloid = factors.solve(right);
  const std::optional<Asperity> first_guess = summit_of(paraboloid, frame);
  if (!first_guess) return std::nullopt;

  // The measured w² holds the same noise as w, which would bias plain least squares. The last
  // equation is therefore weighted by the paraboloid's w²: an instrumental variable.
  system(6, 6) = 0.0;
  for (const Point& point : points) {
    Terms terms = frame.terms(point);
    const double w = frame.w(point);
    const double instrument = std::pow(paraboloid.dot(terms), 2);
    system.col(6) += w * w * terms;
    terms[6] = w * w;
    system.row(6) += instrument * terms.transpose();
    right[6] += instrument * w;
  }
  const Terms ellipsoid = system.fullPivLu().solve(right);
  // At -1/2 the lowest points lie on the equator. A larger b of either sign is noise.
  if (!(std::abs(ellipsoid[6]) <= 0.5)) return first_guess;
  return summit_of(ellipsoid, frame).value_or(*first_guess);
}

}  // namespace overtone::surface
