#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "kernels/parameters.hpp"
#include "overtone/results.hpp"

namespace overtone {
struct Model;
namespace solve {
struct System;
}
}  // namespace overtone

namespace overtone::analysis {

/// What a running analysis can reach.
struct Context {
  const solve::System& system;
  /// Takes the finished share of the running part, from 0 to 1. It returns false to cancel.
  std::function<bool(double)> progress;
};

class Analysis {
 public:
  virtual ~Analysis() = default;

  /// One line on what it will compute.
  [[nodiscard]] virtual std::string describe() const = 0;

  /// About what it holds at most, results included [bytes].
  [[nodiscard]] virtual double memory() const { return 0.0; }

  /// It runs in this many independent parts, such as its levels, whose rows are then joined.
  [[nodiscard]] virtual int parts() const { return 1; }

  /// Failing to converge is a result with the status "stopped", and no exception.
  [[nodiscard]] virtual AnalysisResult run(int part, const Context& context) const = 0;
};

/// Reads the key `type` and that type's keys. `model` must outlive the analysis.
[[nodiscard]] std::unique_ptr<Analysis> read_analysis(Parameters& parameters, const Model& model);

/// Appends the rows of a later part, and whatever else it has to say.
void append_part(AnalysisResult& whole, AnalysisResult part);

}  // namespace overtone::analysis
