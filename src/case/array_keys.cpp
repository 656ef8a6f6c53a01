#include "case/array_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <cmath>

namespace overtone::io {
namespace {

namespace fs = std::filesystem;

constexpr int longest_range = 1'000'000;

StoredMatrix as_row(std::vector<double> values) { return {1, values.size(), std::move(values)}; }

std::vector<double> read_numbers(const Section& section, std::string_view key,
                                 const toml::array& list) {
  std::vector<double> values;
  for (const toml::node& entry : list) {
    const std::optional<double> value = number_in(entry);
    if (!value) {
      section.reject(key,
                     fmt::format("holds something other than a number, on line {}.",
                                 entry.source().begin.line),
                     "Give a list of numbers, or a list of such lists for a matrix.");
    }
    values.push_back(*value);
  }
  return values;
}

StoredMatrix read_inline(const Section& section, std::string_view key, const toml::array& list) {
  if (list.empty() || !list.is_homogeneous(toml::node_type::array)) {
    return as_row(read_numbers(section, key, list));
  }
  StoredMatrix matrix{list.size(), list[0].as_array()->size()};
  for (std::size_t row = 0; row < matrix.rows; ++row) {
    if (const std::size_t length = list[row].as_array()->size(); length != matrix.columns) {
      section.reject(
          key,
          fmt::format("has {} values in row {}, but {} in row 1.", length, row + 1, matrix.columns),
          "Give every row the same length.");
    }
  }
  matrix.values.resize(matrix.rows * matrix.columns);
  for (std::size_t row = 0; row < matrix.rows; ++row) {
    const std::vector<double> values = read_numbers(section, key, *list[row].as_array());
    for (std::size_t column = 0; column < matrix.columns; ++column) {
      matrix.values[column * matrix.rows + row] = values[column];
    }
  }
  return matrix;
}

StoredMatrix read_spaced(Section& range) {
  const bool geometric = range.flag_or("log", false);
  const Bound bound = geometric ? Bound::positive : Bound::finite;
  const double from = range.number("from", bound);
  const double to = range.number("to", bound);
  const int count = range.integer("count", from == to ? 1 : 2, longest_range);
  std::vector<double> values(count, to);
  for (int i = 0; i + 1 < count; ++i) {
    const double share = static_cast<double>(i) / (count - 1);
    // Rounded, so that a step of 0.1 gives 0.3 and not 0.30000000000000004.
    const std::string digits = fmt::format(
        "{:.14g}", geometric ? from * std::pow(to / from, share) : std::lerp(from, to, share));
    std::from_chars(digits.data(), digits.data() + digits.size(), values[i]);
  }
  values[0] = from;
  return as_row(std::move(values));
}

StoredMatrix read_generated(Section& form, std::optional<std::size_t> coordinates) {
  if (coordinates) form.allow({"dof"});
  form.expect({"from", "to", "count", "log"});
  if (!coordinates || form.which({{"dof"}, {"from", "to", "count", "log"}}) == 1)
    return read_spaced(form);
  std::vector<double> unit(*coordinates);
  unit[form.integer("dof", 1, static_cast<int>(*coordinates)) - 1] = 1.0;
  return as_row(std::move(unit));
}

std::vector<long> as_numbers(const std::vector<Label>& labels) {
  std::vector<long> numbers;
  for (const Label& label : labels) numbers.insert(numbers.end(), {label.node, label.direction});
  return numbers;
}

StoredMatrix read_referenced(Section& section, std::string_view key, toml::node& node) {
  const Reference reference = parse_reference(section, key, node);
  StoredMatrix matrix = take_from_file(
      section, key, reference, [&](const DataFile& file) { return file.read(reference.name); });
  section.document().note_content(
      node, Digest()
                .add(fmt::format("{} {}", matrix.rows, reference.row.value_or(0)))
                .add(matrix.values)
                .add(matrix.row_indices)
                .add(matrix.column_starts)
                .add(as_numbers(matrix.row_labels))
                .add(as_numbers(matrix.column_labels))
                .text());
  if (!reference.row) return matrix;
  if (*reference.row < 1 || *reference.row > matrix.rows) {
    section.reject(
        key, fmt::format("asks for row {} of an array of {} rows.", *reference.row, matrix.rows),
        "Rows count from 1.");
  }
  std::vector<double> values(matrix.columns);
  for_each_entry(matrix, [&](std::size_t row, std::size_t column, double value) {
    if (row + 1 == *reference.row) values[column] += value;
  });
  StoredMatrix picked = as_row(std::move(values));
  picked.column_labels = std::move(matrix.column_labels);
  return picked;
}

StoredMatrix read_any_form(Section& section, std::string_view key,
                           std::optional<std::size_t> coordinates) {
  toml::node& node = section.node(key);
  if (node.is_array()) return read_inline(section, key, *node.as_array());
  if (node.is_table()) return read_generated(section.table(key), coordinates);
  if (node.is_string()) return read_referenced(section, key, node);
  return as_row({section.number(key, Bound::finite)});
}

/// A header may go on with a unit, as in "x [m]".
bool is_header(std::string_view found, std::string_view wanted) {
  return std::ranges::equal(found.substr(0, found.find_first_of(" [(_")), wanted,
                            [](unsigned char a, char b) { return std::tolower(a) == b; });
}

std::optional<StoredMatrix> read_by_headers(Section& section, std::string_view key,
                                            const Parameters::Words& headers) {
  const toml::node& node = section.node(key);
  if (!node.is_string()) return std::nullopt;
  const Reference reference = parse_reference(section, key, node);
  if (!reference.name.empty() || reference.row) return std::nullopt;
  return take_from_file(
      section, key, reference, [&](const DataFile& file) -> std::optional<StoredMatrix> {
        StoredMatrix table{0, headers.size()};
        for (const std::string_view header : headers) {
          std::vector<std::string> names = file.names();
          std::erase_if(names, [&](const std::string& name) { return !is_header(name, header); });
          if (names.size() != 1) return std::nullopt;
          const StoredMatrix column = file.read(names[0]);
          if (column.is_sparse() || (table.rows > 0 && column.values.size() != table.rows))
            return std::nullopt;
          table.rows = column.values.size();
          table.values.insert(table.values.end(), column.values.begin(), column.values.end());
        }
        section.document().note_content(node, Digest().add(table.values).text());
        return table;
      });
}

void check_finite(const Section& section, std::string_view key, const StoredMatrix& matrix) {
  for_each_entry(matrix, [&](std::size_t row, std::size_t column, double value) {
    if (std::isfinite(value)) return;
    section.reject(key,
                   fmt::format("holds {} in row {}, column {}.",
                               std::isnan(value) ? "NaN" : "infinity", row + 1, column + 1),
                   "Give a finite number there. An empty cell of a table counts as NaN.");
  });
}

}  // namespace

// A file's own name may hold colons and brackets, so the longest name of a file wins.
Reference parse_reference(const Section& section, std::string_view key, const toml::node& node) {
  std::string text = node.as_string()->get();
  const auto located = [&](std::size_t length) {
    return section.document().locate(node, text.substr(0, length));
  };
  std::error_code ignored;
  std::optional<std::size_t> row;
  if (const std::size_t open = text.rfind('['); open != std::string::npos && text.ends_with(']') &&
                                                !fs::exists(located(text.size()), ignored)) {
    std::size_t number = 0;
    const auto [end, error] = std::from_chars(&text[open + 1], &text.back(), number);
    if (error == std::errc() && end == &text.back()) {
      row = number;
      text.resize(open);
    }
  }
  for (std::size_t end = text.size(); end != std::string::npos && end > 0;
       end = text.rfind(':', end - 1)) {
    if (!fs::exists(located(end), ignored)) continue;
    section.document().note_input(located(end));
    return {located(end), text.substr(std::min(end + 1, text.size())), row};
  }
  section.reject(key,
                 fmt::format("names the file \"{}\", which does not exist.",
                             located(text.rfind(':')).string()),
                 "Give numbers without quotes, or a path relative to the file that names it.");
}

void name_in_full(Section& section, std::string_view key, const Reference& reference) {
  section.node(key).as_string()->get() = fs::absolute(reference.file).lexically_normal().string() +
                                         (reference.name.empty() ? "" : ":" + reference.name) +
                                         (reference.row ? fmt::format("[{}]", *reference.row) : "");
}

void reject_unreadable(const Section& section, std::string_view key, const InputError& error) {
  section.reject(key, fmt::format("cannot be read. {}: {}", error.place(), error.problem()),
                 error.remedy());
}

std::optional<double> number_in(const toml::node& node) {
  if (node.is_integer()) return static_cast<double>(node.as_integer()->get());
  return node.value_exact<double>();
}

StoredMatrix read_array(Section& section, std::string_view key,
                        std::optional<std::size_t> coordinates) {
  StoredMatrix matrix = read_any_form(section, key, coordinates);
  check_finite(section, key, matrix);
  return matrix;
}

StoredMatrix read_columns(Section& section, std::string_view key, const Parameters::Words& headers,
                          bool has_holes) {
  std::optional<StoredMatrix> table = read_by_headers(section, key, headers);
  if (!table) table = read_any_form(section, key, std::nullopt);
  if (table->columns != headers.size() || table->is_sparse()) {
    section.reject(key,
                   fmt::format("is {} by {}, but must be a full table of {} columns.", table->rows,
                               table->columns, headers.size()),
                   fmt::format("Give the columns {}, in that order or under those headers.",
                               fmt::join(headers, ", ")));
  }
  if (!has_holes) check_finite(section, key, *table);
  return *table;
}

std::vector<Label> read_label_file(Section& section, std::string_view key) {
  const toml::node& node = section.node(key);
  if (!node.is_string()) return {};
  const Reference reference = parse_reference(section, key, node);
  if (!reference.name.empty() || reference.row) return {};
  std::vector<Label> labels =
      take_from_file(section, key, reference, [](const DataFile& file) { return file.labels(); });
  section.document().note_content(node, Digest().add(as_numbers(labels)).text());
  return labels;
}

std::vector<double> read_list(Section& section, std::string_view key,
                              std::optional<std::size_t> coordinates) {
  const StoredMatrix matrix = read_array(section, key, coordinates);
  if (matrix.rows > 1 && matrix.columns > 1) {
    section.reject(
        key,
        fmt::format("is a matrix of {} by {}, but must be a vector.", matrix.rows, matrix.columns),
        "Pick a row with \"file:name[1]\", or a table's column with \"file:column\".");
  }
  std::vector<double> values(matrix.rows * matrix.columns);
  for_each_entry(matrix, [&](std::size_t row, std::size_t column, double value) {
    values[row + column] += value;
  });
  return values;
}

}  // namespace overtone::io
