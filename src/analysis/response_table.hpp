#pragma once

#include "analysis/table.hpp"
#include "solve/drawing.hpp"
#include "solve/sweep.hpp"

namespace overtone::analysis {

/// The table of an analysis whose rows are periodic motions: its own leading columns, then every
/// harmonic of every point.
class ResponseTable {
 public:
  /// `system` must outlive it.
  ResponseTable(const solve::System& system, const Cycle& cycle, std::vector<Column> leading);

  /// `branch` numbers the connected pieces of one curve, from 1.
  void add(std::vector<double> leading, const solve::Solution& solution, int branch);

  [[nodiscard]] AnalysisResult finish() &&;

 private:
  const solve::System& system_;
  Cycle cycle_;
  Table table_;
};

/// The amplitudes and peaks of all points, for the continuation to resolve.
[[nodiscard]] std::vector<solve::Reading> point_readings(const Harmonics& harmonics,
                                                         const Matrix& at_points);

/// A sentence on why a branch ended. `place` says where, such as "81.2 Hz".
[[nodiscard]] std::string explain(const solve::Failure& failure, const std::string& place);

}  // namespace overtone::analysis
