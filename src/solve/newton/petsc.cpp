#include "solve/newton/petsc.hpp"

#include <omp.h>
#include <petscsnes.h>

#include <cstdlib>
#include <stdexcept>
#include <type_traits>

#include "base/mpi_launch.hpp"

namespace overtone::solve {
namespace {

static_assert(std::is_same_v<PetscScalar, double>,
              "overtone needs a PETSc that is built for real numbers in double precision.");

bool has_options = false;

std::string& first_message() {
  static std::string message;
  return message;
}

PetscErrorCode keep_message(MPI_Comm, int, const char*, const char*, PetscErrorCode code,
                            PetscErrorType type, const char* message, void*) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) first_message() = message;
  return code;
}

void try_options() {
  SNES snes = nullptr;
  check_petsc(SNESCreate(PETSC_COMM_SELF, &snes));
  const PetscErrorCode code = SNESSetFromOptions(snes);
  SNESDestroy(&snes);
  check_petsc(code);
}

}  // namespace

void start_petsc(const std::vector<std::string>& options) {
  has_options = !options.empty() || std::getenv("PETSC_OPTIONS") != nullptr;
  // PETSc keeps the pointers that it starts with.
  static std::vector<std::string> first_words;
  static std::vector<char*> first_pointers;
  std::vector<std::string> words = {"overtone", "-no_signal_handler", "-skip_petscrc"};
  words.insert(words.end(), options.begin(), options.end());
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  int count = static_cast<int>(pointers.size());
  pointers.push_back(nullptr);
  char** arguments = pointers.data();

  if (PetscInitializeCalled == PETSC_TRUE) {
    check_petsc(PetscOptionsClear(nullptr));
    check_petsc(PetscOptionsInsertArgs(nullptr, count - 3, arguments + 3));
    return try_options();
  }
  first_words = std::move(words);
  first_pointers = std::move(pointers);
  // Under mpirun, rank 0 hands out tasks from a second thread while it computes.
  PETSC_MPI_THREAD_REQUIRED = is_launched() ? MPI_THREAD_MULTIPLE : MPI_THREAD_SERIALIZED;
  {
    const MpiEnvironment environment;
    // From 3.21 on, PETSc may give BLAS one thread, and with it OpenMP.
    const int threads = omp_get_max_threads();
    check_petsc(PetscInitialize(&count, &arguments, nullptr, nullptr));
    omp_set_num_threads(threads);
  }
  check_petsc(PetscPushErrorHandler(keep_message, nullptr));
  std::atexit([] { PetscFinalize(); });
  try_options();
}

bool allows_solver_threads() {
  int level = MPI_THREAD_SINGLE;
  return PetscDefined(USE_DEBUG) == 0 && !has_options && MPI_Query_thread(&level) == MPI_SUCCESS &&
         level >= MPI_THREAD_SERIALIZED;
}

void check_petsc(int code) {
  if (code != 0) throw std::runtime_error("PETSc: " + first_message());
}

}  // namespace overtone::solve
