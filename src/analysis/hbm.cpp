// The frequency response at each of several levels, by harmonic balance.
#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "analysis/forcing.hpp"
#include "analysis/response_table.hpp"
#include "analysis/settings.hpp"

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
        forcing_(parameters, model),
        cycle_(read_cycle(parameters, model)),
        levels_(parameters.numbers("levels", Bound::not_negative)),
        range_(read_frequency_range(parameters)) {
    if (levels_.empty()) parameters.reject("levels", "is empty.", "Give at least one level.");
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{} of {} {}; {}", counted(levels_.size(), "level"), forcing_.describe(),
                       range_.describe(), describe_cycle(cycle_));
  }

  [[nodiscard]] double memory() const override {
    return periodic_memory(model_, cycle_,
                           parts() * (200.0 + static_cast<double>(range_.omega.stops.size())));
  }

  [[nodiscard]] int parts() const override { return static_cast<int>(levels_.size()); }

  [[nodiscard]] AnalysisResult run(int part, const Context& context) const override {
    solve::Balance balance(context.system, cycle_);
    solve::Newton newton(balance);
    const Range& range = range_.omega;
    const solve::Path path{forcing_.equations(balance),
                           Scalar::omega,
                           range.from,
                           range.to,
                           range.stops,
                           resonances(context.system, cycle_.harmonics, range),
                           forcing_.curves(cycle_.harmonics)};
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

    ResponseTable table(context.system, cycle_, forcing_.columns());
    for (std::size_t piece = 0; piece < sweep.pieces.size(); ++piece) {
      for (const solve::Solution& row : sweep.pieces[piece]) {
        table.add(forcing_.values(row.state, range_.hertz(row.state[Scalar::omega])), row,
                  static_cast<int>(piece) + 1);
      }
    }
    AnalysisResult result = std::move(table).finish();
    forcing_.label(result);
    result.attributes["frequency_unit"] = range_.unit();
    result.newton_iterations = newton.counts().iterations;
    if (sweep.failure) {
      result.status = Status::stopped;
      result.reason = fmt::format("At level {}, {}", levels_[part],
                                  explain(*sweep.failure, range_.place(sweep.failure->at)));
    }
    return result;
  }

 private:
  const Model& model_;
  Forcing forcing_;
  Cycle cycle_;
  std::vector<double> levels_;
  FrequencyRange range_;
};

}  // namespace

std::unique_ptr<Analysis> read_hbm(Parameters& parameters, const Model& model) {
  parameters.expect(
      {"levels", "omega", "frequency_hz", "stops", "control", "harmonics", "samples"});
  return std::make_unique<Hbm>(parameters, model);
}

}  // namespace overtone::analysis
