#pragma once

#include <string>

namespace overtone::benchmark {

/// 19 coefficients times 860 coordinates: the Jacobian that a dense harmonic balance of Porter and
/// Brake's beam factorises in each iteration.
inline constexpr int yardstick_order = 16'340;

/// Times one LAPACK LU factorisation of that order, which takes 2.1 GB [s].
[[nodiscard]] double time_one_lu();

/// OpenBLAS's kernel and its threads.
[[nodiscard]] std::string describe_blas();

}  // namespace overtone::benchmark
