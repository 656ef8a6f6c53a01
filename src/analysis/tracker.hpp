#pragma once

#include "analysis/analysis.hpp"
#include "analysis/outline.hpp"
#include "solve/newton.hpp"

namespace overtone::analysis {

/// What the analyses that follow one resonance across levels share.
class Tracker : public Analysis {
 public:
  /// The keys that they share.
  static Parameters::Words keys();

  Tracker(Parameters& parameters, const Model& model, int lowest_harmonic);

  [[nodiscard]] std::string describe() const override;
  [[nodiscard]] const Outline* outline() const override { return &outline_; }
  [[nodiscard]] double memory() const override;
  void check(const solve::System& system) const override;

 protected:
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Forcing& forcing() const { return *outline_.forcing; }
  [[nodiscard]] const Range& levels() const { return *outline_.span; }
  [[nodiscard]] int harmonic() const { return outline_.superharmonic; }
  [[nodiscard]] Index mode() const { return mode_; }
  [[nodiscard]] bool estimates_errors() const { return estimates_errors_; }

  /// The forcing frequency at which the harmonic meets the mode of the stuck structure, and that
  /// mode's damping ratio.
  [[nodiscard]] solve::Mode linear_resonance(const solve::System& system) const;

  /// Why no level can excite the mode, if that is so.
  [[nodiscard]] std::optional<std::string> why_never_excited(const solve::System& system) const;

  /// The outcome of a search along one level's frequency response.
  struct Search {
    std::optional<solve::Solution> found;
    std::string failure;  ///< Else a sentence on why not.
  };

  /// From the linear resonance, follows the response upward in frequency if `lead` is positive
  /// there and downward if not, until `lead` changes sign. Gives the row nearest to that change.
  [[nodiscard]] Search search_level(solve::Newton& newton, double level,
                                    const std::function<double(const solve::State&)>& lead) const;

  /// Notes the settings in the attributes of `result`.
  void label(AnalysisResult& result) const;

 private:
  const Model& model_;
  Index mode_;
  Outline outline_;
  bool estimates_errors_;
};

}  // namespace overtone::analysis
