#include "formats/memory_limit.hpp"

#include <fmt/format.h>

#include "base/machine.hpp"
#include "formats/fuzzing.hpp"
#include "overtone/error.hpp"

namespace overtone::io {

void require_memory(const std::filesystem::path& path, std::string_view what, double bytes) {
  // A fuzzer soon finds sizes that are valid and merely slow.
  const double limit = is_fuzzing ? 64e6 : usable_memory();
  if (bytes <= limit) return;
  throw InputError(
      path.string(),
      fmt::format("Reading {} takes {:.1f} GB of memory, but this machine has {:.1f} GB.", what,
                  bytes / 1e9, limit / 1e9),
      "Save the matrix as sparse or reduce the model. If it should be small, the file "
      "is damaged.");
}

}  // namespace overtone::io
