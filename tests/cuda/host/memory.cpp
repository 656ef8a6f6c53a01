// The device and its memory.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>

#include "cuda_runtime.h"

namespace overtone::test::host {
namespace {

/// The size of each.
std::map<const char*, std::size_t>& allocations() {
  static std::map<const char*, std::size_t> all;
  return all;
}

bool is_device_memory(const void* first, std::size_t bytes) {
  const auto* from = static_cast<const char*>(first);
  auto found = allocations().upper_bound(from);
  if (found == allocations().begin()) return false;
  --found;
  return from + bytes <= found->first + found->second;
}

}  // namespace

Layer& layer() {
  static Layer settings;
  return settings;
}

void misuse(const char* what) {
  std::fprintf(stderr, "CUDA would not allow %s.\n", what);
  std::abort();
}

void require_device_memory(const void* first, std::size_t bytes) {
  if (!is_device_memory(first, bytes)) misuse("memory that is not the device's");
}

}  // namespace overtone::test::host

using namespace overtone::test::host;

const char* cudaGetErrorString(cudaError_t) { return "invalid configuration argument"; }

cudaError_t cudaGetDeviceCount(int* count) {
  *count = layer().devices;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  layer().chosen_device = device;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  *properties = {"the host", 0, device, 0};
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  if (bytes > layer().memory) return cudaErrorMemoryAllocation;
  layer().memory -= bytes;
  ++layer().allocations;
  // All bits set is NaN, so a number that is read before it is written shows in the result.
  *memory = std::memset(std::malloc(bytes), 0xff, bytes);
  allocations()[static_cast<const char*>(*memory)] = bytes;
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) {
  if (memory == nullptr) return cudaSuccess;
  layer().memory += allocations().extract(static_cast<const char*>(memory)).mapped();
  std::free(memory);
  return cudaSuccess;
}

cudaError_t cudaMemset(void* memory, int value, std::size_t bytes) {
  require_device_memory(memory, bytes);
  std::memset(memory, value, bytes);
  return cudaSuccess;
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  const bool is_upload = kind == cudaMemcpyHostToDevice;
  require_device_memory(is_upload ? to : from, bytes);
  if (is_device_memory(is_upload ? from : to, 1)) misuse("a copy in the wrong direction");
  layer().bytes_copied += bytes;
  std::memcpy(to, from, bytes);
  return cudaSuccess;
}
