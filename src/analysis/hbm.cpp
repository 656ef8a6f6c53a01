// The frequency response at each of several levels, by harmonic balance.
#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "analysis/outline.hpp"
#include "analysis/response_table.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// The frequencies at which a harmonic meets a mode of the stuck structure.
std::vector<solve::Landmark> resonances(const solve::System& system, const Harmonics& harmonics,
                                        const Range& range) {
  const auto [low, high] = std::minmax(range.from, range.to);
  std::vector<solve::Landmark> landmarks;
  for (const auto& [omega, zeta] : system.structure->modes()) {
    for (const auto& slot : harmonics) {
      const bool is_excited = slot.order == 1 || (slot.order > 1 && !system.model.groups.empty());
      const double at = is_excited ? omega / slot.order : 0.0;
      if (at >= low && at <= high) landmarks.push_back({at, at * std::max(zeta, 2e-4)});
    }
  }
  return landmarks;
}

class Hbm final : public Analysis {
 public:
  Hbm(Parameters& parameters, const Model& model)
      : model_(model),
        outline_{read_cycle(parameters, model), Forcing(parameters, model)},
        levels_(read_levels(parameters, Bound::not_negative)),
        range_(read_frequency_range(parameters)),
        estimates_errors_(parameters.flag_or("estimate_errors", true)) {}

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{} of {} {}; {}", counted(levels_.size(), "level"),
                       outline_.forcing->describe(), range_.describe(),
                       describe_cycle(outline_.cycle));
  }
  [[nodiscard]] const Outline* outline() const override { return &outline_; }
  [[nodiscard]] double memory() const override {
    return periodic_memory(model_, outline_.cycle,
                           parts() * (200.0 + static_cast<double>(range_.omega.stops.size())));
  }
  [[nodiscard]] int parts() const override { return static_cast<int>(levels_.size()); }

  [[nodiscard]] AnalysisResult run(int part, const Context& context) const override {
    solve::Balance balance(*context.system, outline_.cycle);
    solve::Newton newton(balance);
    const Forcing& forcing = *outline_.forcing;
    const Range& range = range_.omega;
    const solve::Path path{forcing.equations(balance),
                           Scalar::omega,
                           range.from,
                           range.to,
                           range.stops,
                           resonances(*context.system, balance.harmonics(), range),
                           forcing.curves(balance.harmonics())};
    const auto start = [&](double omega) {
      solve::State wanted = balance.rest();
      wanted[Scalar::omega] = omega;
      wanted[Scalar::level] = levels_[part];
      return solve::find_response(newton, path.equations, wanted);
    };
    const solve::Sweep sweep =
        solve::sweep_range(newton, path, start, [&](const solve::Solution& row) {
          return context.progress(range.share(row.state[Scalar::omega]));
        });

    ResponseTable table(balance, forcing.columns());
    table.add_pieces(sweep.pieces, [&](const solve::State& state) {
      return forcing.values(state, range_.hertz(state[Scalar::omega]));
    });
    AnalysisResult result = std::move(table).finish(newton);
    forcing.label(result);
    result.attributes["frequency_unit"] = range_.unit();
    if (sweep.failure) {
      stop(result, fmt::format("At level {}, {}", levels_[part],
                               explain(*sweep.failure, range_.place(sweep.failure->at))));
    }
    if (estimates_errors_)
      estimate_errors(balance, find_resonances(balance, sweep.pieces), forcing.relocator(), result);
    return result;
  }

 private:
  const Model& model_;
  Outline outline_;
  std::vector<double> levels_;
  FrequencyRange range_;
  bool estimates_errors_;
};

}  // namespace

std::unique_ptr<Analysis> read_hbm(Parameters& parameters, const Setting& setting) {
  parameters.expect({"levels", "omega", "frequency_hz", "stops", "control", "harmonics", "samples",
                     "estimate_errors"});
  return std::make_unique<Hbm>(parameters, setting.model);
}

}  // namespace overtone::analysis
