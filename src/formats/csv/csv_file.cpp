#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/csv/decimal_marks.hpp"
#include "formats/csv/heading.hpp"
#include "formats/csv/limits.hpp"
#include "formats/csv/records.hpp"
#include "formats/file_bytes.hpp"
#include "formats/parts/lines.hpp"
#include "formats/readers.hpp"
#include "formats/text/decoding.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"
#include "overtone/error.hpp"

namespace overtone::io {
namespace csv {
namespace {

struct Column {
  std::string name;
  std::string unit;
  std::vector<double> values;  ///< NaN for an empty cell.
  /// Set for a column of labels, which is a fault only once it is asked for.
  std::optional<InputError> text_error;
};

struct Table {
  std::vector<Column> columns;  ///< At least one, all of one length.
  std::size_t names_line = 0;   ///< 0 without a header row.
};

class TableBuilder {
 public:
  TableBuilder(const RecordReader& reader, char separator, const Heading& heading)
      : reader_(reader), separator_(separator), heading_(heading) {
    columns_.resize(heading.names.empty() ? reader.cells(heading.first_row, separator).size()
                                          : heading.names.size());
    has_numbers_.resize(columns_.size());
    for (std::size_t index = 0; index < heading.names.size(); ++index) {
      columns_[index].name = heading.names[index];
      if (index < heading.units.size()) columns_[index].unit = heading.units[index];
    }
    width_ = heading.names.size();
  }

  void add(const Record& row) {
    auto cells = reader_.cells(row, separator_);
    if (filled_width(cells) > columns_.size()) {
      throw ragged(row.line, filled_width(cells), columns_.size());
    }
    width_ = std::max(width_, filled_width(cells));
    if (cells.size() < shortest_width_) {
      shortest_width_ = cells.size();
      shortest_line_ = row.line;
    }
    if (shortest_width_ < width_) throw ragged(shortest_line_, shortest_width_, width_);
    if ((columns_.front().values.size() + 1) * columns_.size() > max_cells) {
      throw reader_.error(row.line, fmt::format("The table has more than {} cells.", max_cells),
                          "Save it in a MATLAB file, as sparse if it is mostly zeros.");
    }
    cells.resize(columns_.size());
    for (std::size_t index = 0; index < cells.size(); ++index) add(cells[index], index, row.line);
  }

  Table finish() && {
    marks_.require_unambiguous(reader_, separator_);
    // Separators at the ends of every row are margins of the sheet, not columns.
    columns_.resize(std::max<std::size_t>(width_, 1));
    std::ptrdiff_t margin = 0;
    while (margin + 1 < std::ssize(columns_) && columns_[margin].name.empty() &&
           !has_numbers_[margin] && !columns_[margin].text_error) {
      ++margin;
    }
    columns_.erase(columns_.begin(), columns_.begin() + margin);
    return {.columns = std::move(columns_), .names_line = heading_.names_line};
  }

 private:
  void add(std::string_view cell, std::size_t index, std::size_t line) {
    Column& column = columns_[index];
    const auto value = parse_number_with_either_mark(cell);
    column.values.push_back(value.value_or(std::numeric_limits<double>::quiet_NaN()));
    if (value) {
      has_numbers_[index] = true;
      marks_.note(cell, line);
    } else if (!cell.empty() && !column.text_error) {
      column.text_error = not_a_number(cell, index, line);
    }
    // Text among numbers may be a total or a second header, which spoils the other columns too.
    if (column.text_error && has_numbers_[index]) throw InputError(*column.text_error);
  }

  [[nodiscard]] InputError not_a_number(std::string_view cell, std::size_t index,
                                        std::size_t line) const {
    const std::string& name = columns_[index].name;
    return reader_.error(
        line,
        fmt::format("Column {} holds {}, which is not a number.",
                    name.empty() ? std::to_string(index + 1) : in_quotes(name), in_quotes(cell)),
        starts_like_number(cell)
            ? "Write a plain number below 1e308, without a unit or thousands separators."
            : "Write a number there. Start a line of text with #, and use no number as a column's "
              "name.");
  }

  [[nodiscard]] InputError ragged(std::size_t line, std::size_t found, std::size_t expected) const {
    return reader_.error(
        line,
        fmt::format("The row has {} cell{}, but {} has {}.", found, found == 1 ? "" : "s",
                    heading_.names.empty()
                        ? fmt::format("the table from line {}", heading_.first_row.line)
                        : fmt::format("the header on line {}", heading_.names_line),
                    expected),
        "Give every row the same number of cells, and start a line of text with #.");
  }

  const RecordReader& reader_;
  char separator_;
  const Heading& heading_;
  std::vector<Column> columns_;
  std::vector<bool> has_numbers_;
  DecimalMarks marks_;
  std::size_t width_ = 0;  ///< Up to the last column with a name or a filled cell.
  std::size_t shortest_width_ = std::numeric_limits<std::size_t>::max();
  std::size_t shortest_line_ = 0;
};

/// `text` is decoded. `path` is for messages.
Table parse_table(std::string_view path, std::string_view text) {
  RecordReader reader(path, text);
  const char separator = find_separator(reader);
  const Heading heading = find_heading(reader, separator);
  TableBuilder builder(reader, separator, heading);
  while (const auto record = reader.next()) {
    if (!record->is_comment && record->line >= heading.first_row.line) builder.add(*record);
  }
  return std::move(builder).finish();
}

StoredMatrix side_by_side(std::span<const Column> columns) {
  StoredMatrix matrix{.rows = columns.front().values.size(), .columns = columns.size()};
  matrix.values.reserve(matrix.rows * matrix.columns);
  for (const Column& column : columns) {
    if (column.text_error) throw InputError(*column.text_error);
    matrix.values.insert(matrix.values.end(), column.values.begin(), column.values.end());
  }
  return matrix;
}

std::string read_text(const std::filesystem::path& path) {
  std::error_code reported_on_reading;
  const std::size_t size = std::filesystem::file_size(path, reported_on_reading);
  if (!reported_on_reading && size > max_file_bytes) {
    throw InputError(path.string(),
                     fmt::format("The file has {} bytes, but a table may have at most {}.", size,
                                 max_file_bytes),
                     "Save it in a MATLAB file, as sparse if it is mostly zeros.");
  }
  std::string text = decode_text(read_bytes(path, max_file_bytes));
  require_text(path, text, 1, "The file may be damaged: export or copy it again.");
  return text;
}

class CsvFile final : public DataFile {
 public:
  explicit CsvFile(const std::filesystem::path& path)
      : path_(path.string()), table_(parse_table(path_, read_text(path))) {}

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> found;
    for (const Column& column : table_.columns) {
      if (!column.name.empty()) found.push_back(column.name);
    }
    return found;
  }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    if (name.empty()) return side_by_side(table_.columns);
    if (table_.names_line == 0) {
      throw InputError(
          path_, fmt::format("The table has no header row, so no column {}.", in_quotes(name)),
          "Add a row with one name for each column, or give no name to read the whole table.");
    }
    const std::string place = fmt::format("{}:{}", path_, table_.names_line);
    const auto matches = std::ranges::count(table_.columns, name, &Column::name);
    // A row of units without brackets may also serve as the names.
    if (matches == 0 && std::ranges::count(table_.columns, name, &Column::unit) == 1)
      return side_by_side({std::ranges::find(table_.columns, name, &Column::unit), 1});
    if (matches == 0) {
      throw InputError(place, fmt::format("The table has no column {}.", in_quotes(name)),
                       fmt::format("Its header names {}.", listed(names())));
    }
    if (matches > 1) {
      throw InputError(place, fmt::format("{} columns are named {}.", matches, in_quotes(name)),
                       "Give each column a name of its own.");
    }
    return side_by_side({std::ranges::find(table_.columns, name, &Column::name), 1});
  }

  [[nodiscard]] std::string unit(const std::string& name) const override {
    const auto column = std::ranges::find(table_.columns, name, &Column::name);
    return column == table_.columns.end() ? "" : column->unit;
  }

 private:
  std::string path_;
  Table table_;
};

}  // namespace
}  // namespace csv

bool is_csv_file(const FileStart& start) { return !start.text.empty() && !foreign_format(start); }

std::unique_ptr<DataFile> open_csv_file(const std::filesystem::path& path) {
  return std::make_unique<csv::CsvFile>(path);
}

}  // namespace overtone::io
