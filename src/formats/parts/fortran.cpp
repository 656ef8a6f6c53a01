#include "formats/parts/fortran.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

std::optional<int> take_number(std::string_view& text) { return take_whole_number<short>(text); }

bool take(std::string_view& text, std::string_view mark) {
  if (!text.starts_with(mark)) return false;
  text.remove_prefix(mark.size());
  return true;
}

}  // namespace

std::optional<FortranFormat> parse_fortran_format(std::string_view text) {
  std::string plain = lower_case(text);
  std::erase_if(plain, [](char one) { return one <= ' ' || one == '(' || one == ')'; });
  std::string_view rest = plain;
  FortranFormat format;
  std::optional<int> count = take_number(rest);
  if (count && take(rest, "p")) {
    format.scale = *count;
    take(rest, ",");
    count = take_number(rest);
  }
  format.is_integer = take(rest, "i");
  if (!format.is_integer && !take(rest, "es") && !take(rest, "e") && !take(rest, "d") &&
      !take(rest, "f") && !take(rest, "g")) {
    return std::nullopt;
  }
  const int width = take_number(rest).value_or(0);
  if (take(rest, ".")) format.decimals = take_number(rest).value_or(-1);
  if (take(rest, "e") && !take_number(rest)) return std::nullopt;
  if (!rest.empty() || count.value_or(1) < 1 || width < 1 || format.decimals < 0) {
    return std::nullopt;
  }
  format.per_line = static_cast<std::size_t>(count.value_or(1));
  format.width = static_cast<std::size_t>(width);
  return format;
}

// Numbers are set flush right, so one that touches its left neighbour fills its field. Cutting such
// runs from the right, rather than at fixed columns, also reads lines whose blanks became tabs.
void split(std::string_view line, const FortranFormat& format, Fields& fields) {
  split(line, Comma::is_decimal, fields);
  if (std::ranges::all_of(fields, [&](auto run) { return run.size() <= format.width; })) return;
  Fields runs;
  runs.swap(fields);
  for (std::string_view run : runs) {
    while (!run.empty()) {
      fields.push_back(run.substr(0, (run.size() - 1) % format.width + 1));
      run.remove_prefix(fields.back().size());
    }
  }
}

double fortran_real(Lines& lines, std::string_view field, const FortranFormat& format) {
  const double value = lines.real(field);
  if (format.is_integer || value == 0.0 || !std::isfinite(value)) return value;
  if (format.decimals > 0 && field.find_first_of(".,") == std::string_view::npos) {
    throw lines.error(
        fmt::format("The value {} has no decimal point, so Fortran would divide it by 1e{}.",
                    in_quotes(field), format.decimals),
        "Write the point. If the file is cut off here, export it again.");
  }
  // A scale factor applies only to a number without an exponent.
  if (format.scale == 0 || field.find_first_of("eEdD+-", 1) != std::string_view::npos) return value;
  return value / std::pow(10.0, format.scale);
}

}  // namespace overtone::io
