#include <fmt/format.h>

#include <algorithm>

#include "formats/csv/limits.hpp"
#include "formats/csv/records.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io::csv {
namespace {

/// Of two that fit equally well the earlier wins, as commas and blanks also occur within cells.
constexpr std::string_view separators = ";|\t, ";

bool opens_with_number(const Record& record) {
  const std::string_view text = trimmed(record.text);
  return starts_like_number(text.substr(std::min(text.find_first_not_of(";|\t, \""), text.size())));
}

/// Rows that open with a number, since titles say nothing of the separator; else any rows.
std::vector<Record> sample_rows(RecordReader reader) {
  constexpr std::size_t enough = 50;
  std::vector<Record> numeric;
  std::vector<Record> others;
  while (numeric.size() < enough && others.size() <= max_heading_lines) {
    const auto record = reader.next();
    if (!record) break;
    if (!record->is_comment) (opens_with_number(*record) ? numeric : others).push_back(*record);
  }
  return numeric.empty() ? others : numeric;
}

/// The share of cells that are numbers, summed over `rows`; zero if no row is cut at all.
double fitness(const RecordReader& reader, const std::vector<Record>& rows, char separator) {
  // These two never occur in a number or pad it, so even a faulty number is evidence for them.
  const bool distinctive = separator == ';' || separator == '|';
  bool cuts = false;
  double sum = 0.0;
  for (const Record& row : rows) {
    const auto cells = reader.cells(row, separator);
    double filled = 0.0;
    double numbers = 0.0;
    for (const std::string_view cell : cells) {
      if (!cell.empty()) ++filled;
      if (is_number(cell) || (distinctive && cells.size() > 1 && starts_like_number(cell))) {
        ++numbers;
      }
    }
    cuts = cuts || (numbers > 0 && (separator == '\t' ? filled > 1 : cells.size() > 1));
    if (filled > 0) sum += numbers / filled;
  }
  return cuts ? sum : 0.0;
}

/// "0,05" and "-0,5" are not how anyone writes two numbers.
bool has_telling_zero(std::string_view row) {
  const std::string_view fraction = row.substr(row.find(',') + 1);
  return row.starts_with("-0,") ||
         (fraction.size() > 1 && fraction[0] == '0' && is_digit(fraction[1]));
}

/// Rows such as "1,5" are two columns, or one with a decimal comma.
bool commas_are_decimal(RecordReader reader) {
  std::optional<Record> above;
  std::optional<Record> example;
  bool in_rows = false;
  bool telling_zero = false;
  while (const auto record = reader.next()) {
    if (record->is_comment) continue;
    const std::string_view row = trimmed(record->text);
    if (!is_number(row)) {
      if (in_rows || opens_with_number(*record)) return false;
      above = record;
      continue;
    }
    in_rows = true;
    if (row.find('.') != std::string_view::npos) return false;
    if (row.find(',') == std::string_view::npos) continue;
    if (!example) example = record;
    telling_zero = telling_zero || has_telling_zero(row);
  }
  if (!example) return false;
  if (above && reader.cells(*above, ',').size() > 1) return false;
  if (!above && !telling_zero) return false;
  if (above && telling_zero) return true;
  throw reader.error(
      example->line,
      fmt::format("{} could be two numbers, or one with a decimal comma.",
                  in_quotes(trimmed(example->text))),
      R"(Put "sep=," on a first line for two columns, or "sep=;" for decimal commas.)");
}

/// The separator that a first line such as "sep=;" declares. `reader` moves past that line.
std::optional<char> take_declared_separator(RecordReader& reader) {
  RecordReader ahead = reader;
  const auto record = ahead.next();
  if (!record) return std::nullopt;
  std::string_view text = record->text;
  if (text.starts_with('"')) text.remove_prefix(1);
  if (lower_case(text.substr(0, 4)) != "sep=") return std::nullopt;
  text.remove_prefix(4);
  if (text.starts_with("\\t")) text = "\t";
  if (text.starts_with(' ') && !trimmed(text).empty()) text = trimmed(text);
  if (text.empty() || separators.find(text.front()) == std::string_view::npos) {
    throw reader.error(record->line,
                       fmt::format("{} names no known separator.", in_quotes(record->text)),
                       "Separate cells by commas, semicolons, tabs, spaces or vertical bars.");
  }
  reader = ahead;
  return text.front();
}

}  // namespace

char find_separator(RecordReader& reader) {
  if (const auto declared = take_declared_separator(reader)) return *declared;
  const std::vector<Record> rows = sample_rows(reader);
  char best = ',';
  double best_fitness = 0.0;
  for (const char separator : separators) {
    if (const double value = fitness(reader, rows, separator); value > best_fitness) {
      best = separator;
      best_fitness = value;
    }
  }
  return best == ',' && commas_are_decimal(reader) ? ';' : best;
}

}  // namespace overtone::io::csv
