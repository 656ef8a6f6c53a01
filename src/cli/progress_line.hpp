#pragma once

#include <chrono>

#include "overtone/overtone.hpp"

namespace overtone::cli {

/// Shows progress on standard error: one line that a terminal rewrites, or a new line every few
/// seconds in a log.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);

 private:
  bool is_terminal_;
  bool has_shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace overtone::cli
