#pragma once

#include "base/tasks.hpp"
#include "solve/continuation/stretch.hpp"

namespace overtone::solve {

/// Gives a branch a row at each fold, where its parameter turns back, and rows at the stops that
/// lie between such a tip and the rows beside it. Beyond `most_turns`, the row that turns is only
/// marked. With `seeks_pairs` it also looks for two folds between two rows, as lie beside a cusp.
void locate_folds(Newton& newton, const Path& path, Tasks& tasks, std::vector<Solution>& rows,
                  int most_turns, bool seeks_pairs);

/// A name for a row in a checkpoint, which no other solution of its curve has.
[[nodiscard]] std::string name_of(const State& row);

}  // namespace overtone::solve
