#pragma once

#include <string>
#include <tuple>
#include <vector>

namespace overtone::study {

/// The least that a rank takes on at a time.
struct Task {
  enum class Kind {
    stage,    ///< Of one part of an analysis.
    table,    ///< Writes an analysis's CSV file.
    publish,  ///< Writes the job's other files.
  };

  Kind kind = Kind::publish;
  std::string label;  ///< For the progress display.
  int analysis = 0;
  int part = 0;
  int stage = 0;
  double cost = 0.0;         ///< About its arithmetic operations.
  std::vector<int> after;    ///< Earlier tasks of its job.
  bool is_periodic = false;  ///< Whether it solves a harmonic balance with nonlinear elements.
  bool steps_in_time = false;
};

inline auto fields(Task& task) {
  return std::tie(task.kind, task.label, task.analysis, task.part, task.stage, task.cost,
                  task.after, task.is_periodic, task.steps_in_time);
}

/// The tasks of each job.
using TaskGraph = std::vector<std::vector<Task>>;

struct TaskId {
  int job = 0;
  int task = 0;
};

inline auto fields(TaskId& id) { return std::tie(id.job, id.task); }

}  // namespace overtone::study
