#include "formats/scan/scan_readers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "formats/file_bytes.hpp"
#include "formats/memory_limit.hpp"
#include "formats/scan/scan_heading.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/text/pieces.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

/// Decimal commas stand between digits, in a line that has another separator and no decimal point.
Comma role_of_commas_in(std::string_view line) {
  if (line.find_first_of(" \t;") == std::string_view::npos ||
      line.find('.') != std::string_view::npos)
    return Comma::separates;
  for (std::size_t k = 0; (k = line.find(',', k)) != std::string_view::npos; ++k) {
    if (k == 0 || k + 1 == line.size() || !is_digit(line[k - 1]) || !is_digit(line[k + 1]))
      return Comma::separates;
  }
  return Comma::is_decimal;
}

}  // namespace

void require_scan_size(const std::filesystem::path& path, double points) {
  if (points > static_cast<double>(most_scan_points)) {
    throw InputError(
        path.string(),
        fmt::format("The scan has {:.0f} points, but the limit is {}.", points, most_scan_points),
        "Export it at a lower resolution, or in several patches.");
  }
}

void require_area(const std::filesystem::path& path, double columns, double rows) {
  if (!(columns >= 1.0 && rows >= 1.0) || columns != std::floor(columns) ||
      rows != std::floor(rows)) {
    throw error_at(path, 0,
                   fmt::format("The header gives a grid of {} by {} points.", columns, rows));
  }
  require_scan_size(path, columns * rows);
  if (std::min(columns, rows) == 1.0)
    throw line_profile(path, static_cast<std::size_t>(columns * rows));
  require_memory(path, "the scan", 8.0 * columns * rows);
}

InputError line_profile(const std::filesystem::path& path, std::size_t points) {
  return {path.string(),
          fmt::format("The file holds a line profile of {} points, not an area.", points),
          "Scan an area, and give a grid of heights or rows of x, y and z. A line has no row of "
          "three or more numbers, and shows neither the summits of asperities nor their density."};
}

bool opens_with(const FileStart& start, std::string_view words) {
  const std::string_view text = start.text;
  const std::size_t first = std::min(text.find_first_not_of(" \t\n\",;"), text.size());
  return lower_case(text.substr(first, words.size())) == words;
}

InputError ScanLine::error(std::string problem) const {
  return error_at(path, number, std::move(problem));
}

double ScanLine::height(std::size_t field) const {
  const std::string_view cell = field < fields.size() ? fields[field] : "";
  if (const auto value = parse_number_with_either_mark(cell)) return *value;
  if (marks_missing_point(cell)) return std::numeric_limits<double>::quiet_NaN();
  throw error(fmt::format("The height {} is not a number.", in_quotes(cell)));
}

double ScanLine::number_at(std::size_t field, std::string_view what) const {
  const auto value = parse_number_with_either_mark(field < fields.size() ? fields[field] : "");
  if (value && std::isfinite(*value)) return *value;
  throw error(fmt::format("This line should give {} as a number.", what));
}

void for_each_scan_line(const std::filesystem::path& path,
                        const std::function<bool(const ScanLine&)>& visit) {
  ScanLine line{.path = path};
  for (TextPieces pieces(path); pieces.advance();) {
    line.number = pieces.first_line();
    const std::string text = with_plain_blanks(pieces.text());
    for (std::string_view rest = text; !rest.empty(); ++line.number) {
      line.text = take_line(rest);
      split(line.text, role_of_commas_in(trimmed(line.text)), line.fields);
      if (!line.fields.empty() && !visit(line)) return;
    }
  }
}

double StoredNumber::read(std::string_view data) const {
  if (kind == Kind::real) return real_from(data.substr(0, bytes), false);
  const auto value = static_cast<double>(unsigned_from(data.substr(0, bytes), false));
  const double span = std::ldexp(1.0, 8 * static_cast<int>(bytes));
  return kind == Kind::whole && value >= span / 2.0 ? value - span : value;
}

}  // namespace overtone::io
