#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "report/report.hpp"

// The page that overlays the members of a sweep or of variants.
namespace overtone::study {

/// Drops the arrays that grow with the rows, which a comparison does not need.
void keep_small_arrays(Results& results);

/// Writes the page, and members.json, from which it can be written again. Returns the page's path.
std::filesystem::path write_comparison(const std::filesystem::path& folder,
                                       const std::string& title,
                                       const std::vector<report::Member>& members);

/// Writes the page again from the members' results, if `folder` has members.
std::optional<std::filesystem::path> rewrite_comparison(const std::filesystem::path& folder);

}  // namespace overtone::study
