#pragma once

#include <filesystem>
#include <memory>

#include "io/case/case_file.hpp"
#include "study/progress_meter.hpp"

namespace overtone::study {

/// One case on its way to one folder of results.
class Job {
 public:
  /// Reads the case. `only` names the analyses to run; all if it is empty.
  Job(const Case& input, const std::vector<std::string>& only);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job();

  [[nodiscard]] const io::CaseFile& file() const { return file_; }

  /// Finds the prestress and the modes, and with them the last faults that input can have.
  void prepare();

  [[nodiscard]] Plan plan() const;
  [[nodiscard]] int tasks() const;

  /// Each analysis's CSV file is written as soon as it ends. `common` holds what describes the run.
  [[nodiscard]] Results run(const std::filesystem::path& folder, Results common,
                            ProgressMeter& meter);

 private:
  [[nodiscard]] AnalysisResult run_analysis(const io::NamedAnalysis& named,
                                            ProgressMeter& meter) const;

  Stopwatch reading_;
  io::CaseFile file_;
  std::vector<const io::NamedAnalysis*> chosen_;
  std::unique_ptr<solve::System> system_;
  double seconds_ = 0.0;  ///< Spent before `run`.
};

}  // namespace overtone::study
