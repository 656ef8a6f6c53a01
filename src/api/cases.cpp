#include "overtone/cases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "api/shipped_files.hpp"
#include "case/deck/first_case.hpp"
#include "results/result_files.hpp"

namespace overtone {
namespace {

namespace fs = std::filesystem;

/// A case that these files name as "../OTHER/" goes into the subfolder OTHER.
void copy_files(const std::string& name, const fs::path& folder) {
  fs::create_directories(folder);
  for (const auto& [path, content] : shipped_files()) {
    if (!path.starts_with(name + "/")) continue;
    std::string text(content);
    for (const std::string& other : shipped_cases()) {
      const std::string link = "../" + other + "/";
      if (text.find(link) != std::string::npos && other != name) copy_files(other, folder / other);
      for (std::size_t at = 0; (at = text.find(link)) != std::string::npos;) text.erase(at, 3);
    }
    io::write_text(folder / path.substr(name.size() + 1), text);
  }
}

void require_empty(const fs::path& folder) {
  std::error_code ignored;
  if (folder.empty() || (fs::exists(folder, ignored) &&
                         !(fs::is_directory(folder, ignored) && fs::is_empty(folder, ignored)))) {
    throw InputError(folder.string(), "This is neither a new folder nor an empty one.",
                     "Choose another name, so that nothing is overwritten.");
  }
}

}  // namespace

std::vector<std::string> shipped_cases() {
  std::vector<std::string> names;
  for (const ShippedFile& file : shipped_files()) {
    const std::string_view name = file.path.substr(0, file.path.find('/'));
    if (names.empty() || names.back() != name) names.emplace_back(name);
  }
  return names;
}

void copy_case(const std::string& name, const fs::path& folder) {
  const std::vector<std::string> names = shipped_cases();
  if (std::ranges::count(names, name) == 0) {
    throw InputError("--from", fmt::format("{} is no shipped case, and no deck.", name),
                     fmt::format("The cases are: {}.", fmt::join(names, ", ")));
  }
  require_empty(folder);
  copy_files(name, folder);
}

void write_case_for_deck(const fs::path& deck, const fs::path& folder) {
  require_empty(folder);
  const std::string text = io::first_case(deck, folder);
  fs::create_directories(folder);
  io::write_text(folder / "case.toml", text);
}

}  // namespace overtone
