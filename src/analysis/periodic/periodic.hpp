#pragma once

#include "analysis/analysis.hpp"
#include "analysis/periodic/error_estimates.hpp"
#include "analysis/periodic/outline.hpp"
#include "analysis/periodic/refinement.hpp"
#include "analysis/periodic/stop_reasons.hpp"
#include "analysis/tables/loops.hpp"

namespace overtone::analysis {

/// An analysis whose rows are solutions of a harmonic balance. It says how to trace its curve; the
/// choice of harmonics and samples, the table and the error estimates are the same for all.
class Periodic : public Analysis {
 public:
  [[nodiscard]] const Outline* outline() const final { return &outline_; }
  [[nodiscard]] Cost cost() const override;
  [[nodiscard]] AnalysisResult run(int curve, const Context& given) const final;

  /// The equations that find one of its rows again, for the error estimates. With harmonic 0
  /// they hold the continued scalar fixed.
  [[nodiscard]] virtual RefinedEquations refined_equations() const = 0;

 protected:
  /// Reads `tolerance`, `estimate_errors`, `loops` and `segments`. A costly range has
  /// `usual_segments` by default.
  Periodic(Parameters& parameters, const Model& model, Outline outline, int usual_segments);

  using Branches = solve::Branches;

  struct Trace {
    Branches branches;
    std::optional<std::string> failure;  ///< Why a part of the range has no rows.
    /// For each row, the values of the last of `columns`, which its state does not hold.
    std::vector<std::vector<double>> more;
    bool may_need_samples = false;       ///< As the cause of the failure.
    std::optional<std::string> warning;  ///< That a branch breaks off, or may be missing.
    /// For each branch, if any has a longer period: the factor by which its rows are `lengthened`.
    std::vector<int> periods;
    std::vector<std::string> remarks;  ///< Warnings that do not count as a flaw.

    /// 0 for a whole curve, 1 for a broken one, and 2 if a part of the range has no rows.
    [[nodiscard]] int flaw() const { return failure ? 2 : warning ? 1 : 0; }
  };

  struct Tracing : Context {
    solve::Effort& effort;
  };

  /// Of a sweeper's branches. If it `thins` them, they keep only the rows that the tolerance needs.
  /// It leaves `failure` to the caller.
  [[nodiscard]] static Trace trace_of(solve::Sweep sweep, const solve::Sweeper& sweeper,
                                      bool thins = true);

  /// The residual of `newton` may be finer than the outline's.
  [[nodiscard]] virtual Trace trace(int curve, solve::Newton& newton,
                                    const Tracing& context) const = 0;

  /// What is done only once the harmonics and samples are chosen. Where it adds branches, they
  /// are chosen again for those.
  virtual void examine(int /*curve*/, solve::Newton&, Trace&, const Context&) const {}
  /// The discretisation that is tried first.
  [[nodiscard]] virtual Discretisation first_discretisation(const Context&) const {
    return outline_.discretisation;
  }

  /// About how many solutions `trace` takes.
  [[nodiscard]] virtual double solutions() const = 0;
  /// The tasks NAME-1, NAME-2, ..., which call `work` for each segment and together are a `share`
  /// of those solutions. A range of one segment has none.
  [[nodiscard]] std::vector<NamedTask> for_segments(const std::string& name, double share,
                                                    const std::function<void(int)>& work) const;

  /// The columns before the points', and their values.
  [[nodiscard]] virtual std::vector<Column> columns() const = 0;
  /// The state has its scalars alone.
  [[nodiscard]] virtual std::vector<double> values(const solve::State& state) const = 0;
  /// Notes the settings in the attributes of `result`.
  virtual void label(AnalysisResult& result) const = 0;

  /// Adds the columns that come last.
  virtual void complete(AnalysisResult&, const Trace&) const {}

  [[nodiscard]] virtual solve::Scalar continued() const { return solve::Scalar::level; }

  /// Whether its rows follow one another along branches, and are not found level by level.
  [[nodiscard]] virtual bool is_sweep() const { return true; }
  /// What a backbone's shift of frequency counts from, or 0 [rad/s].
  [[nodiscard]] virtual double linear_omega(const solve::System&) const { return 0.0; }

  /// The rows whose error estimates are listed.
  [[nodiscard]] virtual std::vector<Probe> resonances(const solve::Residual& residual,
                                                      const Branches& branches) const;
  [[nodiscard]] ErrorEstimates estimates(const solve::Residual& residual, std::vector<Probe> probes,
                                         const Branches& branches, Tasks& tasks) const;

  [[nodiscard]] double tolerance() const { return accuracy_.tolerance; }
  /// Whether an iteration takes no more than a few milliseconds.
  [[nodiscard]] bool is_cheap() const;
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] int segments() const { return segments_; }
  /// In arithmetic operations.
  [[nodiscard]] double solution_cost() const { return solution_cost_; }
  [[nodiscard]] bool estimates_errors() const { return estimates_errors_; }

 private:
  /// The curve with one discretisation, and what is known of its accuracy.
  struct Candidate;
  using Attempt = std::function<Candidate(const Discretisation&, const Tracing&)>;
  /// Replaces `best` by ever finer attempts, as long as the tolerance asks for them.
  void refine(Candidate& best, const Attempt& attempt, const Context& context) const;
  [[nodiscard]] Candidate traced_with(const Discretisation& discretisation, int curve,
                                      const Tracing& tracing) const;
  /// Calls `examine`, with the harmonics that a symmetric motion was traced without. Returns
  /// whether that has added branches.
  bool examine_whole(Candidate& candidate, int curve, const Context& context) const;
  void estimate_errors(Candidate& candidate, const Tracing& tracing) const;
  [[nodiscard]] std::vector<Probe> probes(solve::Newton& newton, const Branches& branches,
                                          Tasks& tasks) const;
  [[nodiscard]] bool is_symmetric(const Harmonics& harmonics, const Branches& branches) const;
  [[nodiscard]] AnalysisResult tabulate(Candidate candidate, const Context& context) const;

  const Model& model_;
  Outline outline_;
  Accuracy accuracy_;
  bool estimates_errors_;

  Loops loops_;
  double solution_cost_;  ///< In arithmetic operations.
  int segments_;
};

/// The ends of `count` segments of `range`, both of its own included, in its order. `at` gives the
/// value before which a share of the work lies. A stop that is near takes an end's place.
[[nodiscard]] std::vector<double> place_segment_ends(const Range& range, int count,
                                                     const std::function<double(double)>& at);

}  // namespace overtone::analysis
