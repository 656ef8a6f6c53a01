#include "formats/parts/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/file_bytes.hpp"
#include "formats/memory_limit.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/decoding.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

bool is_gap(char character) {
  return character == ' ' || character == '\t' || character == ';' || character == '"' ||
         character == '|' || character == '\f';
}

bool is_exponent_letter(char character) {
  return character == 'e' || character == 'E' || character == 'd' || character == 'D';
}

/// 0 if `number` has no exponent letter.
std::size_t exponent_digits(std::string_view number) {
  std::size_t start = number.size();
  while (start > 0 && is_digit(number[start - 1])) --start;
  const std::size_t digits = number.size() - start;
  if (start > 0 && (number[start - 1] == '+' || number[start - 1] == '-')) --start;
  return start > 0 && is_exponent_letter(number[start - 1]) ? digits : 0;
}

/// Nastran writes 1.5e-3 as 1.5-3.
std::optional<double> parse_short_exponent(std::string_view text) {
  const std::size_t sign = text.find_last_of("+-");
  if (sign == std::string_view::npos || text.find('.') > sign) return std::nullopt;
  return parse_number(fmt::format("{}e{}", text.substr(0, sign), text.substr(sign)));
}

}  // namespace

std::string read_whole_file(const std::filesystem::path& path) {
  std::error_code reported_on_reading;
  const std::size_t size = std::filesystem::file_size(path, reported_on_reading);
  // Decoding may hold the text twice.
  if (!reported_on_reading) require_memory(path, "the file", 2.0 * static_cast<double>(size));
  return read_bytes(path, size);
}

std::string with_plain_blanks(std::string text) {
  constexpr std::string_view no_break_space = "\u00A0";
  std::size_t length = text.find(no_break_space);
  if (length == std::string::npos) return text;
  for (std::size_t offset = length; offset < text.size(); ++offset) {
    const bool is_blank = std::string_view(text).substr(offset).starts_with(no_break_space);
    text[length++] = is_blank ? ' ' : text[offset];
    if (is_blank) offset += no_break_space.size() - 1;
  }
  text.resize(length);
  return text;
}

Lines::Lines(const std::filesystem::path& path)
    : path_(path),
      text_(with_plain_blanks(decode_text(read_whole_file(path)))),
      ends_line_(text_.ends_with('\n')) {
  require_text(path_, text_);
}

std::optional<std::string_view> Lines::next() {
  while (offset_ < text_.size()) {
    const std::size_t start = offset_;
    const std::size_t end = std::min(text_.find('\n', start), text_.size());
    const std::string_view line(text_.data() + start, end - start);
    offset_ = std::min(end + 1, text_.size());
    ++lines_passed_;
    // A spreadsheet saves a blank row as its separators.
    if (std::ranges::all_of(trimmed(line), [](char one) { return is_gap(one) || one == ','; })) {
      continue;
    }
    line_start_ = start;
    line_ = lines_passed_;
    return line;
  }
  return std::nullopt;
}

std::string_view Lines::require(std::string_view what) {
  if (const auto line = next()) return *line;
  throw error(fmt::format("The file is cut off: it ends before {}.", what));
}

void Lines::put_back() {
  offset_ = line_start_;
  lines_passed_ = line_ - 1;
}

std::size_t Lines::lines_left() const {
  return 1 + std::ranges::count(std::string_view(text_).substr(offset_), '\n');
}

InputError Lines::error(std::string problem, std::string remedy) const {
  return error_at(path_, line_, std::move(problem), std::move(remedy));
}

long Lines::integer(std::string_view field, std::string_view what, long least, long most) const {
  std::optional<long> value = parse_integer(field);
  if (!value && !could_group_thousands(field)) {
    // MATLAB and NumPy save whole numbers as 1.0000000e+00.
    const auto number = parse_number(field);
    if (number && std::abs(*number) < 1e15 && *number == std::floor(*number)) {
      value = static_cast<long>(*number);
    }
  }
  if (value && *value >= least && *value <= most) return *value;
  throw error(fmt::format("The {} is {}, but must be a whole number from {} to {}.", what,
                          field.empty() ? "missing" : in_quotes(field), least, most),
              "Correct the line, or export the file again.");
}

double Lines::real(std::string_view field) {
  std::optional<double> value = parse_number(field);
  if (!value) value = parse_short_exponent(field);
  if (!value) {
    value = parse_number_with_either_mark(field);
    if (value && !has_decimal_commas_ && could_group_thousands(field)) {
      throw error(fmt::format("The comma in {} may mark decimals or thousands.", in_quotes(field)),
                  "Write the number with a decimal point, or with no mark.");
    }
    has_decimal_commas_ = true;
  }
  if (!value) {
    throw error(fmt::format("The value {} is not a number{}.", in_quotes(field),
                            stops_in_line() ? ": the file seems cut off" : ""),
                "Write a plain number below 1e308, or export the file again.");
  }
  if (numbers_++ > 0) {
    const std::size_t digits = exponent_digits(last_number_);
    free_style_ = free_style_ || digits == 0;
    usual_exponent_digits_ = numbers_ == 2 ? digits : std::min(usual_exponent_digits_, digits);
  }
  last_number_ = field;
  return *value;
}

void Lines::require_whole_last_number() const {
  if (numbers_ == 0 || last_number_.data() + last_number_.size() != text_.data() + text_.size()) {
    return;
  }
  if (exponent_digits(last_number_) >= (usual_exponent_digits_ > 0 ? usual_exponent_digits_ : 2)) {
    return;
  }
  throw error(fmt::format("The file stops at {} without a line end, so it may be cut off.",
                          in_quotes(last_number_)),
              "Export or copy it again. If it is complete, add a line end.");
}

InputError error_at(const std::filesystem::path& path, std::size_t line, std::string problem,
                    std::string remedy) {
  return {line == 0 ? path.string() : fmt::format("{}:{}", path.string(), line), std::move(problem),
          std::move(remedy)};
}

void require_text(const std::filesystem::path& path, std::string_view text, std::size_t first_line,
                  const char* remedy) {
  const std::size_t offset = find_binary_byte(text);
  if (offset == std::string_view::npos) return;
  throw error_at(path, first_line + std::ranges::count(text.substr(0, offset), '\n'),
                 "The text turns into binary data on this line.", remedy);
}

Comma role_of_comma(std::string_view line) {
  line = trimmed(line);
  const std::size_t comma = line.find(',');
  if (comma == std::string_view::npos) return Comma::is_decimal;
  const bool in_later_number = std::ranges::any_of(line.substr(0, comma), is_gap) &&
                               is_digit(line[comma - 1]) && comma + 1 < line.size() &&
                               is_digit(line[comma + 1]);
  return in_later_number ? Comma::is_decimal : Comma::separates;
}

void split(std::string_view line, Comma comma, Fields& fields) {
  fields.clear();
  std::size_t start = 0;
  for (std::size_t end = 0; end <= line.size(); ++end) {
    if (end < line.size() && !is_gap(line[end]) &&
        (line[end] != ',' || comma == Comma::is_decimal)) {
      continue;
    }
    if (end > start) {
      const std::string_view field = trimmed(line.substr(start, end - start));
      if (!field.empty()) fields.push_back(field);
    }
    start = end + 1;
  }
}

std::optional<long> parse_integer(std::string_view text) {
  if (text.size() > 1 && text.front() == '+' && is_digit(text[1])) text.remove_prefix(1);
  const std::optional<long> value = take_whole_number<long>(text);
  return text.empty() ? value : std::nullopt;
}

std::string_view take_line(std::string_view& rest) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line.substr(0, line.find_last_not_of('\r') + 1);
}

bool has_line_starting(std::string_view text, std::string_view mark) {
  while (!text.empty()) {
    if (lower_case(trimmed(take_line(text)).substr(0, mark.size())) == mark) return true;
  }
  return false;
}

std::string suffix_of(const std::filesystem::path& path) {
  return lower_case(path.extension().string());
}

}  // namespace overtone::io
