#pragma once

#include <functional>

#include "analysis/analysis.hpp"
#include "analysis/periodic/forcing.hpp"
#include "analysis/rom/backbone.hpp"
#include "analysis/settings.hpp"

namespace overtone::analysis::rom {

struct Row {
  double omega;
  Complex force;
  Phasors motion;
};

/// A branch of a frequency response, as a function of a parameter from -1 to 1.
struct Curve {
  std::function<double(double parameter)> omega;
  /// `omega` is that of the parameter, but for rounding.
  std::function<Row(double parameter, double omega)> row;
};

/// What the reduced models share: frequency responses at several levels, from stored backbones.
class ReducedSweep : public Analysis {
 public:
  ReducedSweep(Parameters& parameters, const Model& model, Forcing forcing);

  [[nodiscard]] std::string describe() const override;
  [[nodiscard]] bool needs_system() const final { return false; }
  [[nodiscard]] AnalysisResult run(int part, const Context& context) const final;

 protected:
  /// Takes a curve, and evaluates it at enough frequencies in the range to draw it.
  using Draw = std::function<void(const Curve&)>;
  /// Gives `draw` the curves of a level, whose motions have the harmonics of `layout`.
  using Responder = std::function<void(double level, const Draw& draw)>;

  /// Both may throw OutsideBackbone.
  [[nodiscard]] virtual Responder responder(const Context& context) const = 0;
  [[nodiscard]] virtual Harmonics layout(const Context& context) const = 0;

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Forcing& forcing() const { return forcing_; }
  [[nodiscard]] const std::string& backbone_name() const { return backbone_name_; }
  [[nodiscard]] const std::vector<double>& levels() const { return levels_; }
  [[nodiscard]] const Range& range() const { return range_.omega; }

 private:
  const Model& model_;
  Forcing forcing_;
  std::string backbone_name_;
  std::vector<double> levels_;
  FrequencyRange range_;
};

/// Rows at which straight lines draw the curve within 0.2%, in branches that lie within `range`, in
/// its direction. Its ends and its stops are rows.
[[nodiscard]] std::vector<std::vector<Row>> trace(const Curve& curve, const Range& range);

/// Requires the epmc analysis that `key` names. In a sector it must be in the wave that the
/// harmonic of that `order` has under the load.
void require_mode(Parameters& parameters, const Setting& setting, std::string_view key, int order);

}  // namespace overtone::analysis::rom
