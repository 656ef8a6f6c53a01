#pragma once

#include <gtest/gtest.h>

#include "cuda/host/layer.hpp"
#include "kernels/load_cuda.hpp"
#include "kernels/registry.hpp"

extern "C" overtone::kernels::OpenDevice overtone_open_cuda;

namespace overtone::test {

/// The host layer with an order of threads, or without one a real GPU.
struct Target {
  const char* name;
  std::optional<host::Order> order;
};

inline void PrintTo(const Target& target, std::ostream* out) { *out << target.name; }

inline constexpr Target rising{"rising", host::Order::rising};
inline constexpr Target falling{"falling", host::Order::falling};
inline constexpr Target shuffled{"shuffled", host::Order::shuffled};
inline constexpr Target gpu{"gpu"};

inline std::unique_ptr<kernels::Device> open_host_layer(host::Order order, int rank_on_node = 0) {
  host::layer().order = order;
  return std::unique_ptr<kernels::Device>(
      overtone_open_cuda(kernels::interface_version, rank_on_node));
}

class OnDevice : public testing::TestWithParam<Target> {
 protected:
  void SetUp() override {
    host::layer() = {};
    kernels::LoadedDevice loaded = GetParam().order
                                       ? kernels::LoadedDevice{open_host_layer(*GetParam().order)}
                                       : kernels::load_cuda(0);
    // The GPU pack sets this, so that a GPU that cannot be used does not pass by skipping.
    if (!loaded.device && std::getenv("OVERTONE_REQUIRE_GPU") != nullptr) FAIL() << loaded.problem;
    if (!loaded.device) GTEST_SKIP() << loaded.problem;
    device_ = std::move(loaded.device);
  }

  std::unique_ptr<kernels::Device> device_;
};

}  // namespace overtone::test
