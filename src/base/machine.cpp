#include "base/machine.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string>

namespace overtone {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// "No limit" is written as "max" or -1.
double limit_in(const std::filesystem::path& file) {
  double limit = 0.0;
  return std::ifstream(file) >> limit && limit > 0.0 ? limit : unlimited;
}

/// Version 2 of the control groups has the first of each pair of files, and version 1 the second.
void apply_group(const std::filesystem::path& group, Limits& limits) {
  limits.memory = std::min(
      {limits.memory, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  double quota = 0.0;
  double period = 0.0;
  if (std::ifstream(group / "cpu.max") >> quota >> period ||
      (std::ifstream(group / "cpu.cfs_quota_us") >> quota &&
       std::ifstream(group / "cpu.cfs_period_us") >> period)) {
    if (quota > 0.0) limits.cores = std::min(limits.cores, quota / period);
  }
}

/// Slurm writes 0 for all that the node has.
double slurm_variable(const char* name) {
  const char* text = std::getenv(name);
  const double value = text == nullptr ? 0.0 : std::strtod(text, nullptr);
  return value > 0.0 ? value : unlimited;
}

}  // namespace

Limits control_group_limits(const std::filesystem::path& root) {
  Limits limits{unlimited, unlimited};
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    std::filesystem::path group = root / "sys/fs/cgroup" / controllers;
    apply_group(group, limits);
    for (const auto& name : std::filesystem::path(path).relative_path())
      apply_group(group /= name, limits);
  }
  return limits;
}

Limits slurm_limits() {
  constexpr double mebibyte = 1024.0 * 1024.0;
  const double cores = slurm_variable("SLURM_CPUS_ON_NODE");
  return {mebibyte * std::min(slurm_variable("SLURM_MEM_PER_NODE"),
                              cores * slurm_variable("SLURM_MEM_PER_CPU")),
          cores};
}

double usable_memory() {
  static const double bytes = [] {
    double least = std::min(control_group_limits().memory, slurm_limits().memory);
    if (const long pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
      least =
          std::min(least, static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)));
    }
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
      least = std::min(least, static_cast<double>(limit.rlim_cur));
    }
    return least;
  }();
  return bytes;
}

double core_quota() { return std::min(control_group_limits().cores, slurm_limits().cores); }

void give_memory_back() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace overtone
