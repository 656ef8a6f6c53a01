#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace overtone::study {

/// A folder of results for each case file, no two the same.
[[nodiscard]] std::vector<std::filesystem::path> result_folders(
    const std::vector<std::filesystem::path>& cases,
    const std::optional<std::filesystem::path>& given);

/// Creates `folder`. Throws InputError if results could not be written there.
void make_writable(const std::filesystem::path& folder);

}  // namespace overtone::study
