// The built beam with ten times the contact elements, unreduced, beside the usual one. Both have
// the paper's settings.
#include <fmt/format.h>

#include <regex>

#include "bench.hpp"
#include "overtone/overtone.hpp"

namespace overtone::benchmark {

Figures measure_large(Bench& bench) {
  Figures figures{"A large model, over the 6 g peak",
                  {"Model", "Coordinates", "Elements", "Rows",
                   "Krylov iterations for each of Newton's", "Seconds", "Memory [MB]"}};
  for (const auto& [name, path] :
       {std::pair("Reduced", Bench::shipped("hbrb/peak_only.toml")),
        std::pair("Fine, unreduced", Bench::shipped("hbrb/unreduced.toml"))}) {
    const Timed sweep =
        bench.run(path, {"--only", "hbm", "--device", "cpu", "--profile", "--set",
                         "forces.joint.scheme=sampled", "--set", "analysis.hbm.samples=128"});
    std::smatch krylov;
    std::regex_search(sweep.output, krylov, std::regex("Krylov iterations +([0-9]+)"));
    const Results results = read_results(bench.scratch() / "results");
    const AnalysisResult& rows = results.analysis("hbm");
    figures.rows.push_back({name, results.arrays.at("prestress").values.size(),
                            results.arrays.at("prestress_pressure").values.size(), rows.rows(),
                            std::stod(krylov[1]) / static_cast<double>(rows.newton_iterations),
                            sweep.seconds, sweep.megabytes});
    const auto top =
        std::ranges::max_element(rows.column("tip_h7")) - rows.column("tip_h7").begin();
    figures.notes.push_back(fmt::format("{}: the peak is {:.3g} m at {:.2f} Hz, in row {}.", name,
                                        rows.column("tip_h7")[top],
                                        rows.column("frequency_hz")[top], top + 1));
  }
  return figures;
}

}  // namespace overtone::benchmark
