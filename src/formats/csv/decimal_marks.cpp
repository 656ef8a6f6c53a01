#include "formats/csv/decimal_marks.hpp"

#include <fmt/format.h>

#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io::csv {

void DecimalMarks::note(std::string_view number, std::size_t line) {
  const std::size_t mark = number.find_first_of(".,");
  if (mark == std::string_view::npos) return;
  Use& use = number[mark] == '.' ? point_ : comma_;
  if (use.line == 0) use = {.first_number = std::string(number), .line = line};
  use.surely_decimal = use.surely_decimal || !could_group_thousands(number);
}

void DecimalMarks::require_unambiguous(const RecordReader& reader, char separator) const {
  if (point_.line != 0 && comma_.line != 0) {
    const Use& earlier = point_.line <= comma_.line ? point_ : comma_;
    const Use& later = point_.line <= comma_.line ? comma_ : point_;
    throw reader.error(
        later.line,
        fmt::format("The table mixes points and commas: {} here, {} on line {}.",
                    in_quotes(later.first_number), in_quotes(earlier.first_number), earlier.line),
        "Use one decimal mark throughout, and no thousands separators.");
  }
  // Spreadsheets separate by semicolons where the comma is the decimal mark.
  const Use& unusual = separator == ';' ? point_ : comma_;
  if (unusual.line == 0 || unusual.surely_decimal) return;
  throw reader.error(
      unusual.line,
      fmt::format("The mark in {} could be a decimal mark or a thousands separator.",
                  in_quotes(unusual.first_number)),
      fmt::format("Remove thousands separators or, if it is a decimal mark, write {}0.",
                  unusual.first_number));
}

}  // namespace overtone::io::csv
