#include "base/parallel.hpp"

#include <dlfcn.h>
#include <omp.h>

#include <mutex>

namespace overtone {

namespace {

thread_local int loop_threads = 0;

template <class Function>
Function* of_openblas(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

/// OpenBLAS's pthreads build does not listen to OpenMP, and has one count for the whole process.
/// So it gets one thread while any ThreadCount lives, and then has its own count again.
void count_holders_of_openblas(int change) {
  static auto* const kind = of_openblas<int()>("openblas_get_parallel");
  if (kind == nullptr || kind() != 1) return;
  static std::mutex mutex;
  static int holders = 0;
  static int own_count = 1;
  const std::scoped_lock lock(mutex);
  if (holders == 0) own_count = of_openblas<int()>("openblas_get_num_threads")();
  holders += change;
  if (holders == 0 || holders == change)
    of_openblas<void(int)>("openblas_set_num_threads")(holders == 0 ? own_count : 1);
}

}  // namespace

ThreadCount::ThreadCount(int loops, int libraries)
    : loops_(std::exchange(loop_threads, loops)),
      libraries_(omp_get_max_threads()),
      levels_(omp_get_max_active_levels()) {
  omp_set_num_threads(libraries);
  count_holders_of_openblas(1);
  // CHOLMOD asks for four threads by number, and only this stops it.
  omp_set_max_active_levels(loops > 1 || libraries > 1 ? 1 : 0);
}

ThreadCount::~ThreadCount() {
  loop_threads = loops_;
  count_holders_of_openblas(-1);
  omp_set_num_threads(libraries_);
  omp_set_max_active_levels(levels_);
}

int ThreadCount::in_loops() { return loop_threads > 0 ? loop_threads : omp_get_max_threads(); }

}  // namespace overtone
