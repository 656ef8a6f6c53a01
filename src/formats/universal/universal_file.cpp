#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "base/stated_units.hpp"
#include "formats/file_bytes.hpp"
#include "formats/parts/lines.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/decoding.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

/// A line of only this opens a dataset, and another closes it.
constexpr std::string_view delimiter = "-1";

/// The lines that open dataset 58. Those that matter here have names.
using DatasetHeader = std::array<std::string_view, 11>;
enum HeaderLine { description = 0, identity = 5, form = 6, abscissa = 7, ordinate = 8 };

/// Cuts at blanks, and before a sign that starts a number which fills its field.
Fields fields_of(std::string_view line) {
  Fields runs;
  split(trimmed(line), Comma::is_decimal, runs);
  Fields fields;
  for (std::string_view run : runs) {
    bool has_exponent = false;
    for (std::size_t k = 1; k < run.size(); ++k) {
      if (run[k] != '-' && run[k] != '+') continue;
      if (has_exponent) {
        fields.push_back(run.substr(0, k));
        run.remove_prefix(std::exchange(k, 0));
      }
      has_exponent = !has_exponent;
    }
    fields.push_back(run);
  }
  return fields;
}

std::string_view first_field(std::string_view line) {
  line = trimmed(line);
  return line.substr(0, line.find_first_of(" \t"));
}

/// Such as "12+Z": the entity, the node and the direction of the response.
std::string place_name(const DatasetHeader& header) {
  const auto columns = [&](std::size_t first, std::size_t width) {
    return trimmed(header[identity].substr(std::min(first, header[identity].size()), width));
  };
  const auto given = [](std::string_view text) {
    return text == "NONE" || text.empty() ? "" : decode_text(std::string(text));
  };
  std::string name = given(columns(31, 10));
  const long node = parse_integer(columns(41, 10)).value_or(0);
  if (node != 0 && name.find(std::to_string(node)) == std::string::npos) {
    name += fmt::format("{}{}", name.empty() ? "" : "_", node);
  }
  if (name.empty()) name = given(trimmed(header[description]));
  if (name.empty()) name = "function";
  const long direction = parse_integer(columns(51, 4)).value_or(0);
  if (direction == 0 || std::abs(direction) > 6) return name;
  constexpr std::array axes{"X", "Y", "Z", "RX", "RY", "RZ"};
  const auto axis = fmt::format("{}{}", direction < 0 ? '-' : '+', axes[std::abs(direction) - 1]);
  return name.ends_with(axis) ? name : name + axis;
}

/// From the code of the ordinate's specific data type.
std::string_view quantity_suffix(const DatasetHeader& header) {
  const std::string_view code = first_field(header[ordinate]);
  if (code == "8") return "_displacement";
  if (code == "11") return "_velocity";
  if (code == "12") return "_acceleration";
  return code == "9" || code == "13" ? "_force" : "";
}

/// The last of the line's fields: four numbers, a label of 20 letters and a unit of 20.
std::string unit_label(std::string_view line) {
  constexpr std::size_t unit_column = 46;
  const std::string text =
      decode_text(std::string(trimmed(line.substr(std::min(unit_column, line.size())))));
  return lower_case(text) == "none" ? "" : text;
}

/// From dataset 164.
struct UnitSystem {
  double metres;
  double newtons;
};

/// For a function that has a known quantity, and no unit of its own.
std::string unit_in_system(const DatasetHeader& header, const UnitSystem& system) {
  const std::string_view quantity = quantity_suffix(header);
  if (quantity.empty()) return {};
  if (quantity == "_force") return fmt::format("{} N", system.newtons);
  return fmt::format("{} m{}", system.metres,
                     quantity == "_acceleration" ? "/s^2"
                     : quantity == "_velocity"   ? "/s"
                                                 : "");
}

struct Function {
  std::string name;
  DatasetHeader header;
  std::optional<StoredMatrix> history;  ///< Empty for any other kind of function.
  std::string unit;
};

/// What the line `form` says.
struct Form {
  bool is_complex;
  std::size_t value_bytes;
  std::size_t count;
  bool is_even;  ///< Otherwise each value follows its own abscissa.
  double start;
  double step;

  /// An abscissa is a float in the text format, and writers of the binary one differ.
  [[nodiscard]] std::size_t bytes(std::size_t abscissa_bytes) const {
    return count * (value_bytes * (is_complex ? 2 : 1) + (is_even ? 0 : abscissa_bytes));
  }
};

bool is_time_history(const DatasetHeader& header, const Form& layout) {
  // Function type 0 is unknown and 1 a time response. Data type 18 is frequency.
  const std::string_view type = first_field(header[identity]);
  return !layout.is_complex && (type == "0" || type == "1") &&
         first_field(header[abscissa]) != "18";
}

std::vector<double> binary_numbers(std::string_view data, const Form& layout, bool is_big_endian) {
  const std::size_t abscissa_bytes = data.size() == layout.bytes(4) ? 4 : 8;
  std::vector<double> numbers;
  while (!data.empty()) {
    const bool is_abscissa = !layout.is_even && numbers.size() % 2 == 0;
    const std::size_t size = is_abscissa ? abscissa_bytes : layout.value_bytes;
    numbers.push_back(real_from(data.substr(0, size), is_big_endian));
    data.remove_prefix(size);
  }
  return numbers;
}

StoredMatrix two_columns(const Form& layout, const std::vector<double>& numbers) {
  StoredMatrix matrix{.rows = layout.count, .columns = 2};
  matrix.values.resize(2 * layout.count);
  for (std::size_t k = 0; k < layout.count; ++k) {
    matrix.values[k] =
        layout.is_even ? layout.start + static_cast<double>(k) * layout.step : numbers[2 * k];
    matrix.values[layout.count + k] = numbers[layout.is_even ? k : 2 * k + 1];
  }
  return matrix;
}

class UniversalFile final : public DataFile {
 public:
  explicit UniversalFile(const std::filesystem::path& path)
      : path_(path), bytes_(read_whole_file(path)) {
    if (bytes_.find(" 58b ") == std::string::npos && bytes_.find(" 58B ") == std::string::npos) {
      bytes_ = with_plain_blanks(decode_text(std::move(bytes_)));
    }
    for (std::string_view rest = bytes_; !rest.empty();) {
      if (trimmed(take_line(rest)) != delimiter) continue;
      const std::string_view opening = take_line(rest);
      const std::string number = lower_case(first_field(opening));
      if (number == "58" || number == "58b") {
        add_function(opening, number == "58b", rest);
      } else if (number == "164") {
        read_units(take_to_delimiter(rest));
      } else {
        take_to_delimiter(rest);
      }
    }
    if (functions_.empty()) {
      throw InputError(path_.string(), "The Universal File has no dataset 58 or 58b.",
                       "Export the time histories as functions.");
    }
  }
  UniversalFile(const UniversalFile&) = delete;
  UniversalFile& operator=(const UniversalFile&) = delete;

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> found;
    found.reserve(functions_.size());
    for (const Function& function : functions_) found.push_back(function.name);
    return found;
  }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    const auto function = name.empty() && functions_.size() == 1
                              ? functions_.begin()
                              : std::ranges::find(functions_, name, &Function::name);
    if (function == functions_.end()) {
      throw InputError(path_.string(),
                       name.empty() ? "The file has several functions."
                                    : fmt::format("The file has no function {}.", in_quotes(name)),
                       fmt::format("Name one of {}.", listed(names())));
    }
    if (function->history) return *function->history;
    throw error(function->header[identity],
                fmt::format("{} is not a time history.", in_quotes(function->name)),
                "Export the measured samples, not a spectrum or a response function.");
  }

  [[nodiscard]] std::string unit(const std::string& name) const override {
    const auto function = std::ranges::find(functions_, name, &Function::name);
    return function == functions_.end() ? "" : function->unit;
  }

 private:
  /// Its second line has the units of length and of force that make a metre and a newton.
  void read_units(std::string_view dataset) {
    take_line(dataset);
    const Fields fields = fields_of(take_line(dataset));
    if (fields.size() < 2) return;
    const auto length = parse_number_with_either_mark(fields[0]);
    const auto force = parse_number_with_either_mark(fields[1]);
    if (length > 0.0 && force > 0.0) units_ = {1.0 / *length, 1.0 / *force};
  }

  /// `part` is a view of the file, and gives the line.
  [[nodiscard]] InputError error(std::string_view part, std::string problem,
                                 std::string remedy = export_again) const {
    const std::string_view before = std::string_view(bytes_).substr(0, part.data() - bytes_.data());
    const auto line = static_cast<std::size_t>(std::ranges::count(before, '\n'));
    return error_at(path_, line + 1, std::move(problem), std::move(remedy));
  }

  /// All up to the closing delimiter, which is taken too.
  std::string_view take_to_delimiter(std::string_view& rest) const {
    const std::string_view all = rest;
    while (!rest.empty()) {
      const std::size_t length = all.size() - rest.size();
      if (trimmed(take_line(rest)) == delimiter) return all.substr(0, length);
    }
    throw error(rest, "The file is cut off: its last dataset has no closing -1.");
  }

  [[nodiscard]] Form form_of(const DatasetHeader& header) const {
    const Fields fields = fields_of(header[form]);
    if (fields.size() >= 5) {
      // 2 and 4 are real, 5 and 6 complex, in single and double precision.
      const long type = parse_integer(fields[0]).value_or(0);
      const long count = parse_integer(fields[1]).value_or(-1);
      const auto start = parse_number_with_either_mark(fields[3]);
      const auto step = parse_number_with_either_mark(fields[4]);
      if ((type == 2 || (type >= 4 && type <= 6)) && count >= 0 && fields[1].size() <= 10 &&
          (fields[2] == "0" || fields[2] == "1") && start && step) {
        return {type >= 5,
                type == 2 || type == 5 ? 4U : 8U,
                static_cast<std::size_t>(count),
                fields[2] == "1",
                *start,
                *step};
      }
    }
    throw error(header[form],
                "This line should give a function's data type, count, spacing, start and step.");
  }

  void add_function(std::string_view opening, bool is_binary, std::string_view& rest) {
    Function function;
    for (std::string_view& line : function.header) {
      if (rest.empty()) throw error(rest, "The file is cut off in the header of a function.");
      line = take_line(rest);
    }
    const DatasetHeader& header = function.header;
    const Form layout = form_of(header);
    const bool is_big_endian = is_binary && declares_big_endian(opening);
    const std::string_view data =
        is_binary ? take_binary_data(header, layout, rest) : take_to_delimiter(rest);
    if (is_time_history(header, layout)) {
      function.history = two_columns(layout, is_binary ? binary_numbers(data, layout, is_big_endian)
                                                       : text_numbers(data, header, layout));
      const double seconds = seconds_in(unit_label(header[abscissa])).value_or(1.0);
      for (std::size_t k = 0; k < layout.count; ++k) function.history->values[k] *= seconds;
    }
    function.unit = unit_label(header[ordinate]);
    if (function.unit.empty() && units_) function.unit = unit_in_system(header, *units_);
    const std::string place = place_name(function.header);
    const std::string_view suffix = quantity_suffix(function.header);
    const int use = ++uses_[place + std::string(suffix)];
    function.name = fmt::format("{}{}{}", place, use > 1 ? fmt::format("~{}", use) : "", suffix);
    functions_.push_back(std::move(function));
  }

  [[nodiscard]] bool declares_big_endian(std::string_view opening) const {
    // "58b", the byte order, the format of a float, and the numbers of text lines and of bytes.
    const Fields fields = fields_of(opening);
    if (fields.size() < 5 || (fields[1] != "1" && fields[1] != "2") || fields[2] != "2") {
      throw error(opening, "The binary data is not IEEE 754 in a known byte order.",
                  "Export the file as text.");
    }
    return fields[1] == "2";
  }

  /// Some writers miscount the bytes, so the header's count of values decides.
  std::string_view take_binary_data(const DatasetHeader& header, const Form& layout,
                                    std::string_view& rest) const {
    for (const std::size_t size : {layout.bytes(4), layout.bytes(layout.value_bytes)}) {
      if (size > rest.size()) continue;
      std::string_view after = rest.substr(size);
      after.remove_prefix(std::min(after.find_first_not_of(" \r\n"), after.size()));
      if (trimmed(take_line(after)) != delimiter) continue;
      return std::exchange(rest, after).substr(0, size);
    }
    throw error(header[form],
                fmt::format("The file is cut off or damaged: no closing -1 follows the {} values "
                            "that this line announces.",
                            layout.count),
                "Export it again, and copy it as a binary file.");
  }

  [[nodiscard]] std::vector<double> text_numbers(std::string_view data, const DatasetHeader& header,
                                                 const Form& layout) const {
    std::vector<double> numbers;
    while (!data.empty()) {
      for (const std::string_view field : fields_of(take_line(data))) {
        const auto number = parse_number_with_either_mark(field);
        if (!number) throw error(field, fmt::format("{} is not a number.", in_quotes(field)));
        numbers.push_back(*number);
      }
    }
    // Some writers fill the last line with zeros.
    constexpr std::size_t per_line = 6;
    const std::size_t expected = layout.count * (layout.is_even ? 1 : 2);
    if (numbers.size() < expected || numbers.size() >= expected + per_line) {
      throw error(header[form], fmt::format("This line announces {} numbers, but {} follow.",
                                            expected, numbers.size()));
    }
    return numbers;
  }

  std::filesystem::path path_;
  std::string bytes_;
  std::vector<Function> functions_;  ///< They look into `bytes_`.
  std::optional<UnitSystem> units_;
  std::map<std::string, int> uses_;  ///< Of each name.
};

}  // namespace

bool is_universal_file(const FileStart& start) {
  std::string_view rest = trimmed(start.text.empty() ? start.bytes : start.text);
  if (trimmed(take_line(rest)) != delimiter) return false;
  const std::string number = lower_case(first_field(take_line(rest)));
  if (number == "58b") return true;
  if (parse_integer(number).value_or(0) <= 0) return false;
  // A column of whole numbers may begin in the same way.
  for (int line = 0; line < 10 && !rest.empty(); ++line) {
    const std::string_view text = trimmed(take_line(rest));
    if (!text.empty() && !is_number(text)) return true;
  }
  return false;
}

std::unique_ptr<DataFile> open_universal_file(const std::filesystem::path& path) {
  return std::make_unique<UniversalFile>(path);
}

}  // namespace overtone::io
