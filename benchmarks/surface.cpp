// Synthetic scans of 2.5 and 25 million points, from the text of the file to the report.
#include <fmt/format.h>

#include <fstream>

#include "bench.hpp"
#include "tests/support/synthetic_surface.hpp"

namespace overtone::benchmark {

Figures measure_surface(Bench& bench) {
  Figures figures{"Synthetic surface scans",
                  {"File", "Points", "File [MB]", "Asperities", "CPU seconds", "Memory [MB]"}};
  const std::filesystem::path scan = bench.scratch() / "scan.csv";
  const std::filesystem::path path = bench.scratch() / "scan.toml";
  for (const std::string form : {"Grid", "List"}) {
    std::vector<double> seconds;
    for (const auto& [columns, rows] : {std::pair(2000, 1250), std::pair(6250, 4000)}) {
      const test::SyntheticSurface surface(
          {.columns = columns,
           .rows = rows,
           .waviness = [](double x, double y) { return -0.01 * x * (x + y); },
           .holes = {{{5e-3, 0.0, 4e-3}}}});
      std::ofstream keys(path);
      keys << "[surface]\nfaces = 'scan.csv'\n";
      if (form == "Grid") {
        keys << "height_unit = 'um'\nlateral_unit = 'um'\nspacing = 16\n";
        surface.write_grid(scan);
      } else {
        surface.write_list(scan);
      }
      keys.close();
      const Timed timed = bench.time({Bench::program(), "surface", path});
      seconds.push_back(timed.cpu_seconds);
      figures.rows.push_back({form, columns * rows, std::filesystem::file_size(scan) / 1'000'000,
                              timed.summary["asperities"], timed.cpu_seconds, timed.megabytes});
    }
    figures.notes.push_back(fmt::format("{}: ten times the points take {:.1f} times as long.", form,
                                        seconds[1] / seconds[0]));
  }
  std::filesystem::remove(scan);
  return figures;
}

}  // namespace overtone::benchmark
