#pragma once

#include <exception>

namespace overtone {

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
