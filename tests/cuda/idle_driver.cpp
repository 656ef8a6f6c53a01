// Stands in for NVIDIA's driver. It finds no GPU, unless OVERTONE_TEST_GPU is set.
#include <cstdlib>

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int cuInit(unsigned) { return std::getenv("OVERTONE_TEST_GPU") != nullptr ? 0 : 100; }
extern "C" int cuDeviceGetCount(int* count) {
  *count = 1;
  return 0;
}
// NOLINTEND(readability-identifier-naming)
