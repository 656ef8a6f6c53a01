#pragma once

#include "kernels/device.hpp"

namespace overtone::kernels {

struct LoadedDevice {
  std::unique_ptr<Device> device;
  /// Without one, whole sentences on what is missing and what to do.
  std::string problem;
  std::string remedy;
  bool has_gpu = false;  ///< Whether the machine has one, even if it cannot be used.
};

/// Loads the CUDA plug-in if there is a GPU to use it on. Its libraries take a tenth of a second
/// and 270 MB, so the driver is asked first.
[[nodiscard]] LoadedDevice load_cuda(int rank_on_node);

}  // namespace overtone::kernels
