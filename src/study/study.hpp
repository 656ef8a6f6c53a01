#pragma once

#include <vector>

#include "base/work.hpp"
#include "kernels/load_cuda.hpp"
#include "overtone/run_types.hpp"
#include "solve/policy.hpp"
#include "study/ranks.hpp"
#include "study/task.hpp"

namespace overtone::study {

/// Where one rank's time went.
struct Timings {
  double reading = 0.0;   ///< The cases, with building and reducing their models [s].
  double checking = 0.0;  ///< The prestress and the modes [s].
  double trial = 0.0;     ///< Of the devices [s].
  Work work;
  TaskGraph graph;
  /// Each time that this rank has run a task.
  struct Entry {
    int job;
    Task task;
    TaskEnd end;
    double seconds;
  };
  std::vector<Entry> tasks;
};

/// Where and how a study is solved.
struct Means {
  /// The kernels run here, whatever the options say. It may be null.
  const kernels::Device* device = nullptr;
  /// For the option `device`. Without it the kernels stay where they are.
  std::function<kernels::LoadedDevice()> load_gpu;
  solve::PolicyChoice policy = solve::choose_policy;
  /// One for each case, in place of those that the options would give.
  std::vector<std::filesystem::path> folders;
};

struct Study {
  std::vector<CaseRun> runs;
  Timings timings;
};

/// Checks every member of every case, and then shares their tasks among the ranks, all of which
/// call this and get the same runs or the same error. `common` holds what describes the run.
[[nodiscard]] Study run_study(const std::vector<Case>& cases, const RunOptions& options,
                              const Ranks& ranks, Results common, const Means& means = {});

/// Every rank calls it, and gets the sum over all.
[[nodiscard]] Profile make_profile(const Timings& timings, const Ranks& ranks);

}  // namespace overtone::study
