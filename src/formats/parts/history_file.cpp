#include "formats/parts/history_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "formats/wording.hpp"

namespace overtone::io {

HistoryFile::HistoryFile(std::filesystem::path path, std::vector<History> histories,
                         std::string doubt)
    : path_(std::move(path)), histories_(std::move(histories)), doubt_(std::move(doubt)) {
  std::erase_if(histories_, [](const History& history) { return history.values.empty(); });
  if (histories_.empty())
    throw InputError(path_.string(), "The file holds no samples.", "Record or export it again.");
  std::map<std::string, int> uses;
  for (History& history : histories_) {
    if (const int use = ++uses[history.name]; use > 1) history.name += fmt::format("~{}", use);
  }
}

std::vector<std::string> HistoryFile::names() const {
  std::vector<std::string> found;
  found.reserve(histories_.size());
  for (const History& history : histories_) found.push_back(history.name);
  return found;
}

const History& HistoryFile::find(const std::string& name) const {
  if (name.empty() && histories_.size() == 1) return histories_.front();
  const auto found = std::ranges::find(histories_, name, &History::name);
  if (found != histories_.end()) return *found;
  throw InputError(path_.string(),
                   name.empty() ? "The file has several channels."
                                : fmt::format("The file has no channel {}.", in_quotes(name)),
                   fmt::format("Name one of {}.", listed(names())));
}

StoredMatrix HistoryFile::read(const std::string& name) const {
  const History& history = find(name);
  StoredMatrix matrix{history.values.size(), 2, history.times};
  matrix.values.insert(matrix.values.end(), history.values.begin(), history.values.end());
  return matrix;
}

std::string HistoryFile::unit(const std::string& name) const { return find(name).unit; }

}  // namespace overtone::io
