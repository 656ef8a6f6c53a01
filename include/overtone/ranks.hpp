#pragma once

namespace overtone {

/// How many MPI ranks a run with `share_ranks` would have. It starts MPI, if nothing has.
[[nodiscard]] int rank_count();

}  // namespace overtone
