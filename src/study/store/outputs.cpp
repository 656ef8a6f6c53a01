#include "study/store/outputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "overtone/error.hpp"
#include "results/result_files.hpp"

namespace overtone::study {

namespace fs = std::filesystem;

namespace {

constexpr const char* table_list_name = ".tables";

/// The entry `key` of a JSON file. It is null if either is missing or damaged.
nlohmann::json entry_of(const fs::path& path, const char* key) {
  std::ifstream file(path);
  const auto all = nlohmann::json::parse(file, nullptr, false);
  return all.is_object() ? all.value(key, nlohmann::json()) : nlohmann::json();
}

void add_summarised(const fs::path& top, const fs::path& member, std::set<std::string>& tables) {
  const nlohmann::json analyses = entry_of(top / member / "summary.json", "analyses");
  for (const auto& entry : analyses.items()) tables.insert(member / (entry.key() + ".csv"));
}

std::set<std::string> earlier_tables(const fs::path& folder) {
  std::set<std::string> tables;
  std::ifstream list(folder / table_list_name);
  for (std::string line; std::getline(list, line);) tables.insert(line);
  add_summarised(folder, "", tables);
  for (const nlohmann::json& member : entry_of(folder / "members.json", "members")) {
    tables.insert({"members.csv", "members.all.csv"});
    if (member.contains("folder") && member["folder"].is_string())
      add_summarised(folder, member["folder"].get<std::string>(), tables);
  }
  return tables;
}

}  // namespace

void require_inputs_spared(const std::vector<fs::path>& outputs,
                           const std::set<std::string>& inputs) {
  for (const fs::path& output : outputs) {
    std::error_code absent;
    if (!inputs.contains(fs::canonical(output, absent).string()) || absent) continue;
    throw InputError(output.string(), "This file is an input, and the results would overwrite it.",
                     "Name another folder with -o, or rename the file or the analysis.");
  }
}

TableList::TableList(fs::path folder, const std::set<std::string>& tables)
    : folder_(std::move(folder)), left_(earlier_tables(folder_)) {
  std::erase_if(left_, [&](const std::string& table) {
    std::error_code ignored;
    return tables.contains(table) || !fs::is_regular_file(folder_ / table, ignored);
  });
  std::set<std::string> all = tables;
  all.insert(left_.begin(), left_.end());
  store(all);
}

std::vector<std::string> TableList::warnings() const {
  return left_.empty() ? std::vector<std::string>() : std::vector{left_over(folder_, left_)};
}

void TableList::close() const { store(left_); }

void TableList::store(const std::set<std::string>& tables) const {
  if (tables.empty()) {
    std::error_code ignored;
    fs::remove(folder_ / table_list_name, ignored);
  } else {
    io::write_text(folder_ / table_list_name, fmt::format("{}\n", fmt::join(tables, "\n")));
  }
}

std::string left_over(const fs::path& folder, const std::set<std::string>& tables) {
  return fmt::format(
      "An earlier case left {} in {}. This run has not written {}, so remove or move {}.",
      fmt::join(tables, ", "), folder.string(), tables.size() == 1 ? "it" : "them",
      tables.size() == 1 ? "it" : "them");
}

}  // namespace overtone::study
