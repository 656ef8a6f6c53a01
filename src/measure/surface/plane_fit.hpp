#pragma once

#include <array>

namespace overtone::surface {

struct Plane {
  double height;  ///< At the origin.
  double slope_x;
  double slope_y;

  [[nodiscard]] double at(double x, double y) const { return height + slope_x * x + slope_y * y; }
};

/// The sums from which a least-squares plane follows.
class PlaneFit {
 public:
  PlaneFit() = default;

  void add(double x, double y, double z) {
    add(PlaneFit({1.0, x, y, z, x * x, x * y, y * y, x * z, y * z}), 1.0);
  }
  void add(const PlaneFit& other, double weight) {
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] += weight * other.sums_[k];
  }

  [[nodiscard]] bool is_empty() const { return sums_[0] == 0.0; }

  /// Along a direction in which the points spread by much less than `least_spread`, it is level.
  [[nodiscard]] Plane solve(double least_spread) const {
    std::array<double, 9> means = sums_;
    for (double& mean : means) mean /= sums_[0];
    const auto [one, x, y, z, xx, xy, yy, xz, yz] = means;
    const double spread_x = xx - x * x + least_spread * least_spread;
    const double spread_y = yy - y * y + least_spread * least_spread;
    const double skew = xy - x * y;
    const double determinant = spread_x * spread_y - skew * skew;
    const double slope_x = (spread_y * (xz - x * z) - skew * (yz - y * z)) / determinant;
    const double slope_y = (spread_x * (yz - y * z) - skew * (xz - x * z)) / determinant;
    return {z - slope_x * x - slope_y * y, slope_x, slope_y};
  }

 private:
  explicit PlaneFit(const std::array<double, 9>& sums) : sums_(sums) {}

  std::array<double, 9> sums_{};
};

}  // namespace overtone::surface
