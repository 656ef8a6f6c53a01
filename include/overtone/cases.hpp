#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "overtone/error.hpp"

namespace overtone {

/// The names of the cases that come with the library.
[[nodiscard]] std::vector<std::string> shipped_cases();

/// Copies one of them, with the files that it extends, into a folder that is new or empty. Throws
/// InputError.
void copy_case(const std::string& name, const std::filesystem::path& folder);

}  // namespace overtone
