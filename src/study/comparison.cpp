#include "study/comparison.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "overtone/error.hpp"
#include "report/report.hpp"
#include "results/result_files.hpp"
#include "study/best_fit.hpp"

namespace overtone::study {

namespace fs = std::filesystem;
using nlohmann::ordered_json;

namespace {

/// A base case without a sweep has its own report in the top folder.
fs::path page_path(const fs::path& folder, const std::string& first_folder) {
  return folder / (first_folder.empty() ? "comparison.html" : "report.html");
}

void write_table(const fs::path& folder, const std::vector<ComparedMember>& members) {
  const bool has_variants = members.back().member.variant.has_value();
  std::vector<std::string> headers(has_variants ? 1 : 0, "variant");
  for (const auto& [key, value] : members[0].member.values) headers.push_back(key);
  headers.emplace_back("analysis");
  std::vector<io::LabelledRows> blocks;
  std::string name = "members";
  for (const auto& [member, results] : members) {
    std::vector<std::string> labels(has_variants ? 1 : 0, member.variant.value_or(""));
    for (const auto& [key, value] : member.values) labels.push_back(value);
    for (const AnalysisResult& analysis : results.analyses) {
      blocks.push_back({labels, analysis});
      blocks.back().labels.push_back(analysis.name);
      if (member.folder.empty() && analysis.name == "members") name = "members.all";
    }
  }
  io::write_joined_csv(folder / (name + ".csv"), headers, blocks);
}

}  // namespace

void keep_small_arrays(Results& results) {
  for (AnalysisResult& analysis : results.analyses) {
    std::erase_if(analysis.arrays, [](const auto& entry) {
      return entry.first != "harmonics" && entry.first != "largest_stress" &&
             entry.first != "accuracy" && !entry.first.ends_with("_estimates");
    });
  }
}

std::optional<fs::path> comparison_path(const fs::path& folder,
                                        const std::vector<ComparedMember>& members) {
  if (members.size() == 1 && members[0].member.folder.empty()) return std::nullopt;
  return page_path(folder, members[0].member.folder);
}

void write_comparison(const fs::path& folder, const std::string& title,
                      const std::vector<ComparedMember>& members) {
  const std::optional<fs::path> page = comparison_path(folder, members);
  if (!page) {
    // The folder's report is now this case's, and no longer that of an earlier sweep.
    std::error_code ignored;
    fs::remove(folder / "members.json", ignored);
    return;
  }
  ordered_json index = {{"format_version", 1}, {"title", title}};
  std::vector<report::Member> drawn;
  for (const auto& [member, results] : members) {
    drawn.push_back({member.label.empty() ? "base" : member.label, member.folder, results});
    index["members"].push_back({{"label", drawn.back().label}, {"folder", member.folder}});
    for (const AnalysisResult& own : results.analyses) {
      if (own.attributes.contains("best_fit")) index["best_fit"][own.name] = drawn.back().label;
    }
  }
  io::write_text(folder / "members.json",
                 index.dump(2, ' ', false, ordered_json::error_handler_t::replace) + "\n");
  write_table(folder, members);
  io::write_text(*page, report::render_comparison(title, drawn));
}

std::optional<fs::path> rewrite_comparison(const fs::path& folder) {
  const fs::path path = folder / "members.json";
  std::ifstream file(path);
  if (!file) return std::nullopt;
  std::vector<report::Member> members;
  std::string title;
  try {
    const ordered_json index = ordered_json::parse(file);
    title = index.at("title");
    std::ignore = index.at("members").at(0);
    for (const ordered_json& entry : index.at("members"))
      members.push_back({entry.at("label"), entry.at("folder")});
  } catch (const ordered_json::exception&) {
    throw InputError(path.string(), "This list of a study's cases is damaged.",
                     "Run the case again to rewrite it.");
  }
  for (report::Member& member : members) {
    member.results = io::read_hdf5(folder / member.folder / "results.h5");
    keep_small_arrays(member.results);
  }
  mark_best_fits(members);
  fs::path page = page_path(folder, members[0].folder);
  io::write_text(page, report::render_comparison(title, members));
  return page;
}

}  // namespace overtone::study
