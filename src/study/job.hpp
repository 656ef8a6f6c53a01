#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>

#include "io/case/case_file.hpp"
#include "study/progress_meter.hpp"

namespace overtone::study {

/// The prestress and modes of each distinct model, for as long as some job holds them.
using SystemCache = std::map<std::string, std::weak_ptr<const solve::System>>;

/// One member of a case on its way to one folder of results. Its analyses form a graph of tasks,
/// each keyed by a hash of its inputs; one whose key the folder holds already is not run again.
class Job {
 public:
  /// Without a folder there are no stored results. `options` and `systems` must outlive it.
  Job(Case input, io::Member member, std::optional<std::filesystem::path> folder,
      const RunOptions& options, SystemCache& systems);

  /// Reads the case and, if anything is to be solved, finds the prestress and the modes. That shows
  /// every fault that input can have.
  void prepare();

  /// Frees all that `prepare` made. `run` makes it again.
  void release();

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const std::filesystem::path& folder() const { return *folder_; }
  [[nodiscard]] const io::Member& member() const { return member_; }
  /// How many parts that need the solver are left to run.
  [[nodiscard]] int tasks() const { return tasks_; }

  /// Each analysis's CSV file is written as soon as it ends. `common` holds what describes the run.
  [[nodiscard]] Results run(Results common, ProgressMeter& meter);

 private:
  void choose_analyses();
  void load_stored();
  void prepare_system();
  void check_analyses() const;
  [[nodiscard]] std::string key_of(const io::NamedAnalysis& named) const;
  [[nodiscard]] AnalysisResult run_analysis(const io::NamedAnalysis& named, const Results& earlier,
                                            ProgressMeter& meter) const;

  Case input_;
  io::Member member_;
  std::optional<std::filesystem::path> folder_;
  const RunOptions& options_;
  SystemCache& systems_;

  Plan plan_;
  int tasks_ = 0;
  double seconds_ = 0.0;  ///< Spent before `run`.
  std::shared_ptr<const io::CaseFile> file_;
  std::set<std::string> chosen_;
  Results stored_;  ///< What the folder holds that is still good.
  std::shared_ptr<const solve::System> system_;
};

}  // namespace overtone::study
