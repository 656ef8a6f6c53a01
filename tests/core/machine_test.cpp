#include "base/machine.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <fstream>

#include "support/scratch.hpp"

namespace overtone {
namespace {

Limits limits_among(const std::vector<std::pair<std::string, std::string>>& files) {
  const test::Scratch scratch;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((scratch / name).parent_path());
    std::ofstream(scratch / name) << text;
  }
  return control_group_limits(scratch / "");
}

TEST(Machine, TakesTheLeastLimitOfAllControlGroupsAboveTheProcess) {
  const Limits second = limits_among({{"proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n"},
                                      {"sys/fs/cgroup/slurm/memory.max", "9000\n"},
                                      {"sys/fs/cgroup/slurm/cpu.max", "max 100000\n"},
                                      {"sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"},
                                      {"sys/fs/cgroup/slurm/job_7/cpu.max", "250000 100000\n"},
                                      {"sys/fs/cgroup/slurm/job_8/memory.max", "10\n"},
                                      {"sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"}});
  EXPECT_EQ(second.memory, 4000.0);
  EXPECT_EQ(second.cores, 2.5);

  const Limits first =
      limits_among({{"proc/self/cgroup", "5:cpu,cpuacct:/a\n4:memory:/slurm/job_7\n"},
                    {"sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "4000\n"},
                    {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_quota_us", "-1\n"},
                    {"sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_period_us", "100000\n"}});
  EXPECT_EQ(first.memory, 4000.0);
  EXPECT_TRUE(std::isinf(first.cores));
}

TEST(Machine, ReadsSlurmsLimitsForThisNode) {
  setenv("SLURM_CPUS_ON_NODE", "3", 1);
  setenv("SLURM_MEM_PER_CPU", "1024", 1);
  setenv("SLURM_MEM_PER_NODE", "0", 1);
  const Limits limits = slurm_limits();
  for (const char* name : {"SLURM_CPUS_ON_NODE", "SLURM_MEM_PER_CPU", "SLURM_MEM_PER_NODE"})
    unsetenv(name);
  EXPECT_EQ(limits.memory, 3.0 * (1 << 30));
  EXPECT_EQ(limits.cores, 3.0);
}

}  // namespace
}  // namespace overtone
