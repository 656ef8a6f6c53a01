// The beam on all the host's cores and on a GPU: how long each takes, and whether they agree.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <regex>

#include "bench.hpp"
#include "overtone/overtone.hpp"

namespace overtone::benchmark {
namespace {

struct DeviceRun {
  Timed timed;
  Results results;
};

DeviceRun run_on(const Bench& bench, const std::string& device,
                 std::vector<std::string> arguments) {
  arguments.insert(arguments.end(), {"--device", device});
  Timed timed = bench.run(bench.beam(), arguments);
  return {std::move(timed), read_results(bench.results())};
}

/// What is given in a row, and not solved for: its level or amplitude, and a sweep's frequency.
std::pair<double, double> place_of(const AnalysisResult& table, std::size_t row) {
  const bool is_sweep = table.type == "hbm" || table.type.ends_with("_rom");
  return {table.columns[0].values[row], is_sweep ? table.column("omega")[row] : 0.0};
}

struct Difference {
  int rows = 0;          ///< That both tables have at the same place.
  double largest = 0.0;  ///< As a part of its column's maximum.
};

/// Between stops, the two devices may place their rows otherwise. With `frequencies` [Hz], only
/// the rows at those count.
Difference compare(const AnalysisResult& cpu, const AnalysisResult& gpu,
                   const std::vector<double>& frequencies = {}) {
  std::map<std::pair<double, double>, std::size_t> gpu_rows;
  for (std::size_t row = 0; row < gpu.rows(); ++row) gpu_rows.emplace(place_of(gpu, row), row);
  const std::regex is_compared("omega|zeta|force|.*_h[0-9]+");
  Difference difference;
  for (std::size_t row = 0; row < cpu.rows(); ++row) {
    const auto other = gpu_rows.find(place_of(cpu, row));
    if (other == gpu_rows.end() ||
        (!frequencies.empty() &&
         std::ranges::count(frequencies, cpu.column("frequency_hz")[row]) == 0))
      continue;
    ++difference.rows;
    for (const auto& [name, unit, values] : cpu.columns) {
      if (!std::regex_match(name, is_compared)) continue;
      const double gap = std::abs(values[row] - gpu.column(name)[other->second]);
      const double size =
          std::abs(std::ranges::max(values, {}, [](double x) { return std::abs(x); }));
      if (gap != 0.0 && !(gap / size <= difference.largest)) difference.largest = gap / size;
    }
  }
  return difference;
}

}  // namespace

Figures measure_devices(Bench& bench) {
  Figures figures{"The study on each device",
                  {"Analysis", "CPU [s]", "GPU [s]", "Rows in common", "Largest difference"}};
  const bool has_gpu = Bench::load_gpu() != nullptr;
  const DeviceRun cpu = run_on(bench, "cpu", {"--profile"});
  bench.keep_tables("cpu");
  figures.notes = {fmt::format("On {} threads:{}", cpu.results.threads, cpu.timed.output)};
  for (const AnalysisResult& table : cpu.results.analyses)
    figures.rows.push_back({table.name, table.seconds, "no device", nullptr, nullptr});
  figures.rows.push_back(
      {"From process start to report", cpu.timed.seconds, "no device", nullptr, nullptr});
  if (!has_gpu) return figures;

  const DeviceRun gpu = run_on(bench, "cuda", {"--profile"});
  bench.keep_tables("cuda");
  figures.notes.push_back(gpu.results.device_reason + gpu.timed.output);
  auto row = figures.rows.begin();
  for (const AnalysisResult& table : cpu.results.analyses) {
    const AnalysisResult& other = gpu.results.analysis(table.name);
    const auto [rows, largest] = compare(table, other);
    *row++ = {table.name, table.seconds, other.seconds, rows, largest};
    // A peak is located only to 0.5% of its half-width.
    if (largest <= 0.01) continue;
    figures.has_failed = true;
    figures.notes.push_back(fmt::format("FAILED: the tables of {} differ by over 1%.", table.name));
  }
  (*row)[2] = gpu.timed.seconds;
  const DeviceRun chosen = run_on(bench, "auto", {});
  figures.notes.push_back(fmt::format("--device auto took {}, and {:.1f} s. {}",
                                      chosen.results.device, chosen.timed.seconds,
                                      chosen.results.device_reason));
  return figures;
}

Figures measure_jobs(Bench& bench) {
  Figures figures{"Sweeps on all the host's cores and on the GPU, from process start to report",
                  {"Job", "CPU [s]", "GPU [s]", "Ratio"}};
  const bool has_gpu = Bench::load_gpu() != nullptr;
  const auto add = [&](const char* name, const std::string& path,
                       std::vector<std::string> arguments) {
    if (!has_gpu) return figures.rows.push_back({name, nullptr, "no device", nullptr});
    arguments.insert(arguments.end(), {"--only", "hbm", "--device", "cpu"});
    const double cpu = bench.run(Bench::shipped(path), arguments).seconds;
    arguments.back() = "cuda";
    const double gpu = bench.run(Bench::shipped(path), arguments).seconds;
    figures.rows.push_back({name, cpu, gpu, cpu / gpu});
  };
  add("The three preloads", "hbrb_high",
      {Bench::shipped("hbrb_medium"), Bench::shipped("hbrb_low")});
  add("A fine interface of 2352 elements", "hbrb/unreduced.toml",
      {"--set", "analysis.hbm.segments=8"});
  return figures;
}

Figures measure_agreement(Bench& bench) {
  Figures figures{"The sweeps on both devices, at ten stops", {"Rows", "Largest difference"}};
  if (!Bench::load_gpu()) {
    figures.rows.push_back({"no device", "no device"});
    return figures;
  }
  // Most lie on the superharmonic resonance [Hz].
  const std::vector<double> stops = {78.5, 79.5, 80.0, 80.3, 80.4, 80.45, 80.5, 80.6, 81.5, 84.0};
  const std::vector<std::string> arguments = {
      "--only", "hbm", "--set", fmt::format("analysis.hbm.stops=[{}]", fmt::join(stops, ","))};
  const auto [rows, largest] =
      compare(run_on(bench, "cpu", arguments).results.analysis("hbm"),
              run_on(bench, "cuda", arguments).results.analysis("hbm"), stops);
  figures.rows.push_back({rows, largest});
  figures.has_failed = rows < std::ssize(stops) || !(largest <= 1e-6);
  if (figures.has_failed)
    figures.notes = {"FAILED: the devices do not agree to 1e-6 at the stops."};
  return figures;
}

}  // namespace overtone::benchmark
