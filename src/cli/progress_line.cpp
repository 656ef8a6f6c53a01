#include "cli/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

namespace overtone::cli {
namespace {

constexpr const char* erase_line = "\r\033[K";

std::string duration(double seconds) {
  if (seconds < 100.0) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000.0) return fmt::format("{:.0f} min", seconds / 60.0);
  return fmt::format("{:.1f} h", seconds / 3600.0);
}

}  // namespace

ProgressLine::ProgressLine() : is_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (is_terminal_ && has_shown_) std::fputs(erase_line, stderr);
}

void ProgressLine::show(const Progress& progress) {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_ || (!is_terminal_ && !progress.seconds_left)) return;
  next_ = now + (is_terminal_ ? 100ms : 5000ms);
  has_shown_ = true;
  const std::string line = fmt::format(
      "{:3.0f}%  {}{}", 100.0 * progress.share, progress.task,
      progress.seconds_left ? ", about " + duration(*progress.seconds_left) + " left" : "");
  fmt::print(stderr, "{}{}{}", is_terminal_ ? erase_line : "", line, is_terminal_ ? "" : "\n");
}

}  // namespace overtone::cli
