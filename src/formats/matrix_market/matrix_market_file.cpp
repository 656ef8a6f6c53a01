#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/memory_limit.hpp"
#include "formats/parts/lines.hpp"
#include "formats/parts/matrix_file.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

bool has_banner(std::string_view text) {
  return has_line_starting(text, "%%matrixmarket") || has_line_starting(text, "%matrixmarket");
}

struct Banner {
  bool is_array = false;
  bool is_complex = false;
  Mirror mirror = Mirror::zero;
};

Banner read_banner(Lines& lines) {
  std::string_view line;
  while (!has_banner(line)) line = lines.require("the %%MatrixMarket banner");
  const std::string lower = lower_case(line);
  Fields words;
  split(lower, Comma::separates, words);
  const auto require_word = [&](std::size_t index, const std::vector<std::string>& choices) {
    if (index < words.size() && std::ranges::count(choices, words[index]) > 0) return;
    throw lines.error(fmt::format("Word {} of the banner is {}.", index + 1,
                                  index < words.size() ? in_quotes(words[index]) : "missing"),
                      fmt::format("The choices are {}.", listed(choices)));
  };
  require_word(1, {"matrix"});
  require_word(2, {"coordinate", "array"});
  require_word(3, {"real", "double", "integer", "unsigned-integer", "complex", "pattern"});
  require_word(4, {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (words[3] == "pattern") {
    throw lines.error("The file holds the pattern of a matrix, without values.",
                      "Export the matrix as real.");
  }
  return {.is_array = words[2] == "array",
          .is_complex = words[3] == "complex",
          .mirror = words[4] == "general"          ? Mirror::zero
                    : words[4] == "skew-symmetric" ? Mirror::negated
                                                   : Mirror::same};
}

/// What follows the banner.
class Body {
 public:
  Body(Lines& lines, const Banner& banner) : lines_(lines), mirror_(banner.mirror) {
    const auto line = next_line();
    if (!line) throw lines.error("The file is cut off: it ends before the size of the matrix.");
    comma_ = role_of_comma(*line);
    split(*line, comma_, fields_);
    if (fields_.size() != (banner.is_array ? 2 : 3)) {
      throw lines.error(
          fmt::format("The size line must give the numbers of {}.",
                      banner.is_array ? "rows and columns" : "rows, columns and entries"),
          "Correct it, and start a line of text with %.");
    }
    rows_ = lines.integer(fields_[0], "number of rows", 0, max_order);
    columns_ = lines.integer(fields_[1], "number of columns", 0, max_order);
    if (mirror_ != Mirror::zero && rows_ != columns_) {
      throw lines.error(fmt::format("A matrix of {} x {} cannot be symmetric.", rows_, columns_),
                        "Declare it as general in the banner.");
    }
    count_ = !banner.is_array
                 ? lines.integer(fields_[2], "number of entries", 0, max_order * max_order)
             : mirror_ == Mirror::zero ? rows_ * columns_
             : mirror_ == Mirror::same ? rows_ * (rows_ + 1) / 2
                                       : rows_ * (rows_ - 1) / 2;
    if (static_cast<std::size_t>(count_) > lines.lines_left()) {
      throw lines.error(fmt::format(
          "The file is cut off: this line announces {} entries, but at most {} lines follow.",
          count_, lines.lines_left()));
    }
  }

  void read_coordinates(MatrixFile& file) {
    Entries entries;
    entries.reserve(lines_.path(), static_cast<std::size_t>(count_));
    while (done_ < count_) {
      next_entry(3);
      const long row = lines_.integer(fields_[0], "row", 1, rows_);
      const long column = lines_.integer(fields_[1], "column", 1, columns_);
      entries.add(row - 1, column - 1, lines_.real(fields_[2]), lines_.line());
    }
    require_end();
    entries.finish(lines_.path(), mirror_);
    file.add("", std::move(entries), rows_, columns_, mirror_);
  }

  void read_array(MatrixFile& file) {
    StoredMatrix matrix{.rows = static_cast<std::size_t>(rows_),
                        .columns = static_cast<std::size_t>(columns_)};
    require_memory(lines_.path(), "the matrix", 16.0 * static_cast<double>(rows_ * columns_));
    matrix.values.resize(matrix.rows * matrix.columns);
    for (std::size_t column = 0; done_ < count_; ++column) {
      const std::size_t first = mirror_ == Mirror::zero   ? 0
                                : mirror_ == Mirror::same ? column
                                                          : column + 1;
      for (std::size_t row = first; row < matrix.rows; ++row) {
        next_entry(1);
        const double value = lines_.real(fields_[0]);
        matrix.values[column * matrix.rows + row] = value;
        if (mirror_ == Mirror::zero) continue;
        matrix.values[row * matrix.rows + column] = mirror_ == Mirror::same ? value : -value;
      }
    }
    require_end();
    file.add("", [matrix = std::move(matrix)] { return matrix; });
  }

 private:
  std::optional<std::string_view> next_line() {
    auto line = lines_.next();
    while (line && trimmed(*line).starts_with('%')) line = lines_.next();
    return line;
  }

  void next_entry(std::size_t width) {
    const auto line = next_line();
    if (!line) {
      throw lines_.error(
          fmt::format("The file is cut off: it ends after {} of {} entries.", done_, count_));
    }
    split(*line, comma_, fields_);
    if (fields_.size() != width) {
      throw lines_.error(
          fmt::format("The line has {} fields, but an entry has {}.", fields_.size(), width),
          "Correct it. If the file is cut off here, export it again.");
    }
    ++done_;
  }

  void require_end() {
    if (lines_.exponents_are_the_rule()) lines_.require_whole_last_number();
    if (!next_line()) return;
    throw lines_.error(fmt::format("The file goes on after its {} entries.", count_),
                       "Correct the size line or the banner, and start a line of text with %.");
  }

  Lines& lines_;
  Mirror mirror_;
  Comma comma_ = Comma::is_decimal;
  Fields fields_;
  long rows_ = 0;
  long columns_ = 0;
  long count_ = 0;
  long done_ = 0;
};

}  // namespace

bool is_matrix_market_file(const FileStart& start) { return has_banner(start.text); }

std::unique_ptr<DataFile> open_matrix_market_file(const std::filesystem::path& path) {
  Lines lines(path);
  auto file = std::make_unique<MatrixFile>(path);
  const Banner banner = read_banner(lines);
  if (banner.is_complex) {
    file->add_complex("", lines.line());
  } else if (banner.is_array) {
    Body(lines, banner).read_array(*file);
  } else {
    Body(lines, banner).read_coordinates(*file);
  }
  return file;
}

}  // namespace overtone::io
