#include "case/analysis_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/digest.hpp"
#include "base/memory.hpp"
#include "case/array_keys.hpp"
#include "results/result_files.hpp"

namespace overtone::io {

Section& holder_of(Section& table, std::string_view& key) {
  const std::size_t dot = key.find('.');
  if (dot == std::string_view::npos) return table;
  Section& inner = table.table(key.substr(0, dot));
  key.remove_prefix(dot + 1);
  return holder_of(inner, key);
}

Array read_dense_array(Section& table, std::string_view key) {
  Section& holder = holder_of(table, key);
  const StoredMatrix stored = read_array(holder, key);
  require_memory(holder, key, 8.0 * static_cast<double>(stored.rows * stored.columns),
                 "Name a smaller array.");
  Array array{{stored.rows, stored.columns}, "", std::vector<double>(stored.rows * stored.columns)};
  for_each_entry(stored, [&](std::size_t row, std::size_t column, double value) {
    array.values[row * stored.columns + column] += value;
  });
  return array;
}

AnalysisResult read_stored_analysis(Section& table, std::string_view key, const std::string& name) {
  Section& holder = holder_of(table, key);
  toml::node& node = holder.node(key);
  std::filesystem::path path = holder.document().locate(node, holder.text(key));
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) path /= "results.h5";
  // The resolved case is stored far from here, so it names the file in full.
  node.as_string()->get() = std::filesystem::absolute(path).lexically_normal().string();
  Results results;
  try {
    results = read_hdf5(path);
  } catch (const InputError& error) {
    reject_unreadable(holder, key, error);
  }
  std::vector<std::string> names;
  for (AnalysisResult& result : results.analyses) {
    names.push_back(result.name);
    if (result.name != name) continue;
    // The file may be the one that this run writes again, so its other contents must not count.
    Digest digest;
    for (const Column& column : result.columns) digest.add(column.values);
    holder.document().note_content(node, digest.text());
    return std::move(result);
  }
  holder.reject(key, fmt::format("holds no analysis {}.", name),
                fmt::format("Its analyses are: {}.", fmt::join(names, ", ")));
}

}  // namespace overtone::io
