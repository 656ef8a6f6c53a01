#include "cli/commands.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <cstdio>

#include "cli/signals.hpp"
#include "overtone/cases.hpp"
#include "overtone/fit.hpp"
#include "overtone/surface.hpp"

namespace overtone::cli {
namespace {

constexpr const char* erase_line = "\r\033[K";

std::string duration(double seconds) {
  if (seconds < 100.0) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000.0) return fmt::format("{:.0f} min", seconds / 60.0);
  return fmt::format("{:.1f} h", seconds / 3600.0);
}

/// Shows progress on standard error: one line that a terminal rewrites, or a new line every few
/// seconds in a log.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() {
    if (is_terminal_ && has_shown_) std::fputs(erase_line, stderr);
  }

  void show(const Progress& progress) {
    using namespace std::chrono_literals;
    const auto now = std::chrono::steady_clock::now();
    if (now < next_ || (!is_terminal_ && !progress.seconds_left && now < begun_ + 5s)) return;
    next_ = now + (is_terminal_ ? 100ms : 5000ms);
    has_shown_ = true;
    const std::string line = fmt::format(
        "{:3.0f}%  {}, {} so far{}", 100.0 * progress.share, progress.task,
        duration(std::chrono::duration<double>(now - begun_).count()),
        progress.seconds_left ? ", about " + duration(*progress.seconds_left) + " left" : "");
    fmt::print(stderr, "{}{}{}", is_terminal_ ? erase_line : "", line, is_terminal_ ? "" : "\n");
  }

 private:
  bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  bool has_shown_ = false;
  std::chrono::steady_clock::time_point next_;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
};

/// Calls `work` with options that share the ranks, show the progress and stop at a signal.
template <class Work>
auto with_progress(RunOptions options, bool quiet, const Work& work) {
  catch_stop_signals();
  options.should_stop = was_signalled;
  options.share_ranks = true;
  ProgressLine line;
  if (!quiet) options.on_progress = [&](const Progress& progress) { line.show(progress); };
  return work(options);
}

void print_run(const CaseRun& one, bool quiet) {
  if (!quiet) fmt::print("{}\n", one.results.title);
  std::fflush(stdout);
  for (const std::string& warning : one.results.warnings)
    fmt::print(stderr, "warning: {}\n", warning);
  for (const AnalysisResult& analysis : one.results.analyses) {
    const bool stopped = analysis.status == Status::stopped;
    if (!quiet) {
      fmt::print("  {:<20} {:<8} {:>6} rows {:>8.2f} s\n", analysis.name,
                 stopped                                  ? "stopped"
                 : analysis.attributes.contains("reused") ? "reused"
                                                          : "finished",
                 analysis.rows(), analysis.seconds);
      if (const auto stress = analysis.arrays.find("largest_stress");
          stress != analysis.arrays.end()) {
        fmt::print("    largest alternating stress: {:.4g} {}, at node {:.0f} in row {:.0f}\n",
                   stress->second.values[0], stress->second.unit, stress->second.values[2],
                   stress->second.values[1]);
      }
    }
    std::fflush(stdout);
    for (const std::string& warning : analysis.warnings)
      fmt::print(stderr, "{}: warning: {}\n", analysis.name, warning);
    if (stopped) fmt::print(stderr, "{}: stopped: {}\n", analysis.name, analysis.reason);
  }
  if (!quiet) fmt::print("Device: {}. {}\n", one.results.device, one.results.device_reason);
  if (!quiet) fmt::print("Report: {}\n", (one.folder / "report.html").string());
  if (!quiet && one.comparison) fmt::print("Comparison: {}\n", one.comparison->string());
}

void print_best_fits(const std::vector<CaseRun>& runs) {
  for (const CaseRun& one : runs) {
    for (const AnalysisResult& analysis : one.results.analyses) {
      if (analysis.attributes.contains("best_fit"))
        fmt::print("Best fit to {}: {}\n", analysis.name, one.results.title);
    }
  }
}

void print_plan(const Plan& plan) {
  fmt::print("{}{}\n  coordinates: {}\n  nonlinear elements: {}\n  points: {}\n", plan.title,
             plan.member.empty() ? "" : " (" + plan.member + ")", plan.coordinates, plan.elements,
             fmt::join(plan.points, ", "));
  for (const std::string& note : plan.notes) fmt::print("  deck: {}\n", note);
  for (const auto& [name, type, description] : plan.analyses)
    fmt::print("  analysis {} ({}): {}\n", name, type, description);
  fmt::print("  memory needed: about {:.0f} MB\n", std::ceil(plan.memory_bytes / 1e6));
  std::fflush(stdout);
  for (const std::string& warning : plan.warnings) fmt::print(stderr, "warning: {}\n", warning);
}

}  // namespace

void print_profile(const Profile& profile) {
  if (rank() != 0) return;
  double total = 0.0;
  for (const auto& [name, seconds] : profile.seconds) total += seconds;
  fmt::print("\nProfile, summed over ranks and threads\n");
  for (const auto& [name, seconds] : profile.seconds)
    fmt::print("  {:<42} {:>9.2f} s {:>4.0f}%\n", name, seconds, 100.0 * seconds / total);
  for (const auto& [name, count] : {std::pair("Newton iterations", profile.newton_iterations),
                                    {"Residuals", profile.residuals},
                                    {"Jacobians", profile.jacobians},
                                    {"Krylov iterations", profile.krylov_iterations}}) {
    fmt::print("  {:<42} {:>9}\n", name, count);
  }
}

ExitStatus run_command(const std::vector<Case>& cases, RunOptions options, bool quiet) {
  ExitStatus status = finished;
  const std::vector<CaseRun> runs = with_progress(
      std::move(options), quiet, [&](const RunOptions& own) { return run(cases, own); });
  for (const CaseRun& one : runs) {
    if (rank() == 0) print_run(one, quiet);
    if (std::ranges::count(one.results.analyses, Status::stopped, &AnalysisResult::status) > 0)
      status = stopped_early;
  }
  if (rank() == 0 && !quiet) print_best_fits(runs);
  // mpirun ends all ranks as soon as one exits with a status other than 0.
  std::fflush(stdout);
  return status;
}

ExitStatus fit_command(const Case& input, RunOptions options, bool quiet) {
  const Fit found = with_progress(std::move(options), quiet,
                                  [&](const RunOptions& own) { return fit(input, own); });
  if (rank() == 0) print_run(found.best, quiet);
  if (rank() == 0 && !quiet) {
    fmt::print("Fit: a misfit of {:.3g} after {} runs, in {}\n", found.misfit, found.runs,
               (found.best.folder / "fit.json").string());
    for (const auto& [name, value, low, high] : found.keys)
      fmt::print("  {} = {:.6g}, with a 95% interval from {:.6g} to {:.6g}\n", name, value, low,
                 high);
  }
  std::fflush(stdout);
  const bool has_stopped =
      std::ranges::count(found.best.results.analyses, Status::stopped, &AnalysisResult::status) > 0;
  return found.has_converged && !has_stopped ? finished : stopped_early;
}

ExitStatus check_command(const std::vector<Case>& cases) {
  for (const Case& input : cases) {
    for (const Plan& plan : check(input)) print_plan(plan);
    fmt::print("The case is valid.\n");
  }
  return finished;
}

ExitStatus new_command(const std::string& shipped, const std::filesystem::path& folder) {
  if (std::error_code ignored; std::filesystem::is_regular_file(shipped, ignored)) {
    write_case_for_deck(shipped, folder);
    fmt::print("Wrote {}. Its comments say what is left to you.\n",
               (folder / "case.toml").string());
    return finished;
  }
  copy_case(shipped, folder);
  fmt::print("Copied {}. {} says what it holds.\n", shipped, (folder / "README.md").string());
  return finished;
}

ExitStatus export_command(const std::filesystem::path& folder, const std::string& analysis,
                          const RowChoice& choice, const std::filesystem::path& file) {
  const Results results = read_results(folder);
  const MeshFields fields = mesh_fields(results, analysis, choice);
  write_vtu(file, fields);
  const AnalysisResult& result = results.analysis(analysis);
  fmt::print("Wrote {}: row {} of {}, with {} {:.6g} at {:.6g} Hz.\n", file.string(),
             fields.row + 1, analysis, result.columns[0].name, result.columns[0].values[fields.row],
             result.column("frequency_hz")[fields.row]);
  return finished;
}

ExitStatus report_command(const std::filesystem::path& folder) {
  fmt::print("Report: {}\n", write_report(folder).string());
  return finished;
}

ExitStatus surface_command(const Case& input, const std::optional<std::filesystem::path>& folder) {
  const Surface surface = process_surface(input, folder);
  const auto line = [&](std::string_view name, double value, std::string_view unit) {
    fmt::print("  {:<31} {:.4g} {}\n", name, value, unit);
  };
  const std::string& length = surface.length_unit;
  fmt::print("{}\n", surface.title);
  if (surface.gap) line("largest mesoscale gap", surface.gap->largest(), length);
  if (const auto& contact = surface.contact) {
    fmt::print("  {:<31} {}\n", "asperities", contact->asperities);
    line("large relative radius R'", contact->large_radius, length);
    line("small relative radius R''", contact->small_radius, length);
    line("equivalent radius", contact->radius, length);
    line("density", contact->density, "per " + length + "^2");
    line("largest gap between asperities", contact->max_gap, length);
  }
  std::fflush(stdout);
  for (const std::string& warning : surface.warnings) fmt::print(stderr, "warning: {}\n", warning);
  fmt::print("Report: {}\n", (surface.folder / "report.html").string());
  return finished;
}

}  // namespace overtone::cli
