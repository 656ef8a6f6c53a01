#pragma once

#include <omp.h>

namespace overtone {

/// Keeps BLAS and CHOLMOD on the calling thread while it lives. Sparse work is many small products,
/// and threads that meet after each are forty times slower than one on a machine that is busy.
class SerialLibraries {
 public:
  SerialLibraries() {
    omp_set_num_threads(1);
    omp_set_max_active_levels(0);  // CHOLMOD asks for four threads by number.
  }
  SerialLibraries(const SerialLibraries&) = delete;
  SerialLibraries& operator=(const SerialLibraries&) = delete;
  ~SerialLibraries() {
    omp_set_num_threads(threads_);
    omp_set_max_active_levels(levels_);
  }

 private:
  int threads_ = omp_get_max_threads();
  int levels_ = omp_get_max_active_levels();
};

}  // namespace overtone
