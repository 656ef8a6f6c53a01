#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "arrays/outcomes.hpp"
#include "support/scratch.hpp"

namespace overtone::test {
namespace {

/// A random table, and a random way to save it.
class Sample {
 public:
  explicit Sample(unsigned seed) : random_(seed) {
    table = {.rows = 1 + below(6), .columns = 1 + below(5)};
    const bool integers = below(4) == 0;
    for (std::size_t entry = 0; entry < table.rows * table.columns; ++entry) {
      const double whole = static_cast<double>(below(2001)) - 1000.0;
      const double scale = std::pow(10.0, static_cast<double>(below(25)) - 12.0);
      table.values.push_back(integers ? whole : scale * (whole + 0.1) / 7.0);
    }
    if (below(2) == 0) {
      for (std::size_t column = 0; column < table.columns; ++column) {
        names.push_back(fmt::format("u{}", column));
      }
    }
    bytes = encoded(text());
  }

  io::StoredMatrix table;
  std::vector<std::string> names;
  std::string bytes;

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  std::string one_of(std::initializer_list<const char*> choices) {
    return std::data(choices)[below(choices.size())];
  }

  std::string text() {
    const std::string separator = one_of({",", ";", "\t", " "});
    const std::string line_end = one_of({"\n", "\r\n", "\r"});
    const std::string quote = one_of({"", "", "\""});
    const std::string padding = one_of({"", "", "  "});
    const std::string row_end = (below(4) == 0 ? separator : "") + line_end;
    const std::string plus = one_of({"", "+"});
    const char exponent = one_of({"e", "E", "D"}).front();
    const char mark = separator != "," && below(2) == 0 ? ',' : '.';
    // One column with decimal commas is ambiguous unless the separator is declared.
    const bool declared = (mark == ',' && table.columns == 1) || below(8) == 0;

    std::string saved = declared ? "sep=" + separator + line_end : "";
    if (below(3) == 0) saved += "# a comment; with \"all, kinds of\tmarks in it" + line_end;
    if (below(3) == 0 && !names.empty()) saved += "Lap joint at 12 kN" + line_end + line_end;
    const auto add_row = [&](const std::vector<std::string>& cells) {
      for (std::size_t index = 0; index < cells.size(); ++index) {
        saved += fmt::format("{0}{1}{2}{3}{2}{1}", index > 0 ? separator : "", padding, quote,
                             cells[index]);
      }
      saved += row_end;
      if (below(8) == 0) saved += row_end;
    };
    if (!names.empty()) add_row(names);
    for (std::size_t row = 0; row < table.rows; ++row) {
      std::vector<std::string> cells;
      for (std::size_t column = 0; column < table.columns; ++column) {
        const double value = table.values[column * table.rows + row];
        std::string cell = fmt::format("{}{}", value < 0 ? "" : plus, value);
        std::ranges::replace(cell, 'e', exponent);
        std::ranges::replace(cell, '.', mark);
        cells.push_back(cell);
      }
      add_row(cells);
    }
    return saved;
  }

  std::string encoded(const std::string& ascii) {
    const std::size_t encoding = below(4);
    if (encoding < 2) return (encoding == 0 ? "" : "\uFEFF") + ascii;
    std::string wide = encoding == 2 ? "\xFF\xFE" : "\xFE\xFF";
    for (const char character : ascii) {
      wide += encoding == 2 ? std::string{character, '\0'} : std::string{'\0', character};
    }
    return wide;
  }

  std::mt19937 random_;
};

TEST(CsvProperty, TheWayOfSavingDoesNotChangeTheTable) {
  const Scratch scratch;
  for (unsigned seed = 0; seed < 2000; ++seed) {
    const Sample sample(seed);
    SCOPED_TRACE(fmt::format("seed {}: {}", seed, testing::PrintToString(sample.bytes)));
    const auto path = scratch.write("a.csv", sample.bytes);
    ASSERT_EQ(refusal(path), "accepted");
    const auto file = io::open_data_file(path);
    ASSERT_TRUE(same(file->read(""), sample.table));
    if (!sample.names.empty()) {
      ASSERT_EQ(file->names(), sample.names);
    }
  }
}

TEST(CsvProperty, AnyTextGivesAFullTableOrAnInputError) {
  const Scratch scratch;
  constexpr std::string_view alphabet = "0112,,;;\t  \n\n\n\"\".-e#x[]\xB5";
  std::mt19937 random(1);
  int accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text(1 + random() % 16, ' ');
    for (char& character : text) character = alphabet[random() % alphabet.size()];
    const auto path = scratch.write("a.csv", text);
    if (refusal(path) != "accepted") continue;
    ++accepted;
    const io::StoredMatrix table = read_array(path);
    ASSERT_GT(table.values.size(), 0U) << text;
    ASSERT_EQ(table.values.size(), table.rows * table.columns) << text;
  }
  EXPECT_GT(accepted, 100);
}

}  // namespace
}  // namespace overtone::test
