#include "study/study.hpp"

#include "model/machine.hpp"
#include "study/comparison.hpp"
#include "study/folders.hpp"
#include "study/job.hpp"

namespace overtone::study {
namespace {

namespace fs = std::filesystem;

/// The jobs of one case file.
struct Batch {
  fs::path folder;
  std::vector<Job> jobs;
};

std::vector<Batch> prepare_all(const std::vector<Case>& cases, const RunOptions& options,
                               SystemCache& systems) {
  std::vector<io::Family> families;
  std::vector<fs::path> files;
  files.reserve(cases.size());
  for (const Case& input : cases)
    files.push_back(families.emplace_back(io::read_family(input)).path);
  const std::vector<fs::path> folders = result_folders(files, options.folder);

  std::vector<Batch> batches;
  double held = 0.0;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    Batch& batch = batches.emplace_back(Batch{folders[i]});
    for (const io::Member& member : families[i].members) {
      Job& job = batch.jobs.emplace_back(
          cases[i], member, member.folder.empty() ? batch.folder : batch.folder / member.folder,
          options, systems);
      job.prepare();
      if (job.plan().analyses.empty()) {
        throw InputError(files[i].string(), "The case has no analysis to run.",
                         "Add one, such as [analysis.modes] with type = \"modes\".");
      }
      if (held > 0.0 && held + job.plan().memory_bytes > 0.25 * usable_memory()) job.release();
      held += job.plan().memory_bytes;
    }
  }
  return batches;
}

}  // namespace

std::vector<CaseRun> run_study(const std::vector<Case>& cases, const RunOptions& options,
                               const Results& common) {
  SystemCache systems;
  std::vector<Batch> batches = prepare_all(cases, options, systems);
  int tasks = 0;
  for (const Batch& batch : batches) {
    for (const Job& job : batch.jobs) {
      make_writable(job.folder());
      tasks += job.tasks();
    }
  }

  ProgressMeter meter(tasks, options.on_progress);
  std::vector<CaseRun> runs;
  for (Batch& batch : batches) {
    std::vector<report::Member> members;
    for (Job& job : batch.jobs) {
      runs.push_back({job.folder(), job.run(common, meter)});
      keep_small_arrays(runs.back().results);
      members.push_back({job.member().label.empty() ? "base" : job.member().label,
                         job.member().folder, runs.back().results});
    }
    if (members.size() > 1 || !members[0].folder.empty()) {
      runs.back().comparison = write_comparison(batch.folder, batch.jobs[0].plan().title, members);
    } else {
      // The folder's report is now this case's, and no longer that of an earlier sweep.
      std::error_code ignored;
      fs::remove(batch.folder / "members.json", ignored);
    }
  }
  return runs;
}

}  // namespace overtone::study
