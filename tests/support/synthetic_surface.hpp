#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <numbers>
#include <string>
#include <vector>

// Synthetic scans whose answer is known by construction. Lengths are in metres, the origin is the
// middle of the scan, and a seed gives the same surface with any standard library.
namespace overtone::test {

struct SurfaceDesign {
  int columns = 600;
  int rows = 400;
  double spacing = 16e-6;
  std::function<double(double, double)> waviness = [](double, double) { return 0.0; };

  /// One ellipsoid stands on the waviness, near the middle of each square of this side.
  double pitch = 320e-6;
  double large_radius = 3e-3;  ///< At the summit, give or take a fifth.
  double small_radius = 1e-3;
  double lowest_summit = 3e-6;  ///< With both at 0 there are no asperities.
  double highest_summit = 6e-6;
  double upright_semi_axis = 8e-6;

  double noise = 0.05e-6;                    ///< Its standard deviation.
  double dropouts = 0.02;                    ///< The share of points that are missing at random.
  std::vector<std::array<double, 3>> holes;  ///< x, y and radius.
  std::array<double, 3> mounting = {250e-6, 2e-3, -1e-3};  ///< A height, and slopes along x and y.
  std::uint64_t seed = 1;
};

class SyntheticSurface {
 public:
  struct Ellipsoid {
    double x, y, summit, large_radius, small_radius;
    double lay_cosine, lay_sine;  ///< Of the angle from x to the long axis.
  };

  explicit SyntheticSurface(SurfaceDesign design)
      : design_(std::move(design)),
        reach_(static_cast<int>(std::hypot(x(0), y(0)) / design_.pitch) + 2) {
    for (int row = -reach_; row <= reach_; ++row) {
      for (int column = -reach_; column <= reach_; ++column) {
        const auto between = [&](int draw, double low, double high) {
          return std::lerp(low, high, uniform(ellipsoids_.size(), draw));
        };
        const double u = design_.pitch * (column + between(0, -0.15, 0.15));
        const double v = design_.pitch * (row + between(1, -0.15, 0.15));
        const double lay = between(2, 0.2, 0.6);
        ellipsoids_.push_back({cosine * u - sine * v, sine * u + cosine * v,
                               between(3, design_.lowest_summit, design_.highest_summit),
                               design_.large_radius * between(4, 0.8, 1.2),
                               design_.small_radius * between(5, 0.8, 1.2), std::cos(lay),
                               std::sin(lay)});
      }
    }
  }

  [[nodiscard]] const SurfaceDesign& design() const { return design_; }
  /// Some lie beyond the edges, or in the holes.
  [[nodiscard]] const std::vector<Ellipsoid>& ellipsoids() const { return ellipsoids_; }
  [[nodiscard]] double x(int i) const {
    return (i - 0.5 * (design_.columns - 1)) * design_.spacing;
  }
  [[nodiscard]] double y(int j) const { return (j - 0.5 * (design_.rows - 1)) * design_.spacing; }

  /// What the instrument reads in column i and row j; NaN if nothing.
  [[nodiscard]] double height(int i, int j) const {
    const std::uint64_t point = static_cast<std::uint64_t>(j) * design_.columns + i;
    const bool is_in_hole = std::ranges::any_of(design_.holes, [&](const auto& hole) {
      return std::hypot(x(i) - hole[0], y(j) - hole[1]) < hole[2];
    });
    if (is_in_hole || uniform(point, 6) < design_.dropouts) return std::nan("");
    // Box and Muller's normal deviate.
    const double noise = design_.noise * std::sqrt(-2.0 * std::log(1.0 - uniform(point, 7))) *
                         std::cos(2.0 * std::numbers::pi * uniform(point, 8));
    const auto [level, slope_x, slope_y] = design_.mounting;
    return level + slope_x * x(i) + slope_y * y(j) + design_.waviness(x(i), y(j)) +
           roughness(i, j) + noise;
  }

  /// Heights in micrometres under lines of settings, with empty cells where points are missing.
  void write_grid(const std::filesystem::path& path) const {
    write(path,
          fmt::format("Synthetic surface\nColumns,{}\nRows,{}\nSpacing,{:g},um\nHeight,um\n",
                      design_.columns, design_.rows, 1e6 * design_.spacing),
          [&](std::string& text, int i, int, double z) {
            if (!std::isnan(z)) fmt::format_to(std::back_inserter(text), "{:.3f}", 1e6 * z);
            text += i + 1 < design_.columns ? ',' : '\n';
          });
  }

  /// Rows of x, y and z in units that the header states. Missing points have no row.
  void write_list(const std::filesystem::path& path) const {
    write(path, "# Synthetic surface\nx [mm],y [mm],z [um]\n",
          [&](std::string& text, int i, int j, double z) {
            if (std::isnan(z)) return;
            fmt::format_to(std::back_inserter(text), "{:.4f},{:.4f},{:.3f}\n", 1e3 * x(i),
                           1e3 * y(j), 1e6 * z);
          });
  }

 private:
  /// The squares are turned, or a scan would hold whole rows of them, and so not the true density.
  static constexpr double cosine = 12.0 / 13.0;
  static constexpr double sine = 5.0 / 13.0;

  /// From 0 to 1, by Steele, Lea and Flood's SplitMix64.
  [[nodiscard]] double uniform(std::uint64_t item, int draw) const {
    std::uint64_t bits = ((design_.seed << 40U) + 16 * item + draw) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return std::ldexp(static_cast<double>((bits ^ (bits >> 31U)) >> 11U), -53);
  }

  [[nodiscard]] double roughness(int i, int j) const {
    const long column = reach_ - 1 + std::lround((cosine * x(i) + sine * y(j)) / design_.pitch);
    const long row = reach_ - 1 + std::lround((cosine * y(j) - sine * x(i)) / design_.pitch);
    const double upright = design_.upright_semi_axis;
    double highest = 0.0;
    for (int k = 0; k < 9; ++k) {
      const auto square =
          static_cast<std::size_t>((row + k / 3) * (2 * reach_ + 1) + column + k % 3);
      const Ellipsoid& one = ellipsoids_.at(square);
      const double u = one.lay_cosine * (x(i) - one.x) + one.lay_sine * (y(j) - one.y);
      const double v = one.lay_cosine * (y(j) - one.y) - one.lay_sine * (x(i) - one.x);
      // A level semi-axis is the root of the summit's radius times the upright one.
      const double inside = 1.0 - (u * u / one.large_radius + v * v / one.small_radius) / upright;
      if (inside > 0.0)
        highest = std::max(highest, one.summit - upright * (1.0 - std::sqrt(inside)));
    }
    return highest;
  }

  template <class Append>
  void write(const std::filesystem::path& path, std::string text, const Append& append) const {
    std::ofstream file(path, std::ios::binary);
    for (int j = 0; j < design_.rows; ++j) {
      for (int i = 0; i < design_.columns; ++i) append(text, i, j, height(i, j));
      file << text;
      text.clear();
    }
    if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
  }

  SurfaceDesign design_;
  int reach_;  ///< How many squares lie to each side of the middle one.
  std::vector<Ellipsoid> ellipsoids_;
};

}  // namespace overtone::test
