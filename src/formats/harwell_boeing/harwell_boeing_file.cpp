#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/parts/fortran.hpp"
#include "formats/parts/matrix_file.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

/// The third line of the header, such as "RSA 147 147 1298 0".
bool is_type_line(std::string_view line) {
  Fields fields;
  split(line, Comma::is_decimal, fields);
  if (fields.size() < 4 || fields.size() > 5 || fields[0].size() != 3) return false;
  const std::string type = lower_case(fields[0]);
  return type.find_first_of("rcpi") == 0 && type.find_first_of("suhzr", 1) == 1 &&
         type.find_first_of("ae", 2) == 2 &&
         std::all_of(fields.begin() + 1, fields.end(),
                     [](std::string_view field) { return parse_integer(field).has_value(); });
}

struct Header {
  std::string type;  ///< In lower case.
  std::size_t type_line = 0;
  long rows = 0;
  long columns = 0;
  long entries = 0;
  bool has_right_sides = false;
  Mirror mirror = Mirror::zero;
};

Header read_header(Lines& lines) {
  // The title may be blank or span lines, so the header is found from its type line.
  std::string_view counts;
  std::string_view line;
  while (!is_type_line(line)) counts = std::exchange(line, lines.require("the type of matrix"));
  Header header{.type_line = lines.line()};
  Fields fields;
  split(counts, Comma::is_decimal, fields);
  header.has_right_sides = fields.size() >= 5 && parse_integer(fields[4]).value_or(0) > 0;
  split(line, Comma::is_decimal, fields);
  header.type = lower_case(fields[0]);
  if (header.type[0] == 'p' || header.type[2] == 'e') {
    throw lines.error(fmt::format("Type {} holds {}.", in_quotes(fields[0]),
                                  header.type[0] == 'p' ? "the pattern of a matrix, without values"
                                                        : "element matrices"),
                      "Export the assembled matrix, as type RSA or RUA.");
  }
  header.rows = lines.integer(fields[1], "number of rows", 0, max_order);
  header.columns = lines.integer(fields[2], "number of columns", 0, max_order);
  header.entries = lines.integer(fields[3], "number of entries", 0, header.rows * header.columns);
  if (header.type[1] == 's' || header.type[1] == 'h') header.mirror = Mirror::same;
  if (header.type[1] == 'z') header.mirror = Mirror::negated;
  if (header.mirror != Mirror::zero && header.rows != header.columns) {
    throw lines.error(
        fmt::format("A matrix of {} x {} cannot be symmetric.", header.rows, header.columns),
        "Give it the type RRA.");
  }
  if (static_cast<std::size_t>(header.columns + 2 * header.entries) > lines.bytes_left()) {
    throw lines.error(fmt::format(
        "The file is cut off: this line announces {} columns and {} entries, but {} bytes follow.",
        header.columns, header.entries, lines.bytes_left()));
  }
  return header;
}

/// Of the pointers, the row indices and the values.
std::array<FortranFormat, 3> read_formats(Lines& lines) {
  std::string_view rest = lines.require("the Fortran formats");
  std::array<FortranFormat, 3> formats;
  for (FortranFormat& format : formats) {
    std::size_t length = 0;
    for (int depth = 0; length < rest.size();) {
      const char character = rest[length++];
      if (character == '(') ++depth;
      if (character == ')' && --depth == 0) break;
    }
    const std::string_view text = trimmed(rest.substr(0, length));
    const auto parsed = parse_fortran_format(text);
    if (!parsed || !text.ends_with(')')) {
      throw lines.error(fmt::format("The Fortran format {} cannot be read.", in_quotes(text)),
                        "This line needs three formats, such as (16I5) (16I5) (1P,5E16.8).");
    }
    format = *parsed;
    rest.remove_prefix(length);
  }
  return formats;
}

/// Calls `take` for each of `count` fields, which start on a new line.
template <class Take>
void read_block(Lines& lines, const FortranFormat& format, long count, std::string_view what,
                const Take& take) {
  const std::string end = fmt::format("the last of its {} {}", count, what);
  Fields fields;
  for (auto left = static_cast<std::size_t>(count); left > 0; left -= fields.size()) {
    const std::string_view line = lines.require(end);
    split(line, format, fields);
    if (const std::size_t due = std::min(left, format.per_line); fields.size() != due) {
      throw lines.error(
          fmt::format("The line has {} {}, but the header calls for {}.", fields.size(), what, due),
          "Check the sizes and formats in the header. If the file is cut off, export it again.");
    }
    for (const std::string_view field : fields) take(field);
    if (lines.stops_in_line() && line.size() < fields.size() * format.width) {
      lines.require_whole_last_number();
    }
  }
}

Entries read_entries(Lines& lines, const Header& header) {
  const auto formats = read_formats(lines);
  if (header.has_right_sides) (void)lines.require("the line on right-hand sides");

  const long end = header.entries + 1;
  std::vector<long> starts;
  read_block(lines, formats[0], header.columns + 1, "column pointers", [&](std::string_view field) {
    const bool is_last = std::ssize(starts) == header.columns;
    starts.push_back(lines.integer(field, "column pointer",
                                   is_last          ? end
                                   : starts.empty() ? 1
                                                    : starts.back(),
                                   starts.empty() ? 1 : end));
  });

  Entries entries;
  entries.reserve(lines.path(), static_cast<std::size_t>(header.entries));
  std::size_t column = 0;
  read_block(lines, formats[1], header.entries, "row indices", [&](std::string_view field) {
    while (starts[column + 1] <= std::ssize(entries.list()) + 1) ++column;
    entries.add(lines.integer(field, "row", 1, header.rows) - 1, static_cast<long>(column), 0.0,
                lines.line());
  });
  auto entry = entries.list().begin();
  read_block(lines, formats[2], header.entries, "values", [&](std::string_view field) {
    (entry++)->value = fortran_real(lines, field, formats[2]);
  });
  if (!header.has_right_sides && lines.next()) {
    throw lines.error(fmt::format("The file goes on after its {} values.", header.entries),
                      "Keep one matrix in a file, and check the sizes in the header.");
  }
  entries.finish(lines.path(), header.mirror);
  return entries;
}

}  // namespace

bool is_harwell_boeing_file(const FileStart& start) {
  for (std::string_view rest = start.text; !rest.empty();) {
    // The formats follow, unless the file is cut off.
    if (is_type_line(take_line(rest)))
      return trimmed(rest).empty() || trimmed(rest).starts_with('(');
  }
  return false;
}

std::unique_ptr<DataFile> open_harwell_boeing_file(const std::filesystem::path& path) {
  Lines lines(path);
  auto file = std::make_unique<MatrixFile>(path);
  const Header header = read_header(lines);
  if (header.type[0] == 'c') {
    file->add_complex("", header.type_line);
  } else {
    file->add("", read_entries(lines, header), header.rows, header.columns, header.mirror);
  }
  return file;
}

}  // namespace overtone::io
