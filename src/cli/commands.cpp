#include "cli/commands.hpp"

#include <fmt/format.h>

#include "cli/progress_line.hpp"

namespace overtone::cli {
namespace {

std::vector<CaseRun> run_with_progress(const std::vector<Case>& cases, RunOptions options,
                                       bool quiet) {
  ProgressLine line;
  if (!quiet) options.on_progress = [&](const Progress& progress) { line.show(progress); };
  return run(cases, options);
}

void print_plan(const Plan& plan) {
  fmt::print("{}{}\n  coordinates: {}\n  nonlinear elements: {}\n  points: {}\n", plan.title,
             plan.member.empty() ? "" : " (" + plan.member + ")", plan.coordinates, plan.elements,
             fmt::join(plan.points, ", "));
  for (const auto& [name, type, description] : plan.analyses)
    fmt::print("  analysis {} ({}): {}\n", name, type, description);
  fmt::print("  memory needed: about {:.0f} MB\n", std::ceil(plan.memory_bytes / 1e6));
}

}  // namespace

ExitStatus run_command(const std::vector<Case>& cases, RunOptions options, bool quiet) {
  ExitStatus status = finished;
  for (const auto& [folder, results, comparison] :
       run_with_progress(cases, std::move(options), quiet)) {
    if (!quiet) fmt::print("{}\n", results.title);
    for (const AnalysisResult& analysis : results.analyses) {
      const bool stopped = analysis.status == Status::stopped;
      if (!quiet) {
        fmt::print("  {:<20} {:<8} {:>6} rows {:>8.2f} s\n", analysis.name,
                   stopped                                  ? "stopped"
                   : analysis.attributes.contains("reused") ? "reused"
                                                            : "finished",
                   analysis.rows(), analysis.seconds);
      }
      std::fflush(stdout);
      for (const std::string& warning : analysis.warnings) {
        fmt::print(stderr, "{}: warning: {}\n", analysis.name, warning);
      }
      if (!stopped) continue;
      fmt::print(stderr, "{}: stopped: {}\n", analysis.name, analysis.reason);
      status = stopped_early;
    }
    if (!quiet) fmt::print("Report: {}\n", (folder / "report.html").string());
    if (!quiet && comparison) fmt::print("Comparison: {}\n", comparison->string());
  }
  return status;
}

ExitStatus check_command(const std::vector<Case>& cases) {
  for (const Case& input : cases) {
    for (const Plan& plan : check(input)) print_plan(plan);
    fmt::print("The case is valid.\n");
  }
  return finished;
}

ExitStatus report_command(const std::filesystem::path& folder) {
  fmt::print("Report: {}\n", write_report(folder).string());
  return finished;
}

}  // namespace overtone::cli
