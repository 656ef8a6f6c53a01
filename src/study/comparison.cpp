#include "study/comparison.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "io/results/result_files.hpp"
#include "overtone/error.hpp"

namespace overtone::study {

namespace fs = std::filesystem;
using nlohmann::ordered_json;

void keep_small_arrays(Results& results) {
  for (AnalysisResult& analysis : results.analyses) {
    std::erase_if(analysis.arrays, [](const auto& entry) {
      return entry.first != "harmonics" && entry.first != "error_estimates";
    });
  }
}

fs::path write_comparison(const fs::path& folder, const std::string& title,
                          const std::vector<report::Member>& members) {
  ordered_json index = {{"format_version", 1}, {"title", title}};
  for (const report::Member& member : members)
    index["members"].push_back({{"label", member.label}, {"folder", member.folder}});
  io::write_text(folder / "members.json",
                 index.dump(2, ' ', false, ordered_json::error_handler_t::replace) + "\n");
  // A base case without a sweep has its own report in this folder.
  fs::path page = folder / (members.front().folder.empty() ? "comparison.html" : "report.html");
  io::write_text(page, report::render_comparison(title, members));
  return page;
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
  return write_comparison(folder, title, members);
}

}  // namespace overtone::study
