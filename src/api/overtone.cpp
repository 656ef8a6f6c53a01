#include "overtone/overtone.hpp"

#include <fmt/format.h>
#include <omp.h>

#include "io/results/result_files.hpp"
#include "report/report.hpp"
#include "solve/petsc.hpp"
#include "study/folders.hpp"
#include "study/job.hpp"

namespace overtone {
namespace {

namespace fs = std::filesystem;

/// Sets the threads of OpenMP, which OpenBLAS follows, for as long as it lives.
class ThreadCount {
 public:
  explicit ThreadCount(std::optional<int> threads) {
    if (threads && (*threads < 1 || *threads > 1024)) {
      throw InputError("--threads", fmt::format("{} threads cannot be used.", *threads),
                       "Give 1 to 1024.");
    }
    omp_set_num_threads(threads.value_or(before_));
  }
  ThreadCount(const ThreadCount&) = delete;
  ThreadCount& operator=(const ThreadCount&) = delete;
  ~ThreadCount() { omp_set_num_threads(before_); }

 private:
  int before_ = omp_get_max_threads();
};

void start_solver(const RunOptions& options) {
  if (options.device == Device::cuda) {
    throw InputError("--device cuda", "This build has no CUDA back end.", "Use --device cpu.");
  }
  try {
    solve::start_petsc(options.petsc_options);
  } catch (const std::runtime_error& error) {
    if (options.petsc_options.empty()) throw;
    throw InputError(fmt::format("-- {}", fmt::join(options.petsc_options, " ")), error.what(),
                     "See PETSc's manual for the options of SNES and KSP.");
  }
}

}  // namespace

std::string version() { return OVERTONE_VERSION; }

Plan check(const Case& input) {
  study::Job job(input, {});
  job.prepare();
  return job.plan();
}

std::vector<CaseRun> run(const std::vector<Case>& cases, const RunOptions& options) {
  const ThreadCount threads(options.threads);
  std::vector<std::unique_ptr<study::Job>> jobs;
  std::vector<fs::path> files;
  int tasks = 0;
  for (const Case& input : cases) {
    const study::Job& job = *jobs.emplace_back(std::make_unique<study::Job>(input, options.only));
    files.push_back(job.file().path());
    tasks += job.tasks();
    if (job.tasks() == 0) {
      throw InputError(files.back().string(), "The case has no analysis to run.",
                       "Add one, such as [analysis.modes] with type = \"modes\".");
    }
  }
  start_solver(options);
  for (const auto& job : jobs) job->prepare();
  const std::vector<fs::path> folders = study::result_folders(files, options.folder);
  for (const fs::path& folder : folders) study::make_writable(folder);

  const Results common{.version = version(), .device = "cpu", .threads = omp_get_max_threads()};
  study::ProgressMeter meter(tasks, options.on_progress);
  std::vector<CaseRun> runs;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    runs.push_back({folders[i], jobs[i]->run(folders[i], common, meter)});
    for (AnalysisResult& analysis : runs.back().results.analyses) analysis.arrays.clear();
  }
  return runs;
}

Results read_results(const fs::path& path) {
  std::error_code ignored;
  return io::read_hdf5(fs::is_directory(path, ignored) ? path / "results.h5" : path);
}

fs::path write_report(const fs::path& folder) {
  fs::path page = folder / "report.html";
  io::write_text(page, report::render(io::read_hdf5(folder / "results.h5")));
  return page;
}

}  // namespace overtone
