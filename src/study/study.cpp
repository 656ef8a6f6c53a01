#include "study/study.hpp"

#include <deque>
#include <ranges>
#include <thread>

#include "analysis/packed_results.hpp"
#include "analysis/periodic/outline.hpp"
#include "base/machine.hpp"
#include "base/parallel.hpp"
#include "base/stage.hpp"
#include "kernels/own_laws.hpp"
#include "solve/newton/petsc.hpp"
#include "study/best_fit.hpp"
#include "study/comparison.hpp"
#include "study/device_choice.hpp"
#include "study/device_trial.hpp"
#include "study/dispatch.hpp"
#include "study/job.hpp"
#include "study/store/folders.hpp"
#include "study/store/outputs.hpp"

namespace overtone::study {
namespace {

namespace fs = std::filesystem;

/// Of all the decompositions that go to every rank [bytes].
constexpr std::size_t most_sent = 100'000'000;

/// One rank's part in a run.
class Run {
 public:
  Run(const RunOptions& options, const Ranks& ranks, const Means& means)
      : options_(options),
        ranks_(ranks),
        has_device_(means.device != nullptr),
        systems_(means.device, means.policy),
        folders_(means.folders) {}

  void list_jobs(const std::vector<Case>& cases) {
    std::vector<io::Family> families;
    std::vector<fs::path> files;
    files.reserve(cases.size());
    for (const Case& input : cases)
      files.push_back(families.emplace_back(io::read_family(input)).path);
    if (folders_.empty()) folders_ = result_folders(files, options_.folder);
    for (std::size_t i = 0; i < cases.size(); ++i) {
      for (const io::Member& member : families[i].members) {
        jobs_.emplace_back(cases[i], member,
                           member.folder.empty() ? folders_[i] : folders_[i] / member.folder,
                           options_, systems_);
        case_of_.push_back(i);
      }
    }
    // A run that is refused should be so at once, and must not read what another is writing.
    if (ranks_.rank() == 0) locks_.take(folders_);
  }

  /// Returns why the kernels must run on the CPU, if a case has a law of the program's own.
  std::optional<std::string> read_jobs() {
    const Stopwatch reading;
    // A rank with no job of its own reads one that it will work on.
    const int readers = std::min(ranks_.size(), static_cast<int>(jobs_.size()));
    const auto read = [](Job& job) {
      std::string law;
      for (const kernels::ElementGroup& group : job.file().model().groups) {
        if (law.empty() && kernels::own_laws().contains(group.law_name())) law = group.law_name();
      }
      return std::pair(job.file().model_hash(), law);
    };
    // Jobs with the same model go to the same rank, which decomposes it once for all.
    std::map<std::string, int> owners;
    std::optional<std::string> why;
    for (const auto& [model, law] : for_jobs<std::pair<std::string, std::string>>(
             [&](int job) { return job % readers == ranks_.rank() % readers; }, read)) {
      owner_of_.push_back(owners.emplace(model, owners.size() % ranks_.size()).first->second);
      if (!why && !law.empty())
        why = "The law " + law + " is this program's own, and runs only on the CPU.";
    }
    timings.reading = reading.seconds();
    return why;
  }

  /// For `--device cuda`.
  void require_gpu(const std::function<kernels::LoadedDevice()>& load, Results& common) {
    ranks_.together([&] {
      kernels::LoadedDevice loaded = load();
      if (!loaded.device) throw InputError("--device cuda", loaded.problem, loaded.remedy);
      gpu_ = std::move(loaded.device);
    });
    has_device_ = true;
    systems_.use_device(gpu_.get());
    common.device = "cuda";
    common.device_reason += " " + describe_gpus(ranks_, *gpu_);
  }

  void check_jobs() {
    const Stopwatch checking;
    if (ranks_.size() > std::ssize(jobs_)) build_everywhere();
    titles_ = for_own_jobs<std::string>([](Job& job) {
      const Plan plan = job.check();
      if (plan.analyses.empty()) {
        throw InputError(job.file().path().string(), "The case has no analysis to run.",
                         "Add one, such as [analysis.modes] with type = \"modes\".");
      }
      return plan.title;
    });
    timings.checking = checking.seconds();
  }

  /// Finds the tables of each case, and refuses a run that would overwrite what it reads.
  void check_outputs() {
    using Files = std::pair<std::vector<std::string>, std::vector<std::string>>;
    const std::vector<Files> files = for_own_jobs<Files>([](Job& job) {
      const std::set<std::string>& inputs = job.file().inputs();
      return Files{{inputs.begin(), inputs.end()}, job.tables()};
    });
    std::set<std::string> inputs;
    std::vector<fs::path> outputs;
    tables_.resize(folders_.size());
    for (std::size_t job = 0; job < jobs_.size(); ++job) {
      inputs.insert(files[job].first.begin(), files[job].first.end());
      std::set<std::string>& tables = tables_[case_of_[job]];
      const fs::path member = jobs_[job].member().folder;
      for (const std::string& table : files[job].second) tables.insert(member / table);
      for (const char* name : {"results.h5", "summary.json", "report.html"})
        outputs.push_back(jobs_[job].folder() / name);
      if (member.empty()) continue;
      tables.insert({"members.csv", "members.all.csv"});
      for (const char* name : {"members.json", "comparison.html", "report.html"})
        outputs.push_back(folders_[case_of_[job]] / name);
    }
    for (std::size_t i = 0; i < folders_.size(); ++i) {
      for (const std::string& table : tables_[i]) outputs.push_back(folders_[i] / table);
    }
    ranks_.together([&] {
      if (ranks_.rank() == 0) require_inputs_spared(outputs, inputs);
    });
  }

  void list_tasks() {
    std::vector<std::vector<std::string>> left_over;
    ranks_.together([&] {
      if (ranks_.rank() != 0) return;
      for (const Job& job : jobs_) make_writable(job.folder());
      locks_.take(folders_);
      for (std::size_t i = 0; i < folders_.size(); ++i)
        left_over.push_back(table_lists_.emplace_back(folders_[i], tables_[i]).warnings());
    });
    left_over = unpack<decltype(left_over)>(ranks_.exchange(pack(left_over)).front());
    using Beginning = std::pair<std::vector<std::string>, std::vector<Task>>;
    // Braces keep the order of the two calls.
    for (auto& [warnings, tasks] :
         for_own_jobs<Beginning>([](Job& job) { return Beginning{job.warnings(), job.begin()}; })) {
      // The first member of a case tells of its folder.
      std::ranges::copy(std::exchange(left_over[case_of_[warnings_.size()]], {}),
                        std::back_inserter(warnings));
      warnings_.push_back(std::move(warnings));
      timings.graph.push_back(std::move(tasks));
    }
  }

  /// Decides for `--device auto`, by the analysis that has the most work left.
  void choose_device(const std::function<kernels::LoadedDevice()>& load, Results& common) {
    const Stopwatch clock;
    const Workload work = measure_workload(timings.graph);
    const auto predict = [&](const kernels::Device* device) {
      Job& job = use(work.job);
      const solve::System& system = job.system()->system;
      systems_.use_device(device);
      const int threads = ThreadCount::in_loops();
      return predict_time(work, system,
                          job.file().analyses()[work.analysis].analysis->outline()->discretisation,
                          ranks_.size(), count_workers(threads, device != nullptr), threads);
    };
    const DeviceChoice choice = study::choose_device(ranks_, {work.cost, predict}, load, gpu_);
    has_device_ = choice.uses_gpu;
    if (gpu_) timings.trial = clock.seconds();
    if (!has_device_) systems_.use_device(nullptr);
    common.device = has_device_ ? "cuda" : "cpu";
    common.device_reason = choice.reason;
    if (choice.is_fault) common.warnings.push_back("The GPU was not used. " + choice.reason);
  }

  /// A task that throws holds up only what needs it. The first such error is thrown at the end.
  std::vector<Results> work(const Results& common) {
    const int threads = ThreadCount::in_loops();
    int workers = count_workers(threads, has_device_);
    for (const std::string& others : ranks_.exchange(pack(workers)))
      workers = std::min(workers, unpack<int>(others));
    ranks_.together([&] {
      const std::unique_ptr<Dispatcher> dispatcher =
          make_dispatcher(ranks_, timings.graph, options_, workers);
      {
        std::vector<std::jthread> others;
        for (int thread = 1; thread < workers; ++thread)
          others.emplace_back([&, thread] { take_tasks(*dispatcher, thread, threads, common); });
        take_tasks(*dispatcher, 0, threads, common);
      }
      if (failure_) std::rethrow_exception(failure_);
      dispatcher->check_stop();
    });
    return gather(published_);
  }

  std::vector<CaseRun> compare(std::vector<Results> results) {
    std::vector<CaseRun> runs;
    std::vector<ComparedMember> members;
    for (std::size_t job = 0; job < jobs_.size(); ++job) {
      runs.push_back({jobs_[job].folder(), results[job]});
      members.push_back({jobs_[job].member(), std::move(results[job])});
      if (job + 1 < jobs_.size() && case_of_[job + 1] == case_of_[job]) continue;
      const fs::path& folder = folders_[case_of_[job]];
      runs.back().comparison = comparison_path(folder, members);
      if (runs.back().comparison) {
        mark_best_fits(members);
        mark_best_fits(std::span(runs).last(members.size()));
      }
      ranks_.together([&] {
        if (ranks_.rank() != 0) return;
        write_comparison(folder, titles_[job + 1 - members.size()], members);
        table_lists_[case_of_[job]].close();
      });
      members.clear();
    }
    return runs;
  }

  Timings timings;

 private:
  /// With more ranks than jobs, the others build the system of the job that they have read while
  /// its owner does. A fault is left for the owner to find, as it names the member.
  void build_everywhere() {
    const std::vector<std::string> decompositions = for_own_jobs<std::string>(
        [&](Job& job) { return job.decompose_ahead(most_sent / jobs_.size()); });
    if (ranks_.rank() < std::ssize(jobs_)) return;
    const std::size_t job = ranks_.rank() % jobs_.size();
    try {
      jobs_[job].build_ahead(decompositions[job]);
    } catch (const std::exception&) {
      return;
    }
  }

  /// The worker threads, each of which takes tasks. That is faster than all threads on one
  /// solution, whose loops are short. More than eight would queue for PETSc, so further threads
  /// share the loops. With a GPU, half of them are waiting for their batch at any time.
  [[nodiscard]] int count_workers(int threads, bool has_device) const {
    if (!solve::allows_solver_threads() ||
        (ranks_.size() > 1 && !(has_device && ranks_.allows_threads())))
      return 1;
    const int wanted = has_device ? std::clamp(2 * threads, 16, 64) : std::min(threads, 8);
    const double fitting = 0.7 * usable_memory() / ranks_.on_this_node() / most_memory_;
    return static_cast<int>(std::clamp<double>(fitting, 1.0, wanted));
  }

  void take_tasks(Dispatcher& dispatcher, int thread, int threads, Results common) {
    std::optional<ThreadCount> guard;
    const double before = (timings.reading + timings.checking) / static_cast<double>(jobs_.size());
    const auto report = [&](double share) {
      guard.emplace(std::max(1, threads / dispatcher.report(thread, share)));
    };
    work_done() = {};
    TaskEnd end;
    while (const std::optional<Assignment> assignment =
               dispatcher.next(thread, std::exchange(end, {}))) {
      const Stopwatch clock;
      common.seconds = before + assignment->job_seconds;
      try {
        report(0.0);
        end = run_task(assignment->id.job, assignment->task, thread, report, common);
        const std::scoped_lock lock(mutex_);
        timings.tasks.push_back({assignment->id.job, assignment->task, end, clock.seconds()});
      } catch (const Interrupted&) {
        continue;
      } catch (...) {
        const std::scoped_lock lock(mutex_);
        if (!failure_) failure_ = std::current_exception();
      }
      // Else each thread's heap stays as large as its largest table. The next task pays with page
      // faults, which a run of short ones would feel.
      if (threads > 1 && clock.seconds() > 1.0) give_memory_back();
    }
    const std::scoped_lock lock(mutex_);
    timings.work += work_done();
  }

  TaskEnd run_task(int number, const Task& task, int thread,
                   const std::function<void(double)>& report, Results common) {
    std::unique_lock lock(mutex_);
    job_of_thread_[thread] = number;
    Job& job = use(number);
    if (task.kind == Task::Kind::curve) {
      const CurveTask prepared = job.prepare(task);
      lock.unlock();
      return prepared.run(report);
    }
    // The other two hold whole results, and so set the peak memory of a large job.
    if (job.memory() > 1e8) give_memory_back();
    if (task.kind == Task::Kind::table) {
      job.write_table(task);
    } else {
      std::ranges::copy(warnings_[number], std::back_inserter(common.warnings));
      keep_small_arrays(published_.emplace_back(number, job.publish(std::move(common))).second);
    }
    return {true};
  }

  /// Loads a job, and unloads those that were used longest ago to make room.
  Job& use(int job) {
    std::erase_if(loaded_, [&](const auto& entry) { return entry.first == job; });
    std::ignore = jobs_[job].file();
    loaded_.emplace_front(job, jobs_[job].memory());
    most_memory_ = std::max(most_memory_, jobs_[job].task_memory());
    double room = 0.25 * usable_memory() / ranks_.on_this_node();
    std::erase_if(loaded_, [&](const auto& entry) {
      room -= entry.second;
      if (room >= 0.0 || entry.first == job ||
          std::ranges::count(job_of_thread_ | std::views::values, entry.first) > 0)
        return false;
      jobs_[entry.first].unload();
      return true;
    });
    return jobs_[job];
  }

  /// What all ranks have found, job by job.
  template <class Value>
  std::vector<Value> gather(const std::vector<std::pair<int, Value>>& own) const {
    std::vector<Value> values(jobs_.size());
    for (const std::string& bytes : ranks_.exchange(pack(own))) {
      for (auto& [job, value] : unpack<std::vector<std::pair<int, Value>>>(bytes))
        values[job] = std::move(value);
    }
    return values;
  }

  template <class Value>
  std::vector<Value> for_jobs(const std::function<bool(int)>& is_own,
                              const std::function<Value(Job&)>& find) {
    std::vector<std::pair<int, Value>> own;
    ranks_.together([&] {
      for (int job = 0; job < std::ssize(jobs_); ++job) {
        if (options_.should_stop && options_.should_stop()) throw Interrupted();
        try {
          if (is_own(job)) own.emplace_back(job, find(use(job)));
        } catch (const InputError& error) {
          const std::string& label = jobs_[job].member().label;
          if (label.empty()) throw;
          throw InputError(error.place(), error.problem(),
                           error.remedy() + " This is in the member " + label + ".");
        }
      }
    });
    return gather(own);
  }

  template <class Value>
  std::vector<Value> for_own_jobs(const std::function<Value(Job&)>& find) {
    return for_jobs([&](int job) { return owner_of_[job] == ranks_.rank(); }, find);
  }

  const RunOptions& options_;
  const Ranks& ranks_;
  bool has_device_;
  std::unique_ptr<kernels::Device> gpu_;  ///< That has been tried. It outlives the systems.
  Systems systems_;
  std::vector<fs::path> folders_;              ///< One for each case.
  std::vector<std::set<std::string>> tables_;  ///< Likewise, within that folder.
  std::vector<TableList> table_lists_;         ///< Likewise, on rank 0.
  FolderLocks locks_;
  std::vector<Job> jobs_;
  // For each job:
  std::vector<std::size_t> case_of_;
  std::vector<int> owner_of_;
  std::vector<std::string> titles_;
  std::vector<std::vector<std::string>> warnings_;
  std::mutex mutex_;  ///< While tasks run, it guards the jobs and all below.
  std::deque<std::pair<int, double>> loaded_;  ///< With their memory, the latest first.
  double most_memory_ = 1.0;
  std::map<int, int> job_of_thread_;
  std::vector<std::pair<int, Results>> published_;
  std::exception_ptr failure_;
};

}  // namespace

Study run_study(const std::vector<Case>& cases, const RunOptions& options, const Ranks& ranks,
                Results common, const Means& means) {
  if (cases.empty()) return {};
  // Only a model that takes long to make ready shows its stages.
  std::optional<StageListener> stages(
      std::in_place, [&, clock = Stopwatch()](const std::string& stage) {
        if (options.on_progress && ranks.rank() == 0 && clock.seconds() > 2.0)
          options.on_progress({stage});
      });
  Run run(options, ranks, means);
  ranks.together([&] { run.list_jobs(cases); });
  const std::optional<std::string> why_cpu = run.read_jobs();
  const Device device = means.load_gpu ? options.device : Device::cpu;
  if (device == Device::cuda && why_cpu)
    throw InputError("--device cuda", *why_cpu, "Use --device cpu or auto.");
  if (device == Device::cuda) run.require_gpu(means.load_gpu, common);
  run.check_jobs();
  run.check_outputs();
  run.list_tasks();
  stages.reset();
  if (device == Device::automatic && why_cpu) common.device_reason = *why_cpu;
  if (device == Device::automatic && !why_cpu) run.choose_device(means.load_gpu, common);
  std::vector<CaseRun> runs = run.compare(run.work(common));
  return {std::move(runs), std::move(run.timings)};
}

}  // namespace overtone::study
