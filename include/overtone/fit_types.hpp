#pragma once

#include "overtone/run_types.hpp"

namespace overtone {

/// The keys of a case that meet its measurements best, as fit.json holds them.
struct Fit {
  struct Key {
    std::string name;
    double value = 0.0;
    double low = 0.0;  ///< The 95% interval, within the key's bounds.
    double high = 0.0;
  };

  std::vector<Key> keys;
  double misfit = 0.0;  ///< The root mean square of model over measurement, less 1.
  int runs = 0;         ///< Of the case, that of the best values included.
  bool has_converged = false;
  std::vector<std::string> warnings;
  CaseRun best;
};

}  // namespace overtone
