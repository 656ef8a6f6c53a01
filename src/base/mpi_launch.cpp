#include "base/mpi_launch.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <string_view>

namespace overtone {
namespace {

std::map<std::string, std::string> all_variables() {
  std::map<std::string, std::string> all;
  for (char* const* entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t sign = text.find('=');
    all.emplace(text.substr(0, sign), text.substr(sign + 1));
  }
  return all;
}

/// On one node, Open MPI would spend a quarter of a second on networks that it will not use.
void shorten_mpi_start() {
  const char* all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool is_on_one_node = all != nullptr && here != nullptr && std::string_view(all) == here;
  if (!is_launched() || is_on_one_node) setenv("OMPI_MCA_pml", "ob1", 0);
  if (is_launched()) return;
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // Isolated processes would all share one scratch folder, and one that ends removes it from under
  // one that starts.
  std::error_code error;
  const std::filesystem::path scratch =
      std::filesystem::temp_directory_path(error) / ("overtone-mpi-" + std::to_string(getpid()));
  if (!error) setenv("OMPI_MCA_orte_top_session_dir", scratch.c_str(), 0);
}

/// The self-contained package carries Open MPI, which would look for its components where the
/// system that built it has them. scripts/pack-wheel makes the folder.
void use_carried_mpi() {
  Dl_info library{};
  if (dladdr(dlsym(RTLD_DEFAULT, "MPI_Init"), &library) == 0) return;
  const std::filesystem::path folder =
      std::filesystem::path(library.dli_fname).parent_path() / "openmpi";
  if (std::error_code error; !std::filesystem::exists(folder / "carried", error)) return;
  // It has only the components of a process that runs alone, so it must see no launcher, and no
  // settings that are meant for a cluster's own MPI.
  for (const auto& [name, value] : all_variables()) {
    for (const char* start : {"OMPI_", "OPAL_", "PMI", "SLURM_"}) {
      if (name.starts_with(start)) unsetenv(name.c_str());
    }
  }
  setenv("OMPI_MCA_mca_base_component_path", (folder / "components").c_str(), 0);
  setenv("OPAL_PKGDATADIR", (folder / "share").c_str(), 0);
  setenv("OPAL_SYSCONFDIR", (folder / "share").c_str(), 0);
  setenv("HWLOC_PLUGINS_PATH", (folder / "share").c_str(), 0);
}

}  // namespace

bool is_launched() {
  // A batch script has SLURM_PROCID too, but only what srun starts is a step.
  return std::ranges::any_of(
      std::array{"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
      [](const char* sign) { return std::getenv(sign) != nullptr; });
}

int launched_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* count = std::getenv(name))
      return static_cast<int>(std::strtol(count, nullptr, 10));
  }
  return 1;
}

MpiEnvironment::MpiEnvironment() : before_(all_variables()) {
  use_carried_mpi();
  is_alone_ = !is_launched();
  shorten_mpi_start();
}

MpiEnvironment::~MpiEnvironment() {
  // Open MPI adds variables of its own, by which mpirun would take itself for a rank.
  if (!is_alone_) return;
  for (const auto& [name, value] : all_variables()) {
    if (!before_.contains(name)) unsetenv(name.c_str());
  }
  for (const auto& [name, value] : before_) setenv(name.c_str(), value.c_str(), 1);
}

}  // namespace overtone
