#pragma once

#include "measure/records/signal.hpp"

namespace overtone::records {

/// Throws InputError if the signal is cut off at its greatest or least value.
void refuse_clipping(const Signal& signal);

}  // namespace overtone::records
