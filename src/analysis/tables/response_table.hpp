#pragma once

#include "analysis/tables/motion_table.hpp"
#include "solve/newton/newton.hpp"

namespace overtone::analysis {

/// The table of an analysis whose rows are solutions of a harmonic balance.
class ResponseTable {
 public:
  /// `residual` must outlive it.
  ResponseTable(solve::Residual& residual, std::vector<Column> leading, std::size_t rows);

  /// `branch` numbers the branches of one curve, from 1. The solution is `lengthened` by `period`.
  void add(std::vector<double> leading, const solve::Solution& solution, int branch, int period);

  [[nodiscard]] AnalysisResult finish() &&;

 private:
  solve::Residual& residual_;
  MotionTable table_;
  /// As `whole_motion` reads them. They are kept only if some row has a longer period.
  Array long_rows_, long_coefficients_, long_points_;
};

}  // namespace overtone::analysis
