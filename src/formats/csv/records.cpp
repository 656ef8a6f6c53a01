#include "formats/csv/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/csv/limits.hpp"
#include "formats/text/characters.hpp"

namespace overtone::io::csv {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool is_separator(char character) {
  return character == ',' || character == ';' || character == '\t' || character == '|';
}

/// A doubled quote stands for one, and closes nothing.
std::size_t closing_quote(std::string_view text, std::size_t opening) {
  std::size_t quote = text.find('"', opening + 1);
  while (quote != npos && text.substr(quote).starts_with("\"\"")) quote = text.find('"', quote + 2);
  return quote;
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  if (line.starts_with('#')) {
    return !marks_missing_value(line.substr(0, line.find_first_of(",;\t| ")));
  }
  return line.starts_with('%') || line.starts_with('!') || line.starts_with("//");
}

bool is_blank(std::string_view text) {
  text = trimmed(text);
  // A lone pair of quotes is how a table of one column writes an empty cell.
  return text != "\"\"" && text.find_first_not_of(",;\t| \"") == npos;
}

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.starts_with('"') && closing_quote(cell, 0) == cell.size() - 1) {
    return trimmed(cell.substr(1, cell.size() - 2));
  }
  return cell;
}

}  // namespace

std::size_t RecordReader::record_length() const {
  bool at_cell_start = true;
  std::size_t offset = 0;
  for (; offset < rest_.size() && rest_[offset] != '\n'; ++offset) {
    if (at_cell_start && rest_[offset] == '"') {
      offset = closing_quote(rest_, offset);
      if (offset == npos) {
        throw error(line_, "A quote opens on this line and never closes.",
                    "Add the closing quote, or remove this one.");
      }
    }
    if (rest_[offset] != ' ') at_cell_start = is_separator(rest_[offset]);
  }
  return offset;
}

std::optional<Record> RecordReader::next() {
  std::optional<Record> record = next_or_blank();
  while (record && is_blank(record->text)) record = next_or_blank();
  return record;
}

std::optional<Record> RecordReader::next_or_blank() {
  if (rest_.empty()) return std::nullopt;
  Record record{.line = line_, .text = rest_.substr(0, rest_.find('\n'))};
  record.is_comment = is_comment(record.text);
  if (!record.is_comment && record.text.find('"') != npos) {
    record.text = rest_.substr(0, record_length());
    line_ += static_cast<std::size_t>(std::ranges::count(record.text, '\n'));
  }
  ++line_;
  rest_.remove_prefix(std::min(record.text.size() + 1, rest_.size()));
  return record;
}

std::vector<std::string_view> RecordReader::cells(const Record& record, char separator) const {
  const bool by_blanks = separator == ' ';
  const std::string_view text = by_blanks ? trimmed(record.text) : record.text;
  const std::string_view padding = separator == '\t' ? " " : " \t";
  std::vector<std::string_view> found;
  for (std::size_t start = 0; start <= text.size();) {
    start = std::min(text.find_first_not_of(padding, start), text.size());
    std::size_t end = start;
    if (text.substr(start).starts_with('"')) {
      if (const std::size_t quote = closing_quote(text, start); quote != npos) end = quote;
    }
    while (end < text.size() && text[end] != separator && !(by_blanks && text[end] == '\t')) ++end;
    if (found.size() == max_columns) {
      throw error(record.line, fmt::format("The row has more than {} cells.", max_columns),
                  "Write a long vector as a column, or save it in a MATLAB file.");
    }
    found.push_back(unquoted(text.substr(start, end - start)));
    start = end + 1;
  }
  return found;
}

InputError RecordReader::error(std::size_t line, std::string problem, std::string remedy) const {
  return {fmt::format("{}:{}", path_, line), std::move(problem), std::move(remedy)};
}

std::size_t filled_width(const std::vector<std::string_view>& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

bool marks_missing_value(std::string_view cell) {
  static constexpr std::array<std::string_view, 10> words{"na", "n/a", "null", "none", "missing",
                                                          "-",  "?",   "#n/a", "#nv",  "#name?"};
  // A spreadsheet's other errors are one word in any language: #VALUE!, #WERT!, #DIV/0!.
  if (cell.size() > 2 && cell.starts_with('#') && cell.ends_with('!')) return true;
  return std::ranges::find(words, lower_case(cell)) != words.end();
}

}  // namespace overtone::io::csv
