#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>
#include <utility>

#include "overtone/overtone.hpp"

namespace overtone::study {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Turns the progress of tasks, which it takes to be equally long, into that of a whole run.
class ProgressMeter {
 public:
  ProgressMeter(int tasks, std::function<void(const Progress&)> listener)
      : tasks_(tasks), listener_(std::move(listener)) {}

  void report(const std::string& task, double share_of_task) {
    if (!listener_) return;
    // A branch that folds back undoes nothing.
    share_ = std::max(share_, (done_ + share_of_task) / tasks_);
    Progress progress{task, share_};
    if (share_ > 0.02) progress.seconds_left = clock_.seconds() * (1.0 - share_) / share_;
    listener_(progress);
  }

  void finish_task() { ++done_; }

 private:
  int tasks_;
  std::function<void(const Progress&)> listener_;
  int done_ = 0;
  double share_ = 0.0;
  Stopwatch clock_;
};

}  // namespace overtone::study
