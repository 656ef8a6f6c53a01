#pragma once

#include <omp.h>

#include <exception>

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

/// Calls `work(i)` for each i below `count`, on all threads if `is_large`. The exception of the
/// lowest i is thrown at the end.
template <class Work>
void in_parallel(long count, const Work& work, bool is_large = true) {
  std::exception_ptr failure;
  long failed = count;
#pragma omp parallel for schedule(dynamic) if (is_large)
  for (long i = 0; i < count; ++i) {
    try {
      work(i);
    } catch (...) {
#pragma omp critical
      if (i < failed) {
        failed = i;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace overtone
