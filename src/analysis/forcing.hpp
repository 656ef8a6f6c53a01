#pragma once

#include <optional>
#include <string>

#include "analysis/error_estimates.hpp"
#include "overtone/results.hpp"
#include "solve/continuation.hpp"

namespace overtone::analysis {

/// What a level means: the force, or the amplitude that a controller holds at a point.
class Forcing {
 public:
  /// Reads `control`. `model` must outlive it.
  Forcing(Parameters& parameters, const Model& model);

  [[nodiscard]] bool is_controlled() const { return point_.has_value(); }
  [[nodiscard]] std::optional<Index> point() const { return point_; }
  /// 0 for displacement, 1 for velocity, 2 for acceleration.
  [[nodiscard]] int derivative() const { return derivative_; }
  [[nodiscard]] std::string level_unit() const;
  [[nodiscard]] std::string describe() const;

  /// The equations that tie the force to the level. A constant force is a pure cosine, and so is a
  /// controlled displacement.
  [[nodiscard]] solve::Equations equations(const solve::Balance& balance) const;

  /// For the error estimates of a frequency response.
  [[nodiscard]] Relocator relocator() const;

  /// The columns level, omega, frequency_hz and force, and their values.
  [[nodiscard]] std::vector<Column> columns() const;
  [[nodiscard]] std::vector<double> values(const solve::State& state, double hertz) const;

  /// The points' curves, and the force where it is not constant.
  [[nodiscard]] solve::Curves curves(const Harmonics& harmonics) const;

  /// Notes the control in the attributes of `result`.
  void label(AnalysisResult& result) const;

 private:
  const Model* model_;
  std::optional<Index> point_;
  int derivative_ = 0;
};

}  // namespace overtone::analysis
