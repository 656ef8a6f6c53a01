#include "kernels/load_cuda.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>

#include "kernels/registry.hpp"

namespace overtone::kernels {
namespace {

namespace fs = std::filesystem;

/// Beside the program or the library that holds this code, or where it is installed from there.
fs::path plugin_path() {
  if (const char* given = std::getenv("OVERTONE_CUDA_PLUGIN")) return given;
  constexpr const char* name = "libovertone_cuda.so";
  Dl_info own{};
  dladdr(reinterpret_cast<void*>(&plugin_path), &own);
  std::error_code ignored;
  const fs::path program = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const fs::path& folder :
       {program.parent_path() / "lib", fs::path(own.dli_fname).parent_path()}) {
    if (folder.is_absolute() && !fs::exists(program / name, ignored) &&
        fs::exists(folder / name, ignored))
      return folder / name;
  }
  return program / name;
}

template <class Function>
Function* find(void* library, const char* name) {
  return library == nullptr ? nullptr : reinterpret_cast<Function*>(dlsym(library, name));
}

/// Nothing is missing if the problem is empty. A driver that does not start counts as a GPU.
LoadedDevice ask_driver() {
  void* driver = dlopen("libcuda.so.1", RTLD_NOW);
  auto* const start = find<int(unsigned)>(driver, "cuInit");
  auto* const count_devices = find<int(int*)>(driver, "cuDeviceGetCount");
  if (start == nullptr || count_devices == nullptr) {
    return {nullptr, "The NVIDIA driver is missing: libcuda.so.1 cannot be loaded.",
            "Install it, or use --device cpu."};
  }
  constexpr int no_device = 100;  // CUDA_ERROR_NO_DEVICE
  int count = 0;
  int code = start(0);
  if (code == 0) code = count_devices(&count);
  if (code == no_device || (code == 0 && count == 0)) {
    return {nullptr, "The device is missing: the NVIDIA driver finds no GPU.",
            "Check nvidia-smi and CUDA_VISIBLE_DEVICES, or use --device cpu."};
  }
  if (code == 0) return {.has_gpu = true};
  return {nullptr, fmt::format("The NVIDIA driver does not start, with error {}.", code),
          "Check nvidia-smi, or use --device cpu.", true};
}

}  // namespace

LoadedDevice load_cuda(int rank_on_node) {
  const fs::path path = plugin_path();
  LoadedDevice driver = ask_driver();
  const auto unusable = [&](std::string problem, std::string remedy) {
    return LoadedDevice{nullptr, std::move(problem), std::move(remedy), driver.has_gpu};
  };
  const std::string rebuild =
      "Build overtone with the CUDA toolkit on the path, or use --device cpu.";
  if (std::error_code ignored; !fs::exists(path, ignored))
    return unusable(fmt::format("The CUDA build is missing: there is no {}.", path.string()),
                    rebuild);
  if (!driver.problem.empty()) return driver;
  // It is never closed, as CUDA's runtime has handlers for the end of the process.
  auto* const open =
      find<OpenDevice>(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL), "overtone_open_cuda");
  if (open == nullptr) {
    return unusable(fmt::format("The CUDA build cannot be loaded: {}.", dlerror()),
                    "Put the folder of CUDA's libraries on LD_LIBRARY_PATH, or use --device cpu.");
  }
  try {
    if (Device* device = open(interface_version, rank_on_node))
      return {.device = std::unique_ptr<Device>(device), .has_gpu = true};
    return unusable(fmt::format("The CUDA build {} is of another release.", path.string()),
                    rebuild);
  } catch (const std::runtime_error& error) {
    return unusable(error.what(),
                    "Check that the driver is as new as the toolkit, or use --device cpu.");
  }
}

}  // namespace overtone::kernels
