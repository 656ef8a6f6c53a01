// Unlike a table, a scan may be larger than the memory, have words for missing points, and have
// rows that are empty throughout.
#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <optional>

#include <cmath>
#include "base/stated_units.hpp"
#include "formats/csv/decimal_marks.hpp"
#include "formats/csv/limits.hpp"
#include "formats/csv/records.hpp"
#include "formats/scan/scan_heading.hpp"
#include "formats/scan/scan_readers.hpp"
#include "formats/text/numbers.hpp"
#include "formats/text/pieces.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

class ScanBuilder {
 public:
  /// `reader` must stay on the piece whose rows are added.
  ScanBuilder(const csv::RecordReader& reader, char separator, const ScanHeading& heading,
              std::size_t lines)
      : reader_(reader),
        separator_(separator),
        heading_(heading),
        table_{heading.list_columns ? 3 : heading.width, {}, heading.units} {
    table_.has_units_in_names = std::ranges::any_of(
        heading.units, [](const std::string& unit) { return metres_in(unit).has_value(); });
    table_.has_unnamed_columns = heading.has_unnamed_columns;
    table_.values.reserve(lines * table_.columns);
  }

  void add(const csv::Record& row) {
    // Alicona closes its list with braces.
    if (row.text.find('}') != std::string_view::npos &&
        row.text.find_first_not_of("}\"\t ,;|") == std::string_view::npos)
      return;
    std::vector<std::string_view> cells = reader_.cells(row, separator_);
    const std::size_t filled = csv::filled_width(cells);
    // In a grid, a row of empty cells is a line of the scan that was not measured.
    if (filled == 0 && (heading_.list_columns || cells.size() < heading_.width)) return;
    // The last cell may be absent from a list, or be the empty one after a closing separator.
    const std::size_t fewest = heading_.list_columns ? heading_.width - 1 : widest_;
    if (filled > heading_.width || cells.size() < std::max(fewest, heading_.width - 1)) {
      throw reader_.error(
          row.line,
          fmt::format("The row has {} cells, but the scan from line {} has {}.", cells.size(),
                      heading_.first_line, heading_.width),
          "Give every row the same number of cells, and start a line of text with #.");
    }
    widest_ = std::max(widest_, filled);
    cells.resize(heading_.width);
    if (heading_.list_columns) {
      for (const std::size_t column : *heading_.list_columns) add(cells[column], column, row.line);
      return;
    }
    // Between a row and a column of coordinates, the corner may hold a title.
    if (row.line == heading_.first_line && !starts_like_number(cells[0])) cells[0] = "";
    for (std::size_t column = 0; column < cells.size(); ++column)
      add(cells[column], column, row.line);
  }

  ScanTable finish() && {
    marks_.require_unambiguous(reader_, separator_);
    return std::move(table_);
  }

 private:
  void add(std::string_view cell, std::size_t column, std::size_t line) {
    const std::optional<double> value = parse_number_with_either_mark(cell);
    if (value) {
      marks_.note(cell, line);
    } else if (!marks_missing_point(cell)) {
      throw reader_.error(
          line,
          fmt::format("Column {} holds {}, which is not a number.", column + 1, in_quotes(cell)),
          "Write a plain number, or NaN or nothing for a missing point. Start a line of text with "
          "#.");
    }
    table_.values.push_back(value.value_or(std::numeric_limits<double>::quiet_NaN()));
  }

  const csv::RecordReader& reader_;
  char separator_;
  const ScanHeading& heading_;
  ScanTable table_;
  csv::DecimalMarks marks_;
  std::size_t widest_ = 0;  ///< Up to the last filled cell of any row so far.
};

/// For text that has no row of an area. A line profile has rows of one or two numbers.
InputError no_area(const std::filesystem::path& path, char separator) {
  std::size_t points = 0;
  for (TextPieces pieces(path); pieces.advance();) {
    csv::RecordReader reader(path.native(), pieces.text(), pieces.first_line());
    while (const auto record = reader.next()) {
      const std::vector<std::string_view> cells = reader.cells(*record, separator);
      if (!record->is_comment && is_number(cells[0]) && csv::filled_width(cells) <= 2) ++points;
    }
  }
  if (points > 1) return line_profile(path, points);
  return error_at(
      path, 1,
      fmt::format("The first {} lines hold no row of three or more numbers.",
                  csv::max_heading_lines),
      "Give a grid of heights, or a list of x, y and z, separated by commas, semicolons, tabs or "
      "spaces.");
}

/// Throws InputError if the table is a single row, or a list that has no heights.
void refuse_profile(const std::filesystem::path& path, const ScanTable& table) {
  if (table.values.size() == table.columns && !table.is_list())
    throw line_profile(path, table.columns);
  bool has_heights = !table.is_list();
  for (std::size_t k = 2; k < table.values.size() && !has_heights; k += 3)
    has_heights = !std::isnan(table.values[k]);
  if (!has_heights) throw line_profile(path, table.values.size() / 3);
}

}  // namespace

ScanTable read_text_scan(const FileStart& start) {
  const std::filesystem::path& path = start.path;
  TextPieces pieces(path);
  pieces.advance();
  csv::RecordReader reader(path.native(), pieces.text());
  const char separator = csv::find_separator(reader);
  const std::optional<ScanHeading> heading = find_scan_heading(reader, separator);
  if (!heading) throw no_area(path, separator);
  const std::size_t lines = pieces.count_lines() + 1 - heading->first_line;
  require_scan_size(
      path, static_cast<double>((lines - 1) * (heading->list_columns ? 1 : heading->width)));

  ScanBuilder builder(reader, separator, *heading, lines);
  do {
    reader = csv::RecordReader(path.native(), pieces.text(), pieces.first_line());
    while (const auto record = reader.next_or_blank()) {
      if (!record->is_comment && record->line >= heading->first_line) builder.add(*record);
    }
  } while (pieces.advance());
  ScanTable table = std::move(builder).finish();
  refuse_profile(path, table);
  heading->settings.complete(table);
  return table;
}

}  // namespace overtone::io
