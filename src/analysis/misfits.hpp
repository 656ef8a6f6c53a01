#pragma once

#include "overtone/results.hpp"

// A model against measurements.
namespace overtone::analysis {

/// Compares a backbone with the `measured` frequency and damping, at the same values of the column
/// `amplitude`. It adds the columns model_frequency_hz and model_zeta, and the misfits.
void compare_backbone(const AnalysisResult& backbone, const std::string& amplitude,
                      AnalysisResult& measured);

/// Compares a forced response with the `measured` one, at the same frequency and level. It adds a
/// column model_NAME for each amplitude, and for a controlled force.
void compare_response(const AnalysisResult& response, AnalysisResult& measured);

/// What a fit makes small: for each row of each quantity, the logarithm of model over measurement.
/// It is NaN where the two cannot be compared. A frequency counts by its difference as a part of
/// the measured damping ratio, once the mean of that is taken out.
struct Misfits {
  std::vector<double> values;
  std::vector<std::string> quantities;  ///< Those of `use` that the table has.
};
/// An empty `use` stands for the usual quantities.
[[nodiscard]] Misfits misfits_of(const AnalysisResult& measured,
                                 const std::vector<std::string>& use);

}  // namespace overtone::analysis
