// A whole case beside the yardstick.
#include <fmt/format.h>

#include "bench.hpp"
#include "yardstick.hpp"

namespace overtone::benchmark {
namespace {

Figures measure_case(Bench& bench, const std::filesystem::path& path, const char* title) {
  const Timed study = bench.run(path, {"--device", "cpu"});
  const double one_lu = bench.one_lu();
  Figures figures{title, {"Analysis", "Rows", "Newton iterations", "Seconds", "LU"}};
  std::map<std::string, double> by_type;
  for (const auto& item : study.summary["analyses"].items()) {
    const auto& analysis = item.value();
    const double seconds = analysis["seconds"];
    figures.rows.push_back(
        {item.key(), analysis["rows"], analysis["newton_iterations"], seconds, seconds / one_lu});
    by_type[analysis["type"]] += seconds;
  }
  figures.rows.push_back(
      {"From process start to report", nullptr, nullptr, study.seconds, study.seconds / one_lu});
  figures.notes = {fmt::format("One LU of order {}: {:.1f} s. Peak memory: {:.0f} MB.",
                               yardstick_order, one_lu, study.megabytes)};
  if (by_type["vprnm_rom"] > 0.0) {
    figures.notes.push_back(fmt::format("The reduced models take 1/{:.0f} of the sweeps' time.",
                                        by_type["hbm"] / by_type["vprnm_rom"]));
  }
  return figures;
}

}  // namespace

Figures measure_study(Bench& bench) { return measure_case(bench, bench.beam(), "The study"); }

Figures measure_converged(Bench& bench) {
  return measure_case(bench, Bench::reference("converged.toml", "hbrb_high"),
                      "The converged study");
}

}  // namespace overtone::benchmark
