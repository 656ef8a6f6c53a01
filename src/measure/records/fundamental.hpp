#pragma once

#include "measure/records/signal.hpp"

namespace overtone::records {

/// The frequency of a periodic signal in radians a sample, to an eighth of a cycle over `values`.
[[nodiscard]] double guess_fundamental(Samples values);

}  // namespace overtone::records
