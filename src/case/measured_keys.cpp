#include "case/measured_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

#include "case/array_keys.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

/// The vectors of a file's top level, or of one struct.
struct VectorGroup {
  std::string owner;
  std::vector<Column> columns;
  std::size_t rows = 0;
};

std::vector<VectorGroup> group_vectors(const DataFile& file, const std::string& within) {
  const std::vector<std::string> top = file.names();
  std::vector<VectorGroup> groups;
  std::map<std::string, std::size_t> places;
  for (auto& [name, array, refusal] : file.read_all(within)) {
    // Such as a column of remarks. Whoever needs it says that it is missing.
    if (refusal || name.empty() || array.is_sparse() || std::min(array.rows, array.columns) != 1)
      continue;
    const bool is_top = within.empty() && std::ranges::count(top, name) > 0;
    const std::size_t mark = is_top ? std::string::npos : name.find_last_of("./");
    const std::string owner = mark == std::string::npos ? "" : name.substr(0, mark);
    const auto [place, is_new] = places.emplace(owner, groups.size());
    if (is_new) groups.push_back({owner});
    VectorGroup& group = groups[place->second];
    group.rows = std::max(group.rows, array.values.size());
    group.columns.push_back({name.substr(mark + 1), file.unit(name), std::move(array.values)});
  }
  return groups;
}

/// "runs" for "runs(2)" and "runs{1,2}".
std::string array_of(const VectorGroup& group) {
  const bool is_element = group.owner.ends_with(')') || group.owner.ends_with('}');
  return is_element ? group.owner.substr(0, group.owner.find_last_of("({")) : group.owner;
}

/// A single number in a struct, such as a level, holds for all of its rows.
std::vector<Column> one_after_another(const std::vector<VectorGroup>& groups) {
  std::vector<Column> table;
  std::size_t rows = 0;
  for (const VectorGroup& group : groups) {
    for (const Column& part : group.columns) {
      const bool is_shared = part.values.size() == 1 && !group.owner.empty();
      if (part.values.size() != group.rows && !is_shared) continue;
      auto column = std::ranges::find(table, part.name, &Column::name);
      if (column == table.end()) column = table.insert(table.end(), {part.name, part.unit});
      column->values.resize(rows, std::numeric_limits<double>::quiet_NaN());
      column->values.insert(column->values.end(), part.values.begin(), part.values.end());
      column->values.resize(rows + group.rows, part.values.back());
    }
    rows += group.rows;
  }
  for (Column& column : table) column.values.resize(rows, std::numeric_limits<double>::quiet_NaN());
  return table;
}

}  // namespace

std::vector<Column> read_named_columns(Section& section, std::string_view key) {
  std::ignore = section.text(key);
  const toml::node& node = section.node(key);
  const Reference reference = parse_reference(section, key, node);
  if (reference.row)
    section.reject(key, "names one row.", "Name the whole file, or a struct in it.");
  std::vector<VectorGroup> groups =
      take_from_file(section, key, reference,
                     [&](const DataFile& file) { return group_vectors(file, reference.name); });
  if (!reference.name.empty() && (groups.empty() || groups[0].owner.empty())) {
    section.reject(
        key, fmt::format("names {}, which is no struct of vectors.", in_quotes(reference.name)),
        "Name the whole file, or a struct in it. overtone inspect lists them.");
  }
  // A table at the top level comes before any struct of settings beside it.
  const auto top = std::ranges::find(groups, "", &VectorGroup::owner);
  if (top != groups.end() && ((top->columns.size() > 1 && top->rows > 1) || groups.size() == 1)) {
    groups = {VectorGroup(std::move(*top))};
  } else if (top != groups.end()) {
    groups.erase(top);
  }
  for (const VectorGroup& group : groups) {
    if (array_of(group) == array_of(groups[0])) continue;
    section.reject(key,
                   fmt::format("holds several tables, such as {} and {}.",
                               in_quotes(array_of(groups[0])), in_quotes(array_of(group))),
                   fmt::format("Name one, as in \"{}:{}\".", reference.file.filename().string(),
                               array_of(group)));
  }
  std::vector<Column> columns = one_after_another(groups);
  Digest digest;
  for (const Column& column : columns) digest.add(column.name + column.unit).add(column.values);
  section.document().note_content(node, digest.text());
  return columns;
}

}  // namespace overtone::io
