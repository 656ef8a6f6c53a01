#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

namespace overtone::io {

/// The first `most` bytes of a file, or all if it is shorter. Throws InputError unless `path` is a
/// readable, ordinary file.
[[nodiscard]] std::string read_bytes(const std::filesystem::path& path, std::size_t most);

}  // namespace overtone::io
