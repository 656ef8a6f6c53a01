#include <fmt/format.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <fstream>

#include "base/machine.hpp"
#include "bench.hpp"
#include "kernels/cpu/vectorise.hpp"
#include "overtone/overtone.hpp"
#include "yardstick.hpp"

namespace {

using namespace overtone;
using namespace overtone::benchmark;

const std::vector<std::pair<std::string, Part*>> parts = {
    {"study", measure_study},
    {"converged", measure_converged},
    {"small", measure_small},
    {"ranks", measure_ranks},
    {"growth", measure_growth},
    {"large", measure_large},
    {"laws", measure_laws},
    {"surface", measure_surface},
    // These work in this process, whose memory every later child would count as its own.
    {"deck", measure_deck},
    {"wheel", measure_wheel},
    {"records", measure_records},
    {"devices", measure_devices},
    {"agreement", measure_agreement},
    {"jobs", measure_jobs},
    {"calls", measure_calls},
    {"kernels", measure_kernels},
    {"traffic", measure_traffic},
    {"policy", measure_policy},
    {"prediction", measure_prediction}};

nlohmann::ordered_json describe_machine() {
  std::ifstream processors("/proc/cpuinfo");
  std::string line;
  while (std::getline(processors, line) && !line.starts_with("model name")) line.clear();
  return {{"processor", line.substr(std::min(line.size(), line.find(':') + 2))},
          {"cores", sysconf(_SC_NPROCESSORS_ONLN)},
          {"memory_gb", std::round(usable_memory() / 1e9)},
          {"vector_bits", 8 * kernels::vector_bytes()},
          {"blas", describe_blas()},
          {"compiler", __VERSION__},
          {"overtone", version()}};
}

int run_suite(int count, char** words) {
  CLI::App app("Times overtone beside yardsticks from the same run.");
  std::string path;
  std::vector<std::string> chosen;
  std::string json_path = "benchmark.json";
  std::optional<std::filesystem::path> tables;
  bool is_yardstick = false;
  app.add_option("CASE", path, "Time this case alone, or use it as the beam of the parts named");
  app.add_option("--part", chosen, "Run only this part")
      ->check(CLI::IsMember(parts))
      ->allow_extra_args(false);
  app.add_option("--json", json_path, "Where the figures and the machine's details go")
      ->capture_default_str();
  app.add_option("--tables", tables, "Keep the tables of the part devices in this folder");
  app.add_flag("--yardstick", is_yardstick, "Print the seconds of one LU, and nothing else");
  CLI11_PARSE(app, count, words);
  if (is_yardstick) {
    fmt::print("{}\n", time_one_lu());
    return 0;
  }
  if (!path.empty() && chosen.empty()) chosen = {"study"};

  Bench bench(path.empty() ? Bench::reference("study.toml", "hbrb/paper.toml")
                           : std::filesystem::path(path),
              tables);
  nlohmann::ordered_json all = {
      {"format_version", 1}, {"machine", describe_machine()}, {"case", bench.beam()}};
  fmt::print("{}\n{}\n", all["machine"].dump(), bench.beam().string());
  int status = 0;
  for (const auto& [name, measure] : parts) {
    if (!chosen.empty() && std::ranges::count(chosen, name) == 0) continue;
    const Figures figures = measure(bench);
    figures.print();
    all["parts"][name] = figures.to_json();
    std::ofstream(json_path) << all.dump(2) << '\n';
    if (figures.has_failed) status = 1;
  }
  return status;
}

}  // namespace

int main(int count, char** words) {
  try {
    return run_suite(count, words);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
