#pragma once

#include <map>
#include <string>

namespace overtone {

/// Whether mpirun or srun has started this process.
[[nodiscard]] bool is_launched();

/// How many ranks that launcher says it has started, or 1.
[[nodiscard]] int launched_ranks();

/// The variables with which MPI is to start. In a process that runs alone they hold only while this
/// lives, since they would mislead an mpirun that the process starts later. What the user has set
/// is left alone.
class MpiEnvironment {
 public:
  MpiEnvironment();
  ~MpiEnvironment();
  MpiEnvironment(const MpiEnvironment&) = delete;
  MpiEnvironment& operator=(const MpiEnvironment&) = delete;

 private:
  bool is_alone_ = true;
  std::map<std::string, std::string> before_;
};

}  // namespace overtone
