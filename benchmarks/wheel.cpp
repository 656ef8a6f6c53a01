// One sector of a shrouded wheel against the whole, and against the number of blades.
#include "support/wheel.hpp"

#include <fstream>

#include "bench.hpp"
#include "overtone/overtone.hpp"

namespace overtone::benchmark {

Figures measure_wheel(Bench& bench) {
  Figures figures{"A shrouded wheel under engine order 3, from its deck to the report",
                  {"Bricks in a sector", "Blades", "Model", "Reduced coordinates", "Rows",
                   "Largest amplitude [mm]", "Seconds", "Against one of 24"}};
  double first = 0.0;
  for (const auto& [fineness, blades, is_sector] : {std::tuple(5, 24, true),
                                                    {5, 24, false},
                                                    {5, 48, true},
                                                    {5, 96, true},
                                                    {2, 24, true},
                                                    {2, 24, false}}) {
    const test::Wheel wheel{blades, fineness};
    std::ofstream(bench.scratch() / "wheel.inp") << wheel.deck(is_sector ? 1 : blades);
    // The whole wheel needs some modes for each blade, and both get the same harmonics.
    std::ofstream(bench.scratch() / "wheel.toml")
        << wheel.case_for("wheel.inp", is_sector, 3)
        << fmt::format("model.reduce.modes = {}\n", is_sector ? 20 : 4 * blades)
        << fmt::format(
               "analysis.sweep = {{ type = 'hbm', levels = {}, frequency_hz = [800, 1200], "
               "harmonics = 3, samples = 96 }}",
               24.0 / blades);
    const Timed run = bench.run(bench.scratch() / "wheel.toml", {"--device", "cpu"});
    const Results results = read_results(bench.results());
    const AnalysisResult& sweep = results.analysis("sweep");
    if (is_sector && blades == 24) first = run.seconds;
    figures.rows.push_back({wheel.bricks(), blades, is_sector ? "one sector" : "whole",
                            results.arrays.at("prestress").values.size(), sweep.rows(),
                            std::ranges::max(sweep.column("tip_h1")), run.seconds,
                            run.seconds / first});
  }
  return figures;
}

}  // namespace overtone::benchmark
