#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "formats/file_bytes.hpp"
#include "formats/parts/fortran.hpp"
#include "formats/parts/matrix_file.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"

namespace overtone::io {
namespace {

struct Op4Header {
  long columns = 0;
  long rows = 0;  ///< Negative if each sparse run starts with two integers.
  long form = 0;
  long type = 0;
  std::string name;

  [[nodiscard]] bool is_double() const { return type % 2 == 0; }
};

struct ColumnStart {
  long column = 0;
  long first_row = 0;  ///< 0 if the column is in sparse runs.
  long words = 0;
};

/// What text and binary files do differently.
class Source {
 public:
  virtual ~Source() = default;
  /// Nothing at the end of the file.
  virtual std::optional<Op4Header> header() = 0;
  virtual ColumnStart column_start() = 0;
  /// The one or two integers that start a sparse run.
  virtual std::array<long, 2> run_start(std::size_t count) = 0;
  /// Reads the numbers that take up `words`.
  virtual void values(long words, bool is_sparse, std::vector<double>& numbers) = 0;
  /// Passes the dummy value that ends a matrix.
  virtual void end_matrix() = 0;
  [[nodiscard]] virtual std::size_t line() const = 0;
  [[nodiscard]] virtual InputError error(const std::string& problem) const = 0;
};

/// Takes a whole number off the front of `text`. The name of a matrix touches the last one.
std::optional<long> take_integer(std::string_view& text) {
  text = trimmed(text);
  return take_whole_number<long>(text);
}

struct TextHeader {
  Op4Header header;
  std::optional<FortranFormat> format;  ///< Old files state none.
};

std::optional<TextHeader> parse_header(std::string_view line) {
  TextHeader parsed;
  Op4Header& header = parsed.header;
  for (long* field : {&header.columns, &header.rows, &header.form, &header.type}) {
    const auto value = take_integer(line);
    if (!value) return std::nullopt;
    *field = *value;
  }
  line = trimmed(line);
  constexpr std::size_t name_width = 8;
  header.name = line.substr(0, std::min(line.find_first_of(" \t"), name_width));
  if (header.name.empty() || header.name.front() < 'A') return std::nullopt;
  line.remove_prefix(header.name.size());
  if (line.empty()) return parsed;
  parsed.format = parse_fortran_format(line.substr(0, line.find('|')));
  return parsed.format ? std::optional(parsed) : std::nullopt;
}

class TextSource final : public Source {
 public:
  explicit TextSource(const std::filesystem::path& path) : lines_(path) {
    // A title may stand above the first matrix.
    while (!parse_header(lines_.require("the header of a matrix"))) {
    }
    lines_.put_back();
  }

  std::optional<Op4Header> header() override {
    const auto line = lines_.next();
    if (!line) return std::nullopt;
    const auto parsed = parse_header(*line);
    if (!parsed) throw error("The header of a matrix is due here, but the line is none.");
    format_ = parsed->format.value_or(FortranFormat{.per_line = 5, .width = 16, .decimals = 9});
    is_double_ = parsed->header.is_double();
    return parsed->header;
  }

  ColumnStart column_start() override {
    const auto [column, row, words] = integers(3);
    return {column, row, words};
  }

  std::array<long, 2> run_start(std::size_t count) override {
    const auto found = integers(count);
    return {found[0], found[1]};
  }

  void values(long words, bool is_sparse, std::vector<double>& numbers) override {
    numbers.clear();
    while (true) {
      const std::string_view line = lines_.require(matrix_end);
      if (line.find_first_of(".,nN") == std::string_view::npos) break;
      split(line, format_, fields_);
      for (const auto field : fields_) numbers.push_back(fortran_real(lines_, field, format_));
    }
    const long count = std::ssize(numbers);
    // For a dense column of doubles, some programs count numbers and others words.
    if (words != (is_double_ ? 2 * count : count) && (is_sparse || words != count)) {
      throw error(fmt::format("The {} values above this line do not make the stated {} words.",
                              count, words));
    }
    lines_.put_back();
  }

  void end_matrix() override { (void)lines_.require(matrix_end); }
  [[nodiscard]] std::size_t line() const override { return lines_.line(); }
  [[nodiscard]] InputError error(const std::string& problem) const override {
    return lines_.error(lines_.stops_in_line() ? "The file is cut off in this line." : problem);
  }

 private:
  static constexpr const char* matrix_end = "the end of the matrix";

  std::array<long, 3> integers(std::size_t count) {
    std::string_view rest = lines_.require(matrix_end);
    std::array<long, 3> found{};
    for (std::size_t index = 0; index < count; ++index) {
      const auto value = take_integer(rest);
      if (!value || (index + 1 == count && !trimmed(rest).empty())) {
        throw error(fmt::format("This line must start a column or a run, with {} whole number{}.",
                                count, count == 1 ? "" : "s"));
      }
      found.at(index) = *value;
    }
    return found;
  }

  Lines lines_;
  FortranFormat format_;
  bool is_double_ = false;
  Fields fields_;
};

/// A Fortran record has its length before and after it.
constexpr std::size_t marker_bytes = 4;

struct Layout {
  bool big_endian = false;
  std::size_t word_bytes = 4;
};

/// From the first record, which has six words.
std::optional<Layout> binary_layout(std::string_view bytes) {
  const std::string_view marker = bytes.substr(0, marker_bytes);
  for (const bool big_endian : {false, true}) {
    const std::uint64_t length = unsigned_from(marker, big_endian);
    if ((length == 24 || length == 48) && bytes.size() >= length + 2 * marker_bytes &&
        bytes.substr(marker_bytes + length, marker_bytes) == marker) {
      return Layout{big_endian, length / 6};
    }
  }
  return std::nullopt;
}

class BinarySource final : public Source {
 public:
  BinarySource(const std::filesystem::path& path, Layout layout)
      : path_(path), bytes_(read_whole_file(path)), layout_(layout) {}

  std::optional<Op4Header> header() override {
    if (next_record_ == bytes_.size()) return std::nullopt;
    start_record();
    if (record_.size() != 6 * layout_.word_bytes) throw error("The header of a matrix is due.");
    Op4Header header{integer(), integer(), integer(), integer(), std::string(record_)};
    std::erase_if(header.name, [](char character) { return character <= ' ' || character > '~'; });
    if (header.name.empty()) throw error("A matrix has no name.");
    record_ = {};
    // Where words have 64 bits, both precisions take one word.
    number_bytes_ = header.is_double() ? sizeof(double) : layout_.word_bytes;
    return header;
  }

  ColumnStart column_start() override {
    if (!record_.empty()) throw error("A column is longer than it states.");
    start_record();
    return {integer(), integer(), integer()};
  }

  std::array<long, 2> run_start(std::size_t count) override {
    return {integer(), count == 2 ? integer() : 0};
  }

  void values(long words, bool is_sparse, std::vector<double>& numbers) override {
    // The record itself bounds a dense column, whichever way its words were counted.
    const std::size_t length =
        is_sparse ? static_cast<std::size_t>(words) * layout_.word_bytes : record_.size();
    if (length % number_bytes_ != 0) throw error("A column ends inside a number.");
    numbers.clear();
    for (std::size_t done = 0; done < length; done += number_bytes_) {
      numbers.push_back(real_from(take(number_bytes_), layout_.big_endian));
    }
  }

  void end_matrix() override { record_ = {}; }
  [[nodiscard]] std::size_t line() const override { return 0; }
  [[nodiscard]] InputError error(const std::string& problem) const override {
    return error_at(path_, 0, fmt::format("{} The record starts at byte {}.", problem, start_));
  }

 private:
  void start_record() {
    start_ = next_record_;
    const std::string_view rest = std::string_view(bytes_).substr(start_);
    const std::string_view marker = rest.substr(0, marker_bytes);
    const std::size_t length = unsigned_from(marker, layout_.big_endian);
    if (rest.size() < length + 2 * marker_bytes) throw error("The file is cut off in a matrix.");
    if (rest.substr(marker_bytes + length, marker_bytes) != marker) {
      throw error("The lengths before and after a record differ.");
    }
    record_ = rest.substr(marker_bytes, length);
    next_record_ += length + 2 * marker_bytes;
  }

  std::string_view take(std::size_t count) {
    if (record_.size() < count) throw error("A column is shorter than it states.");
    return std::exchange(record_, record_.substr(count)).substr(0, count);
  }

  long integer() {
    const std::uint64_t bits = unsigned_from(take(layout_.word_bytes), layout_.big_endian);
    return layout_.word_bytes == 4 ? static_cast<std::int32_t>(bits) : static_cast<long>(bits);
  }

  std::filesystem::path path_;
  std::string bytes_;
  Layout layout_;
  std::size_t number_bytes_ = sizeof(double);
  std::size_t start_ = 0;
  std::size_t next_record_ = 0;
  std::string_view record_;  ///< What is left of the current one.
};

void require_within(const Source& source, std::string_view what, long value, long least,
                    long most) {
  if (value >= least && value <= most) return;
  throw source.error(
      fmt::format("The {} is {}, but must be from {} to {}.", what, value, least, most));
}

/// The columns after `header`. Those of a complex matrix are checked, but not kept.
Entries read_columns(Source& source, const Op4Header& header) {
  constexpr long packing = 65536;
  const long rows = std::abs(header.rows);
  const bool packs_runs = header.rows > 0 && rows < packing;
  const bool is_complex = header.type > 2;
  Entries entries;
  std::vector<double> numbers;
  const auto read_run = [&](long column, long row, long words, bool is_sparse) {
    const std::size_t line = source.line();
    require_within(source, "first row", row, 1, rows);
    source.values(words, is_sparse, numbers);
    require_within(source, "last row", row - 1 + std::ssize(numbers) / (is_complex ? 2 : 1), 0,
                   rows);
    if (is_complex) return;
    for (const double value : numbers) {
      if (value != 0.0) entries.add(row - 1, column - 1, value, line);
      ++row;
    }
  };
  for (long previous = 1;;) {
    auto [column, first_row, words] = source.column_start();
    require_within(source, "column", column, previous, header.columns + 1);
    if (column > header.columns) break;
    previous = column;
    require_within(source, "number of words", words, 0, 8 * rows);
    if (first_row != 0) {
      read_run(column, first_row, words, false);
      continue;
    }
    while (words > 0) {
      const long start_words = packs_runs ? 1 : 2;
      const auto [first, second] = source.run_start(static_cast<std::size_t>(start_words));
      const long stated = packs_runs ? first / packing : first;
      require_within(source, "length of a run", stated, 1, words - start_words + 1);
      read_run(column, packs_runs ? first % packing : second, stated - 1, true);
      words -= stated - 1 + start_words;
    }
  }
  source.end_matrix();
  return entries;
}

std::unique_ptr<DataFile> read_matrices(const std::filesystem::path& path, Source&& source) {
  auto file = std::make_unique<MatrixFile>(path);
  while (const auto header = source.header()) {
    const std::size_t line = source.line();
    require_within(source, "number of columns", header->columns, 0, max_order);
    require_within(source, "number of rows", header->rows, -max_order, max_order);
    require_within(source, "type", header->type, 1, 4);
    Entries entries = read_columns(source, *header);
    if (header->type > 2) {
      file->add_complex(header->name, line);
      continue;
    }
    const long rows = std::abs(header->rows);
    const bool is_one_triangle = entries.finish(path, Mirror::zero).is_one_triangle();
    const bool is_symmetric = header->form == 6 && rows == header->columns;
    file->add(header->name, std::move(entries), rows, header->columns,
              is_symmetric && is_one_triangle ? Mirror::same : Mirror::zero);
  }
  return file;
}

}  // namespace

bool is_op4_file(const FileStart& start) {
  if (binary_layout(start.bytes)) return true;
  for (std::string_view rest = start.text; !rest.empty();) {
    // Without a format, the header could be a row of a table.
    if (const auto parsed = parse_header(take_line(rest))) {
      return (parsed->format && parsed->format->decimals > 0) || suffix_of(start.path) == ".op4";
    }
  }
  return false;
}

std::unique_ptr<DataFile> open_op4_file(const std::filesystem::path& path) {
  constexpr std::size_t first_record = 48 + 2 * marker_bytes;
  if (const auto layout = binary_layout(read_bytes(path, first_record))) {
    return read_matrices(path, BinarySource(path, *layout));
  }
  return read_matrices(path, TextSource(path));
}

}  // namespace overtone::io
