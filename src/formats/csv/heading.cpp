#include "formats/csv/heading.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/stated_units.hpp"
#include "formats/csv/limits.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"

namespace overtone::io::csv {
namespace {

using Cells = std::vector<std::string_view>;

bool is_filled(std::string_view cell) { return !cell.empty(); }

bool opens_with_number(const Cells& cells) {
  const auto first = std::ranges::find_if(cells, is_filled);
  return first != cells.end() && is_number(*first);
}

/// Whether `cell` looks like a faulty value, such as "1.5 mm" or "N/A". "1st mode" is a name.
bool resembles_value(std::string_view cell) {
  const std::string_view suffix =
      cell.substr(std::min(cell.find_first_not_of("0123456789"), cell.size()), 2);
  const bool ordinal = suffix == "st" || suffix == "nd" || suffix == "rd" || suffix == "th";
  return cell.empty() || marks_missing_value(cell) || (starts_like_number(cell) && !ordinal);
}

bool fits(const Cells& cells, const Cells& row) {
  return filled_width(row) <= filled_width(cells) && filled_width(cells) <= row.size();
}

bool is_faulty_row(const Cells& cells, const Cells& row) {
  return filled_width(row) <= cells.size() && filled_width(cells) <= row.size() &&
         (std::ranges::any_of(cells, is_number) || std::ranges::all_of(cells, resembles_value));
}

/// Whether `cell` holds a mistyped number: "about 2", "l.5" or full-width digits.
bool holds_number(std::string_view cell) {
  const std::size_t point = cell.find('.');
  return is_number(cell.substr(cell.rfind(' ') + 1)) ||
         (point != std::string_view::npos && starts_like_number(cell.substr(point))) ||
         (cell >= "\uFF10" && cell < "\uFF1A");
}

/// In a single column, a header over a faulty row looks much like a title over a header.
bool ends_in_faulty_value(const RecordReader& reader, const std::vector<Record>& records,
                          char separator) {
  if (records.size() < 2 || records[records.size() - 2].line + 1 != records.back().line) {
    return false;
  }
  const Cells cells = reader.cells(records.back(), separator);
  return filled_width(cells) == 1 && holds_number(cells.front());
}

/// Units without brackets must be known ones, with a name above each. Else they are names.
bool is_units_row(const Cells& cells, const Cells& above) {
  const auto has_brackets = [](std::string_view cell) {
    return cell.empty() || (cell.starts_with('[') && cell.ends_with(']')) ||
           (cell.starts_with('(') && cell.ends_with(')'));
  };
  return std::ranges::all_of(cells, has_brackets) ||
         (filled_width(cells) <= filled_width(above) && filled_width(above) <= cells.size() &&
          filled_width(above) > 1 && std::ranges::all_of(cells, [&](std::string_view cell) {
            return has_brackets(cell) || cell == "-" || is_known_unit(cell);
          }));
}

/// The records from the top to the first row, which is the last of them.
std::vector<Record> records_to_first_row(RecordReader& reader, char separator) {
  std::vector<Record> records;
  std::size_t to_first_number = 0;
  while (records.size() <= max_heading_lines) {
    const auto record = reader.next();
    if (!record) break;
    records.push_back(*record);
    if (record->is_comment) continue;
    const Cells cells = reader.cells(*record, separator);
    if (opens_with_number(cells)) return records;
    if (to_first_number == 0 && std::ranges::any_of(cells, is_number)) {
      to_first_number = records.size();
    }
  }
  if (to_first_number == 0) {
    throw reader.error(
        records.empty() ? 1 : records.front().line,
        records.size() > max_heading_lines
            ? fmt::format("The first {} lines hold no row of numbers.", max_heading_lines)
            : "The file holds no row of numbers.",
        "Give a table of plain numbers, separated by commas, semicolons, tabs or spaces.");
  }
  // No row opens with a number, so the first column holds labels.
  records.resize(to_first_number);
  return records;
}

/// Aligned columns may have names with single spaces: "x [m]   y [m]".
Cells split_at_wide_gaps(std::string_view text) {
  Cells cells;
  for (text = trimmed(text); !text.empty();) {
    const std::size_t gap = std::min({text.find("  "), text.find('\t'), text.size()});
    cells.push_back(text.substr(0, gap));
    text = trimmed(text.substr(gap));
  }
  return cells;
}

/// The cells of `record` as names over `row`, or none if their count does not fit.
Cells names_over(const Cells& row, const RecordReader& reader, Record record, char separator) {
  if (record.is_comment) {
    const std::string_view text = trimmed(record.text);
    record.text = text.substr(std::min(text.find_first_not_of("#%!/"), text.size()));
  }
  Cells cells = reader.cells(record, separator);
  if (separator == ' ' && !fits(cells, row)) cells = split_at_wide_gaps(record.text);
  if (!fits(cells, row)) return {};
  cells.resize(filled_width(cells));
  // A remark that happens to hold separators must not add a column.
  if (record.is_comment && cells.size() != filled_width(row)) return {};
  return cells;
}

/// A name on one line, with each doubled quote made single.
std::string name_from(std::string_view cell) {
  std::string name;
  for (std::size_t offset = 0; offset < cell.size(); ++offset) {
    name += cell[offset] == '\n' ? ' ' : cell[offset];
    if (cell.substr(offset).starts_with("\"\"")) ++offset;
  }
  return name;
}

/// Several names right above rows of another width mean that the rows were cut wrongly.
void require_title(const RecordReader& reader, const Record& record, const Record& first_row,
                   char separator) {
  if (separator == ' ' && record.text.find('\t') == std::string_view::npos) return;
  const Cells cells = reader.cells(record, separator == ' ' ? '\t' : separator);
  if (std::ranges::count_if(cells, is_filled) < 2) return;
  throw reader.error(
      first_row.line,
      fmt::format("The row has {} cells, but the header on line {} has {}.",
                  reader.cells(first_row, separator).size(), record.line, filled_width(cells)),
      "Give one name for each column, and keep separators out of numbers. If that line is a "
      "title, start it with #.");
}

}  // namespace

Heading find_heading(RecordReader reader, char separator) {
  std::vector<Record> plain;
  std::vector<Record> comments;
  for (const Record& record : records_to_first_row(reader, separator)) {
    (record.is_comment ? comments : plain).push_back(record);
  }
  Heading heading{.first_row = plain.back()};
  plain.pop_back();
  const Cells row = reader.cells(heading.first_row, separator);
  while (!plain.empty() && is_faulty_row(reader.cells(plain.back(), separator), row)) {
    heading.first_row = plain.back();
    plain.pop_back();
  }
  if (filled_width(row) == 1 && ends_in_faulty_value(reader, plain, separator)) {
    heading.first_row = plain.back();
    plain.pop_back();
  }
  if (plain.size() > 1 && is_units_row(reader.cells(plain.back(), separator),
                                       reader.cells(plain.end()[-2], separator))) {
    for (const std::string_view cell : reader.cells(plain.back(), separator))
      heading.units.emplace_back(cell == "-" ? "" : cell);
    plain.pop_back();
  }

  const auto take_names = [&](const Record& record) {
    for (const std::string_view cell : names_over(row, reader, record, separator)) {
      heading.names.push_back(name_from(cell));
      heading.names_line = record.line;
    }
  };
  if (!plain.empty()) take_names(plain.back());
  // NumPy and gnuplot write the header as a comment.
  if (heading.names.empty() && !comments.empty()) take_names(comments.back());
  if (heading.names.empty() && !plain.empty()) {
    require_title(reader, plain.back(), heading.first_row, separator);
  }
  return heading;
}

}  // namespace overtone::io::csv
