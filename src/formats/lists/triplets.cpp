#include "formats/lists/triplets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/lists/label_lists.hpp"
#include "formats/parts/lines.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"

namespace overtone::io {
namespace {

/// Plain indices, and a value with an exponent and 13 decimals (CalculiX) or 15 (Abaqus).
bool is_in_export_style(const Fields& fields) {
  if (fields.size() != 3 && fields.size() != 5) return false;
  std::string_view value = fields.back();
  if (value.starts_with('-') || value.starts_with('+')) value.remove_prefix(1);
  const auto has_decimals = [&](std::size_t count) {
    return value.size() >= count + 6 && (value[1] == '.' || value[1] == ',') &&
           is_digit(value[count + 1]) && value[count + 2] >= 'D';
  };
  return (has_decimals(13) || has_decimals(15)) &&
         std::all_of(fields.begin(), fields.end() - 1, [](std::string_view index) {
           return std::ranges::all_of(index.substr(index.starts_with('-') ? 1 : 0), is_digit);
         });
}

bool is_comment(std::string_view field) {
  return field.starts_with('#') || field.starts_with('%') || field.starts_with('!') ||
         field.starts_with("**") || field.starts_with("//");
}

/// For a line in lower case, such as "*matrix input, name=k, type=unsymmetric".
bool declares_unsymmetric(std::string keyword) {
  std::erase_if(keyword, [](char letter) { return letter == ' ' || letter == '\t'; });
  return keyword.find("type=unsym") != keyword.npos;
}

}  // namespace

bool Triplets::starts_like_export(std::string_view text) {
  text = trimmed(text);
  const std::string_view line = take_line(text);
  Fields fields;
  split(line, role_of_comma(line), fields);
  return is_in_export_style(fields);
}

Triplets::Triplets(std::filesystem::path path) : path_(std::move(path)) {
  const bool has_export_style = read_entries();
  const std::vector<Entry>& list = entries_.list();
  const Entry first = list.front();
  if (labels_.empty() && list.size() > 2 && std::max(first.row, first.column) + 1 == order_ &&
      first.value == static_cast<double>(list.size() - 1) && list[1].row < first.row) {
    throw error_at(
        path_, first.line, "This line may give the size of the matrix, or an entry.",
        "If it is the size, put a %%MatrixMarket banner above it. If not, move it down.");
  }
  // Values on a square grid come row by row, whereas Abaqus follows an entry with its mirror image.
  const bool is_grid = list.size() == order_ * order_ && order_ > 1 &&
                       (list[1].row != list[2].column || list[1].column != list[2].row);

  const Survey survey = entries_.finish(path_, Mirror::zero);
  if (list.back().row != list.back().column) {
    throw error_at(path_, last_line_,
                   fmt::format("The file seems cut off: the last row and column, used on line {}, "
                               "have no diagonal entry.",
                               list.back().line),
                   "Export it again. If it is complete, add that entry with the value 0.");
  }
  choose_mirror(survey);
  const std::string suffix = suffix_of(path_);
  is_calculix_ = labels_.empty() && (suffix == ".sti" || suffix == ".mas" || survey.below == 0);
  is_unmistakable_ =
      has_export_style && order_ >= 3 && survey.diagonal == order_ && !survey.unequal && !is_grid;
}

bool Triplets::read_entries() {
  Lines lines(path_);
  entries_.reserve(path_, lines.lines_left());
  LabelNumbers numbers;
  Fields fields;
  Comma comma = Comma::separates;
  std::size_t width = 0;
  bool has_export_style = true;
  const auto index_at = [&](std::size_t side) -> long {
    if (width == 3)
      return lines.integer(fields[side], side == 0 ? "row" : "column", 1, max_order) - 1;
    const long node = lines.integer(fields[2 * side], "node", -max_node, max_node);
    const long direction = lines.integer(fields[2 * side + 1], "direction", 0, max_direction);
    return numbers.number({node, static_cast<int>(direction)});
  };
  while (const auto line = lines.next()) {
    if (width == 0) comma = role_of_comma(*line);
    split(*line, comma, fields);
    if (fields.empty() || is_comment(fields[0])) continue;
    if (width == 0 && !starts_like_number(fields[0])) {  // A title, or an Abaqus keyword.
      const std::string keyword = fields[0].starts_with('*') ? lower_case(*line) : "";
      if (keyword.find("scale factor") != keyword.npos)
        throw lines.error("SCALE FACTOR is not supported.", "Multiply the values by it instead.");
      is_unsymmetric_ = is_unsymmetric_ || declares_unsymmetric(keyword);
      continue;
    }
    if (width == 0 && (fields.size() == 3 || fields.size() == 5)) width = fields.size();
    if (fields.size() != width) {
      throw lines.error(
          fmt::format("The line has {} field{}, but {}.", fields.size(),
                      fields.size() == 1 ? "" : "s",
                      width == 0 ? "matrix entries have 3 (row, column, value) or 5 (node, "
                                   "direction, node, direction, value)"
                                 : fmt::format("the entries above have {}", width)),
          "If the file is cut off, export it again. To read a table, add \":table\" to its name.");
    }
    const long row = index_at(0);
    const long column = index_at(1);
    entries_.add(row, column, lines.real(fields.back()), lines.line());
    order_ = std::max(order_, static_cast<std::size_t>(std::max(row, column)) + 1);
    has_export_style = has_export_style && is_in_export_style(fields);
  }
  if (width == 0) throw lines.error("The file lists no matrix entries.");
  lines.require_whole_last_number();
  // A line of five fields that is cut off after three would pass for a whole entry.
  if (lines.stops_in_line() && entries_.list().size() == 1 && !has_export_style) {
    throw lines.error("The file stops in its first entry without a line end, so it may be cut off.",
                      "Export or copy it again. If it is complete, add a line end.");
  }
  last_line_ = lines.line();
  if (width == 5) {
    LabelNumbers::Sorted sorted = numbers.sorted();
    for (Entry& entry : entries_.list()) {
      entry.row = sorted.places[entry.row];
      entry.column = sorted.places[entry.column];
    }
    labels_ = std::move(sorted.labels);
  }
  return has_export_style;
}

void Triplets::choose_mirror(const Survey& survey) {
  if (is_unsymmetric_) return;
  // A triangle in the solver's order of nodes lies on both sides once they are sorted.
  if (survey.is_one_triangle() || (survey.pairs == 0 && !labels_.empty())) {
    mirror_ = Mirror::same;
  } else if (survey.unpaired && !survey.unequal) {
    throw error_at(path_, survey.unpaired->line,
                   "The file has entries on both sides of the diagonal, but this one has no mirror "
                   "image: lines may be missing.",
                   "Give one triangle or both. If the mirror image is zero, list it as 0.");
  }
}

std::vector<Label> Triplets::labels_from(const std::filesystem::path& dof_path) const {
  std::vector<Label> labels = read_dof_list(dof_path);
  if (labels.size() < order_) {
    throw error_at(dof_path, 0,
                   fmt::format("The file lists {} equations, but {} has {}.", labels.size(),
                               path_.filename().string(), order_),
                   "Take both files from the same run of CalculiX, and copy them whole.");
  }
  // CalculiX writes even the zeros on the diagonal. Only a mass matrix whose zeros were removed may
  // end before the last equation.
  const auto is_zero = [](const Entry& entry) { return entry.value == 0.0; };
  if (labels.size() > order_ &&
      (suffix_of(path_) == ".sti" || std::ranges::any_of(entries_.list(), is_zero))) {
    throw error_at(path_, last_line_,
                   fmt::format("The file seems cut off: it ends at equation {}, but {} lists {}.",
                               order_, dof_path.filename().string(), labels.size()),
                   "Take both files from the same run of CalculiX, and copy them whole.");
  }
  return labels;
}

StoredMatrix Triplets::matrix() const {
  std::vector<Label> labels = labels_;
  for (const char* suffix : {".dof", ".DOF"}) {
    const auto dof_path = std::filesystem::path(path_).replace_extension(suffix);
    std::error_code absent;
    if (!is_calculix_ || dof_path == path_ || !std::filesystem::exists(dof_path, absent)) continue;
    labels = labels_from(dof_path);
    break;
  }
  const std::size_t order = std::max(order_, labels.size());
  StoredMatrix matrix = entries_.compress(order, order, mirror_);
  matrix.size_is_inferred = labels.empty();
  matrix.is_declared_unsymmetric = is_unsymmetric_;
  matrix.row_labels = labels;
  matrix.column_labels = std::move(labels);
  return matrix;
}

}  // namespace overtone::io
