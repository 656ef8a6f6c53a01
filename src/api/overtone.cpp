#include "overtone/overtone.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/mpi_launch.hpp"
#include "base/parallel.hpp"
#include "overtone/fit.hpp"
#include "report/report.hpp"
#include "results/result_files.hpp"
#include "solve/newton/petsc.hpp"
#include "study/comparison.hpp"
#include "study/fit.hpp"
#include "study/job.hpp"
#include "study/study.hpp"

namespace overtone {
namespace {

namespace fs = std::filesystem;

int count_threads(std::optional<int> given, const study::Ranks& ranks) {
  if (given && (*given < 1 || *given > 1024)) {
    throw InputError("--threads", fmt::format("{} threads cannot be used.", *given),
                     "Give 1 to 1024.");
  }
  // Clusters often set OMP_NUM_THREADS to a whole node, whatever the ranks on it.
  const bool is_trusted = ranks.size() == 1 && std::getenv("OMP_NUM_THREADS") != nullptr;
  const int usual = ThreadCount::in_loops();
  return given.value_or(is_trusted ? usual : std::min(usual, ranks.cores()));
}

void start_solver(const RunOptions& options) {
  try {
    solve::start_petsc(options.petsc_options);
  } catch (const std::runtime_error& error) {
    if (options.petsc_options.empty()) throw;
    throw InputError(fmt::format("-- {}", fmt::join(options.petsc_options, " ")), error.what(),
                     "See PETSc's manual for the options of SNES and KSP.");
  }
}

/// Starts PETSc, MPI and the threads, and gives `work` the means to run cases.
template <class Work>
auto with_solver(const RunOptions& options, const Work& work) {
  start_solver(options);
  const study::Ranks ranks(options.share_ranks);
  const int threads = count_threads(options.threads, ranks);
  const ThreadCount guard(threads, threads);
  const study::Runner runner = [&](const std::vector<Case>& cases,
                                   const std::vector<fs::path>& folders, const RunOptions& own,
                                   const Results& common) {
    const auto load_gpu = [&] { return kernels::load_cuda(ranks.rank_on_node()); };
    study::Study study =
        study::run_study(cases, own, ranks, common, {.load_gpu = load_gpu, .folders = folders});
    if (own.on_profile) own.on_profile(study::make_profile(study.timings, ranks));
    return std::move(study.runs);
  };
  Results common{.version = version(),
                 .device = "cpu",
                 .ranks = ranks.size(),
                 .threads = threads,
                 .device_reason = "It was asked for."};
  if (options.share_ranks && ranks.size() == 1 && launched_ranks() > 1) {
    common.warnings.push_back(
        fmt::format("{} ranks were started, but they cannot reach each other, so each runs alone. "
                    "Start them with the mpirun of the MPI that overtone was built with, or give "
                    "srun --mpi. The self-contained package has one rank only.",
                    launched_ranks()));
  }
  return work(ranks, common, runner);
}

}  // namespace

std::string version() { return OVERTONE_VERSION; }

int rank() { return study::Ranks::world_rank(); }

std::vector<Plan> check(const Case& input) {
  const RunOptions options;
  study::Systems systems(nullptr);
  std::vector<Plan> plans;
  std::optional<study::Job> previous;  // Keeps its system for the next, which may share it.
  for (const io::Member& member : io::read_family(input).members) {
    study::Job job(input, member, std::nullopt, options, systems);
    plans.push_back(job.check());
    previous.emplace(std::move(job));
  }
  return plans;
}

std::vector<CaseRun> run(const std::vector<Case>& cases, const RunOptions& options) {
  return with_solver(options,
                     [&](const study::Ranks&, const Results& common, const study::Runner& runner) {
                       return runner(cases, {}, options, common);
                     });
}

Fit fit(const Case& input, const RunOptions& options) {
  return with_solver(options, std::bind_front(study::fit_case, input, options));
}

Results read_results(const fs::path& path) {
  std::error_code ignored;
  return io::read_hdf5(fs::is_directory(path, ignored) ? path / "results.h5" : path);
}

fs::path write_report(const fs::path& folder) {
  fs::path page = folder / "report.html";
  if (study::rewrite_comparison(folder) != page)
    io::write_text(page, report::render(io::read_hdf5(folder / "results.h5")));
  return page;
}

}  // namespace overtone
