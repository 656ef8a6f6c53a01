#pragma once

#include "measure/records/signal.hpp"

namespace overtone::records {

struct Clock {
  double start = 0.0;  ///< [s]
  double step = 0.0;   ///< [s]
};

/// The even steps that `times`, in units of `unit` seconds, are a rounding of. If there are none,
/// the error names `source`, and counts `skipped` samples before the first.
[[nodiscard]] Clock even_clock(Samples times, double unit, const std::string& source,
                               std::size_t skipped);

}  // namespace overtone::records
