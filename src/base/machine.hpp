#pragma once

#include <filesystem>

// What this process may use of the machine.
namespace overtone {

struct Limits {
  double memory;  ///< [bytes]
  double cores;   ///< The cores' worth of time.
};

/// What a container or Slurm allows all the ranks on this node together, and else infinity. Both
/// set their limits on a control group, or on one above it. `root` holds `proc` and `sys`.
[[nodiscard]] Limits control_group_limits(const std::filesystem::path& root = "/");

/// The same from Slurm's variables, as many clusters enforce a job's limits in other ways.
[[nodiscard]] Limits slurm_limits();

/// The least of those, of what is installed and of the limit on the process [bytes].
[[nodiscard]] double usable_memory();

/// The lesser of those limits on the cores.
[[nodiscard]] double core_quota();

/// Returns what is free in the heap to the system. Using it again costs page faults.
void give_memory_back();

}  // namespace overtone
