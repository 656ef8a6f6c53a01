#pragma once

#include <vector>

// Compiles a function, with all that it calls, once for each instruction set; the loader picks one.
// Clang cannot do so for templates.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__)
#define OVERTONE_VECTORISED \
  __attribute__((flatten, target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define OVERTONE_VECTORISED
#endif

namespace overtone::kernels {

/// Sliders advance this many at a time: two AVX-512 registers, to hide the latency of a step.
inline constexpr int lane_count = 16;

struct alignas(64) Lanes {
  double at[lane_count] = {};

  double& operator[](int lane) { return at[lane]; }
  double operator[](int lane) const { return at[lane]; }

  [[nodiscard]] double sum() const {
    double quarter[4];
#pragma omp simd
    for (int i = 0; i < 4; ++i) quarter[i] = (at[i] + at[i + 8]) + (at[i + 4] + at[i + 12]);
    return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
  }
};

/// Calls `body(lane)` for every lane, in vector registers. Structs that are local to `body` stay
/// in registers, which they would not in the body of a simd loop itself.
template <class Body>
void for_each_lane(const Body& body) {
#pragma omp simd
  for (int lane = 0; lane < lane_count; ++lane) body(lane);
}

/// target += factor * source, over `count` numbers.
inline void add_scaled(double* target, double factor, const double* source, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) target[i] += factor * source[i];
}

/// Rows of coefficients are padded to a multiple of this, so that their loops have no remainder.
inline constexpr int row_padding = 8;

/// add_scaled for a padded row.
inline void add_row(double* target, double factor, const double* source, int padded) {
  for (int first = 0; first < padded; first += row_padding) {
    add_scaled(target + first, factor, source + first, row_padding);
  }
}

}  // namespace overtone::kernels
