#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/parameters.hpp"
#include "overtone/results.hpp"

namespace overtone {
class Tasks;
struct Model;
namespace solve {
struct System;
}  // namespace solve
}  // namespace overtone

namespace overtone::analysis {

struct Outline;

/// What a running analysis can reach.
struct Context {
  const solve::System* system;  ///< May be null unless the analysis `needs_system`.
  /// The result of an analysis that this one required when it was read.
  std::function<const AnalysisResult&(const std::string&)> result_of;
  /// Takes the finished share of the running task, from 0 to 1. It throws if the run is to stop.
  std::function<void(double)> progress;
  Tasks& tasks;

  [[nodiscard]] Context with(Tasks& others) const { return {system, result_of, progress, others}; }
};

/// About what one curve takes. Costly work starts first, and only harmonic balance gains by a GPU.
struct Cost {
  double harmonic_balance = 0.0;  ///< In arithmetic operations.
  int segments = 1;               ///< The tasks among which most of that is divided.
  double time_steps = 0.0;        ///< In arithmetic operations, and above 0 if there are any.
};

/// For work whose length is not known beforehand. It starts before all else.
inline constexpr double unknown_cost = 1.0;

inline auto fields(Cost& own) {
  return std::tie(own.harmonic_balance, own.segments, own.time_steps);
}

class Analysis {
 public:
  virtual ~Analysis() = default;

  /// One line on what it will compute.
  [[nodiscard]] virtual std::string describe() const = 0;

  /// What an analysis that builds on this one may know of it; null if none can.
  [[nodiscard]] virtual const Outline* outline() const { return nullptr; }

  /// About what it holds at most, results included [bytes].
  [[nodiscard]] virtual double memory() const { return 0.0; }

  /// False for one that is a function of other results alone.
  [[nodiscard]] virtual bool needs_system() const { return true; }

  /// Throws ModelError, with a key of its own table, if the analyses that it needs cannot serve it.
  /// That matters only if it is to run, so that --only can narrow those.
  virtual void check_needs() const {}

  /// The same for what only the modes can show.
  virtual void check(const solve::System&) const {}

  /// True for one that belongs to the analysis that it needs, and so runs whenever that does.
  [[nodiscard]] virtual bool accompanies_its_source() const { return false; }

  /// It has this many independent curves, such as one for each level, whose rows are then joined.
  [[nodiscard]] virtual int curves() const { return 1; }
  [[nodiscard]] virtual Cost cost() const { return {}; }

  /// Failing to converge is a result with the status "stopped", and no exception.
  [[nodiscard]] virtual AnalysisResult run(int curve, const Context& context) const = 0;

  /// Adds the warnings that only a comparison of its curves can give.
  virtual void review(AnalysisResult& /*whole*/) const {}
};

/// The same case with another value of one key.
struct Variant {
  std::shared_ptr<const void> owner;
  const Model& model;
  const Analysis& analysis;  ///< That which asked for it, without the keys over, values and stops.
};

/// What an analysis can reach while it is read. Its keys may be dotted, for tables within its own.
struct Setting {
  const Model& model;  ///< It outlives the analysis.
  /// The analysis that `key` names, which must have one of `types`. It will run first.
  std::function<const Analysis&(std::string_view key, const Parameters::Words& types)> require;
  /// An array of rank 2.
  std::function<Array(std::string_view key)> matrix;
  /// From an earlier run: the analysis `name`, in the results that `key` names.
  std::function<AnalysisResult(std::string_view key, const std::string& name)> stored;
  /// Reads the case again. It may be called at any time later, and throws InputError.
  std::function<Variant(const std::string& dotted_key, double value)> vary;
};

/// Reads the key `type` and that type's keys.
[[nodiscard]] std::unique_ptr<Analysis> read_analysis(Parameters& parameters,
                                                      const Setting& setting);

/// About what the system of a model takes, which all its analyses share [bytes].
[[nodiscard]] double system_memory(const Model& model);

/// Appends the rows of a later curve, and whatever else it has to say.
void append_curve(AnalysisResult& whole, AnalysisResult curve);

/// Marks `result` as stopped, and adds a sentence to its reason.
void stop(AnalysisResult& result, const std::string& reason);

}  // namespace overtone::analysis
