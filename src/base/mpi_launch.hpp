#pragma once

#include <string>
#include <vector>

namespace overtone {

/// Whether mpirun or srun has started this process.
[[nodiscard]] bool is_launched();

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
  bool is_alone_;
  std::vector<std::string> known_;  ///< The names of all variables, before.
};

}  // namespace overtone
