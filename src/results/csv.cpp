#include <fmt/format.h>

#include <charconv>
#include <iterator>
#include <string>

#include "results/atomic_file.hpp"
#include "results/result_files.hpp"

namespace overtone::io {
namespace {

bool reads_as_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

std::string text_field(std::string name) {
  // Scripts skip exactly one line, so a line break cannot be kept even within quotes.
  std::ranges::replace_if(
      name, [](char letter) { return letter == '\n' || letter == '\r' || letter == '\0'; }, ' ');
  if (reads_as_formula(name)) name.insert(0, 1, '\'');
  // Spreadsheets in some locales split at semicolons and tabs too.
  if (!name.empty() && name.find_first_of(",\";\t") == std::string::npos) return name;

  std::string quoted = "\"";
  for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

/// A label that is a number stays as it is: text_field would take its minus sign for a formula.
std::string label_field(const std::string& label) {
  double number = 0.0;
  const auto [end, error] = std::from_chars(label.data(), label.data() + label.size(), number);
  return label.empty() || (error == std::errc() && end == label.data() + label.size())
             ? label
             : text_field(label);
}

}  // namespace

std::string csv_text(const AnalysisResult& analysis) {
  std::string text;
  for (const Column& column : analysis.columns) {
    if (!text.empty()) text += ',';
    text += text_field(column.name);
  }
  text += '\n';

  for (std::size_t row = 0; row < analysis.rows(); ++row) {
    for (const Column& column : analysis.columns) {
      fmt::format_to(std::back_inserter(text), "{},", column.values.at(row));
    }
    text.back() = '\n';
  }
  return text;
}

void write_csv(const std::filesystem::path& path, const AnalysisResult& analysis) {
  for (const Column& column : analysis.columns) {
    if (column.values.size() != analysis.rows()) {
      throw write_error(path, fmt::format("column {} has {} rows, but the table has {}",
                                          column.name, column.values.size(), analysis.rows()));
    }
  }
  write_text(path, csv_text(analysis));
}

void write_joined_csv(const std::filesystem::path& path,
                      const std::vector<std::string>& label_headers,
                      const std::vector<LabelledRows>& blocks) {
  std::string text;
  for (const std::string& header : label_headers) text += text_field(header) + ',';
  std::map<std::string, std::size_t> places;
  for (const LabelledRows& block : blocks) {
    for (const Column& column : block.table.columns) {
      if (places.emplace(column.name, places.size()).second) text += text_field(column.name) + ',';
    }
  }
  text.back() = '\n';

  for (const auto& [labels, table] : blocks) {
    std::vector<const Column*> columns(places.size());
    for (const Column& column : table.columns) columns[places[column.name]] = &column;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      for (const std::string& label : labels) text += label_field(label) + ',';
      for (const Column* column : columns)
        text += column == nullptr ? "," : fmt::format("{},", column->values[row]);
      text.back() = '\n';
    }
  }
  write_text(path, text);
}

}  // namespace overtone::io
