#pragma once

#include "analysis/tables/table.hpp"
#include "kernels/harmonics.hpp"
#include "model/model.hpp"
#include "solve/state.hpp"

namespace overtone::analysis {

/// A table whose rows are periodic motions: some leading columns, every harmonic of every point,
/// and some trailing columns.
class MotionTable : public Table {
 public:
  MotionTable(const Model& model, Harmonics harmonics, std::vector<Column> leading,
              const std::vector<std::string>& trailing);

  /// `at_points` has a row for each point. `load` holds the cosine and sine parts of the force,
  /// which is on harmonic `forced`.
  void add_motion(std::vector<double> leading, const Matrix& at_points, const Eigen::Vector2d& load,
                  const std::vector<double>& trailing, int forced = 1);

 private:
  Harmonics harmonics_;
};

/// The harmonics that a MotionTable stored.
[[nodiscard]] Harmonics harmonics_of(const AnalysisResult& result);

/// Those, with the samples that a periodic analysis has ended on. The load is on harmonic `forced`.
[[nodiscard]] Discretisation discretisation_of(const AnalysisResult& result, int forced = 1);

/// `motion`, with the frequency and the force of a row whose load is on harmonic `forced`.
[[nodiscard]] solve::State with_forcing_of(const AnalysisResult& result, std::size_t row,
                                           Matrix motion, int forced = 1);

/// Gives two curves of one analysis the harmonics and the samples of the finer. The harmonics that
/// a curve was solved without are zero. Other results stay as they are.
void share_harmonics(AnalysisResult& first, AnalysisResult& second);

/// One row's slice of a stored array of rank 3, such as "coefficients".
[[nodiscard]] Eigen::Map<const Matrix> slice_of(const AnalysisResult& result,
                                                const std::string& array, std::size_t row);

/// A row's motion over its whole period, which is longer on a branch whose period has doubled.
struct WholeMotion {
  int period;  ///< As a multiple of that of the analysis's harmonic 1.
  Harmonics harmonics;
  Matrix coefficients;
};
/// `array` is "coefficients" or "point_coefficients".
[[nodiscard]] WholeMotion whole_motion(const AnalysisResult& result, const std::string& array,
                                       std::size_t row);

}  // namespace overtone::analysis
