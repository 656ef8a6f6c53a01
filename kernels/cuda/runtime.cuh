#pragma once

#include <cuda_runtime.h>

#include <algorithm>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "kernels/device.hpp"

// Checked calls, owned memory and launches. All work is on the default stream, so it runs in order.
namespace overtone::kernels::cuda {

inline constexpr int block_size = 128;

[[noreturn]] inline void fail(const std::string& what, const std::string& cause) {
  throw std::runtime_error("CUDA could not " + what + ": " + cause + ".");
}

[[noreturn]] inline void run_out_of_memory(const std::string& what) {
  cudaGetLastError();  // The caller may go on, and a library would take this error for its own.
  throw OutOfDeviceMemory("CUDA could not " + what +
                          ": the GPU is out of memory. Use fewer samples or harmonics, fewer ranks "
                          "on each GPU, or --device cpu.");
}

inline void check(cudaError_t code, const char* what) {
  if (code == cudaSuccess) return;
  if (code == cudaErrorMemoryAllocation) run_out_of_memory(what);
  fail(what, cudaGetErrorString(code));
}

template <class Item>
class DeviceArray {
 public:
  DeviceArray() = default;
  explicit DeviceArray(std::size_t size) : size_(size) {
    if (size == 0) return;
    const std::string what = "allocate " + std::to_string((size * sizeof(Item) >> 20) + 1) + " MiB";
    void* memory = nullptr;
    check(cudaMalloc(&memory, size * sizeof(Item)), what.c_str());
    data_ = static_cast<Item*>(memory);
  }
  explicit DeviceArray(std::span<const Item> values) : DeviceArray(values.size()) {
    upload(values);
  }
  DeviceArray(DeviceArray&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  DeviceArray& operator=(DeviceArray&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  // A failure here repeats one that has been thrown already.
  ~DeviceArray() { cudaFree(data_); }

  [[nodiscard]] Item* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Keeps the memory if it is enough. The contents are lost otherwise.
  void reserve(std::size_t size) {
    if (size <= size_) return;
    *this = DeviceArray();
    *this = DeviceArray(size);
  }

  void upload(std::span<const Item> values) const {
    if (!values.empty())
      check(cudaMemcpy(data_, values.data(), values.size_bytes(), cudaMemcpyHostToDevice),
            "copy to the GPU");
  }

  /// Waits for all kernels, and so reports their faults too.
  void download(std::span<Item> values) const {
    if (!values.empty())
      check(cudaMemcpy(values.data(), data_, values.size_bytes(), cudaMemcpyDeviceToHost),
            "finish its work and copy it back");
  }

  void zero() const { check(cudaMemset(data_, 0, size_ * sizeof(Item)), "clear memory"); }

 private:
  Item* data_ = nullptr;
  std::size_t size_ = 0;
};

template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), dim3 grid, const Arguments&... arguments) {
  cudaLaunchConfig_t configuration{};
  configuration.gridDim = grid;
  configuration.blockDim = dim3(block_size);
  check(cudaLaunchKernelEx(&configuration, kernel, arguments...), "launch a kernel");
}

/// For a kernel that calls for_each_index.
inline dim3 grid_for(long count) {
  return {static_cast<unsigned>(std::clamp((count + block_size - 1) / block_size, 1L, 2048L))};
}

/// Shares the indices below `count` among all threads of the grid.
template <class Body>
__device__ void for_each_index(long count, const Body& body) {
  for (long i = blockIdx.x * long{block_size} + threadIdx.x; i < count;
       i += gridDim.x * long{block_size})
    body(i);
}

}  // namespace overtone::kernels::cuda
