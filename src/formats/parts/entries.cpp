#include "formats/parts/entries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "formats/memory_limit.hpp"
#include "formats/parts/lines.hpp"

namespace overtone::io {
namespace {

/// Puts an entry next to its mirror image and to any copy of itself.
std::uint64_t sort_key(const Entry& entry) {
  const std::uint64_t larger = std::max(entry.row, entry.column);
  const std::uint64_t smaller = std::min(entry.row, entry.column);
  return larger << 33U | smaller << 1U | (entry.row < entry.column ? 1U : 0U);
}

bool are_pair(const Entry& one, const Entry& other) {
  return one.row == other.column && one.column == other.row;
}

bool is_paired(const std::vector<Entry>& sorted, std::size_t index) {
  return (index > 0 && are_pair(sorted[index - 1], sorted[index])) ||
         (index + 1 < sorted.size() && are_pair(sorted[index], sorted[index + 1]));
}

void require_mirrored(const std::filesystem::path& path, const Entry& one, const Entry& other,
                      Mirror mirror) {
  if (mirror == Mirror::zero) return;
  const double image = mirror == Mirror::same ? other.value : -other.value;
  // Seven digits are the fewest that exports carry.
  if (!(std::abs(one.value - image) > 1e-6 * std::abs(image))) return;
  throw error_at(path, std::max(one.line, other.line),
                 fmt::format("The matrix is declared {}symmetric, but this entry and its mirror "
                             "image on line {} differ: {} and {}.",
                             mirror == Mirror::same ? "" : "skew-", std::min(one.line, other.line),
                             one.value, other.value),
                 "Give one triangle only, or declare the matrix as general.");
}

}  // namespace

void Entries::reserve(const std::filesystem::path& path, std::size_t count) {
  constexpr double bytes_each = sizeof(Entry) + 2 * (sizeof(double) + sizeof(std::size_t));
  require_memory(path, fmt::format("{} entries", count), bytes_each * static_cast<double>(count));
  list_.reserve(count);
}

Survey Entries::finish(const std::filesystem::path& path, Mirror mirror) {
  const auto before = [](const Entry& left, const Entry& right) {
    return sort_key(left) < sort_key(right);
  };
  if (!std::is_sorted(list_.begin(), list_.end(), before)) {
    std::sort(list_.begin(), list_.end(), before);
  }
  Survey survey;
  for (std::size_t index = 0; index < list_.size(); ++index) {
    const Entry& entry = list_[index];
    ++(entry.row == entry.column  ? survey.diagonal
       : entry.row < entry.column ? survey.above
                                  : survey.below);
    if (entry.row != entry.column && entry.value != 0.0 && !survey.unpaired &&
        !is_paired(list_, index)) {
      survey.unpaired = entry;
    }
    if (index == 0) continue;
    const Entry& previous = list_[index - 1];
    if (sort_key(previous) == sort_key(entry)) {
      throw error_at(path, std::max(previous.line, entry.line),
                     entry.line == 0 ? fmt::format("Row {} of column {} is given twice.",
                                                   entry.row + 1, entry.column + 1)
                                     : fmt::format("This entry is given twice, first on line {}.",
                                                   std::min(previous.line, entry.line)),
                     "Give each entry once: add up the parts, and keep matrices apart.");
    }
    if (!are_pair(previous, entry)) continue;
    ++survey.pairs;
    if (previous.value != entry.value && !survey.unequal) survey.unequal = entry;
    require_mirrored(path, previous, entry, mirror);
  }
  return survey;
}

StoredMatrix Entries::compress(std::size_t rows, std::size_t columns, Mirror mirror) const {
  // In the order of `sort_key`, each column meets its rows in ascending order.
  const auto for_each_nonzero = [&](auto&& visit) {
    for (std::size_t index = 0; index < list_.size(); ++index) {
      const Entry& entry = list_[index];
      if (entry.value == 0.0) continue;
      visit(entry.row, entry.column, entry.value);
      if (mirror != Mirror::zero && entry.row != entry.column && !is_paired(list_, index)) {
        visit(entry.column, entry.row, mirror == Mirror::same ? entry.value : -entry.value);
      }
    }
  };
  StoredMatrix matrix{.rows = rows, .columns = columns};
  // Element c + 1 starts as the beginning of column c, and moves to its end as that fills.
  std::vector<std::size_t>& starts = matrix.column_starts;
  starts.resize(columns + 2);
  for_each_nonzero([&](std::size_t, std::size_t column, double) { ++starts[column + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  matrix.values.resize(starts.back());
  matrix.row_indices.resize(starts.back());
  for_each_nonzero([&](std::size_t row, std::size_t column, double value) {
    const std::size_t place = starts[column + 1]++;
    matrix.row_indices[place] = row;
    matrix.values[place] = value;
  });
  starts.pop_back();
  return matrix;
}

std::uint32_t LabelNumbers::number(Label label) {
  const auto [found, is_new] = numbers_.try_emplace(
      label.node * (max_direction + 1) + label.direction, static_cast<std::uint32_t>(size()));
  if (is_new) labels_.push_back(label);
  return found->second;
}

LabelNumbers::Sorted LabelNumbers::sorted() const {
  Sorted result{.labels = labels_};
  std::sort(result.labels.begin(), result.labels.end());
  result.places.reserve(size());
  for (const Label& label : labels_) {
    const auto found = std::ranges::lower_bound(result.labels, label);
    result.places.push_back(static_cast<std::uint32_t>(found - result.labels.begin()));
  }
  return result;
}

}  // namespace overtone::io
