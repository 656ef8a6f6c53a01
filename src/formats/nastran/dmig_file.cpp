#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <span>
#include <utility>

#include "formats/parts/lines.hpp"
#include "formats/parts/matrix_file.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

// The data fields of a card come in groups of four, one to a large-field line and two to a small:
//
//   header:  NAME 0  FORM TYPE | TOUT POLAR - NCOL
//   column:  NAME GJ CJ   -    | G1 C1 A1 B1 | G2 C2 A2 B2 | ...
namespace overtone::io {
namespace {

constexpr std::size_t group_size = 4;
constexpr std::size_t small_width = 8;
using Group = std::span<const std::string_view, group_size>;

/// One line of bulk data, in fixed columns or between commas.
class CardLine {
 public:
  void cut(std::string_view line) {
    line = line.substr(0, line.find('$'));
    data_.clear();
    if (line.find(',') == std::string_view::npos) {
      cut_columns(line);
    } else {
      cut_at_commas(line);
    }
    data_.resize((data_.size() + group_size - 1) / group_size * group_size);
  }

  [[nodiscard]] std::string_view keyword() const { return keyword_; }
  [[nodiscard]] bool continues() const {
    return keyword_.empty() || keyword_.front() == '+' || keyword_.front() == '*';
  }
  [[nodiscard]] std::size_t groups() const { return data_.size() / group_size; }
  [[nodiscard]] Group group(std::size_t index) const {
    return Group(data_.data() + index * group_size, group_size);
  }

 private:
  [[nodiscard]] std::size_t fields_on_line() const {
    return keyword_.starts_with('*') || keyword_.ends_with('*') ? group_size : 2 * group_size;
  }

  void cut_columns(std::string_view line) {
    if (line.find('\t') != std::string_view::npos) {
      std::string& expanded = without_tabs_.emplace_back();
      for (const char character : line) {
        expanded.append(character == '\t' ? small_width - expanded.size() % small_width : 1,
                        character == '\t' ? ' ' : character);
      }
      line = expanded;
    }
    const auto field = [&](std::size_t start, std::size_t width) {
      return trimmed(line.substr(std::min(start, line.size()), width));
    };
    keyword_ = field(0, small_width);
    const std::size_t width = 64 / fields_on_line();
    for (std::size_t index = 0; index < fields_on_line(); ++index) {
      data_.push_back(field(small_width + index * width, width));
    }
  }

  void cut_at_commas(std::string_view line) {
    std::size_t comma = line.find(',');
    keyword_ = trimmed(line.substr(0, comma));
    while (comma != std::string_view::npos) {
      line.remove_prefix(comma + 1);
      comma = line.find(',');
      data_.push_back(trimmed(line.substr(0, comma)));
    }
    // A last field may name the continuation, even on a line that is not full.
    if (data_.back().starts_with('*') ||
        (data_.back().starts_with('+') && !starts_like_number(data_.back())) ||
        data_.size() == fields_on_line() + 1) {
      data_.pop_back();
    }
    if (data_.size() < fields_on_line()) data_.resize(fields_on_line());
  }

  std::string_view keyword_;
  Fields data_;
  std::deque<std::string> without_tabs_;  ///< `Lines` keeps a view of its last number.
};

struct Matrix {
  std::string name;
  std::size_t first_line = 0;
  std::size_t header_line = 0;  ///< 0 until the header card is met, which may be after the columns.
  long form = 0;
  bool is_complex = false;
  long stated_columns = 0;
  std::size_t imaginary_line = 0;  ///< The first with an imaginary part.
  LabelNumbers columns;
  Entries entries;  ///< By provisional numbers.

  [[nodiscard]] bool is_square() const { return form == 1 || form == 6; }
};

class DmigReader {
 public:
  explicit DmigReader(const std::filesystem::path& path) : lines_(path) {}

  std::unique_ptr<DataFile> read() {
    read_cards();
    for (const Matrix& matrix : matrices_) {
      if (matrix.header_line == 0) {
        throw error(matrix.first_line, matrix, "has no header card",
                    "Add one, with 0 after the name, then the form and the type.");
      }
      if (!matrix.is_square()) continue;
      for (const Label& label : matrix.columns.sorted().labels) rows_.number(label);
    }
    require_complete_end();
    const auto rows = std::make_shared<const LabelNumbers::Sorted>(rows_.sorted());
    auto file = std::make_unique<MatrixFile>(lines_.path());
    for (Matrix& matrix : matrices_) {
      if (matrix.is_complex) {
        file->add_complex(matrix.name, matrix.header_line);
      } else {
        add_real(*file, matrix, rows);
      }
    }
    return file;
  }

 private:
  enum class Expect { nothing, name, size, term };

  [[nodiscard]] InputError error(std::size_t line, const Matrix& matrix, std::string_view problem,
                                 std::string remedy = export_again) const {
    return error_at(lines_.path(), line,
                    fmt::format("The matrix {} {}.", in_quotes(matrix.name), problem),
                    std::move(remedy));
  }

  void read_cards() {
    while (const auto line = lines_.next()) {
      if (trimmed(*line).starts_with('$')) continue;
      card_.cut(*line);
      const std::size_t numbers_before = terms_;
      if (!card_.continues()) {
        end_card();
        const std::string keyword = upper_case(card_.keyword());
        if (keyword == "ENDDATA") return;
        if (keyword == "DMIG" || keyword == "DMIG*") {
          expect_ = Expect::name;
        } else if (keyword.starts_with("DMIG ") || keyword.starts_with("DMIG* ")) {
          throw misaligned();
        } else if (lines_.stops_in_line() && std::string_view("DMIG").starts_with(keyword)) {
          throw lines_.error("The file is cut off in a card.");
        }
      }
      if (expect_ == Expect::nothing) continue;
      if (card_.keyword().find(' ') != std::string_view::npos) throw misaligned();
      for (std::size_t index = 0; index < card_.groups(); ++index) take(card_.group(index));
      if (lines_.stops_in_line() && expect_ == Expect::term && terms_ == numbers_before) {
        throw lines_.error("The file is cut off in a card.");
      }
    }
    end_card();
    if (lines_.exponents_are_the_rule()) lines_.require_whole_last_number();
  }

  [[nodiscard]] InputError misaligned() const {
    return lines_.error("The fields of this card are not in their columns.",
                        "Give each 8 characters, or 16 on a line marked *, or put commas between.");
  }

  void end_card() {
    if (expect_ == Expect::term && terms_ == terms_before_card_) {
      throw error(card_line_, *matrix_, "has a column without entries: the file may be cut off");
    }
    expect_ = Expect::nothing;
  }

  Label label(std::string_view grid, std::string_view component) const {
    return {.node = lines_.integer(grid, "grid point", 1, max_node),
            .direction = component.empty()
                             ? 0
                             : static_cast<int>(lines_.integer(component, "component", 0, 6))};
  }

  void take(Group group) {
    if (expect_ == Expect::name) {
      start_card(group);
    } else if (expect_ == Expect::size) {
      if (!group[3].empty()) {
        matrix_->stated_columns = lines_.integer(group[3], "number of columns", 0, max_order);
      }
      expect_ = Expect::nothing;
    } else if (expect_ == Expect::term &&
               !std::ranges::all_of(group, [](auto field) { return field.empty(); })) {
      add_term(group);
    }
  }

  void start_card(Group group) {
    if (group[0].empty()) throw lines_.error("The card has no name: the file may be cut off.");
    const std::string name = upper_case(group[0]);
    Matrix*& known = by_name_[name];
    if (known == nullptr) {
      known = &matrices_.emplace_back(Matrix{.name = name, .first_line = lines_.line()});
    }
    matrix_ = known;
    card_line_ = lines_.line();
    if (parse_integer(group[1]) != 0) {
      if (!group[3].empty()) throw misaligned();
      column_label_ = label(group[1], group[2]);
      column_ = matrix_->columns.number(column_label_);
      terms_before_card_ = terms_;
      column_has_diagonal_ = false;
      expect_ = Expect::term;
      return;
    }
    if (matrix_->header_line != 0) {
      throw error(card_line_, *matrix_,
                  fmt::format("already has a header card, on line {}", matrix_->header_line),
                  "Give each matrix a name of its own.");
    }
    matrix_->header_line = card_line_;
    matrix_->form = lines_.integer(group[2], "form", 1, 9);
    if (!matrix_->is_square() && matrix_->form != 2 && matrix_->form != 9) {
      throw error(card_line_, *matrix_, fmt::format("has the form {}", matrix_->form),
                  "Give 1 for square, 6 for symmetric, or 2 or 9 for rectangular.");
    }
    matrix_->is_complex = lines_.integer(group[3], "type", 1, 4) > 2;
    expect_ = Expect::size;
  }

  void add_term(Group group) {
    const Label row = label(group[0], group[1]);
    if (group[2].empty()) throw lines_.error("The entry has no value: the file may be cut off.");
    matrix_->entries.add(rows_.number(row), column_, lines_.real(group[2]), lines_.line());
    // Without a point, a zero here is the end of a value that has overrun its field.
    const bool is_real = group[3].empty() || (group[3].find('.') != std::string_view::npos &&
                                              parse_number(group[3]) == 0.0);
    if (!is_real && matrix_->imaginary_line == 0) matrix_->imaginary_line = lines_.line();
    column_has_diagonal_ = column_has_diagonal_ || row == column_label_;
    ++terms_;
  }

  /// Nothing marks the end of a matrix, but Nastran states the order when it punches one.
  void require_complete_end() const {
    if (matrix_ == nullptr) throw lines_.error("The file ends without a DMIG card.");
    const Matrix& last = *matrix_;
    if (last.entries.list().empty() && lines_.line() <= last.header_line + 1) {
      throw error(last.header_line, last, "has no entries: the file seems cut off");
    }
    if (!last.is_square() || last.stated_columns == 0 || last.entries.list().empty()) return;
    const char* remedy = "Export it again. If it is complete, blank that size in the header card.";
    // Some programs write the size of the whole model there, of which the matrix is a small part.
    const auto order = static_cast<std::size_t>(last.stated_columns);
    if (order > rows_.size() && order <= std::max<std::size_t>(10 * rows_.size(), 1000)) {
      throw error(last.header_line, last,
                  fmt::format("has order {}, but the file names only {} degrees of freedom: it "
                              "seems cut off",
                              last.stated_columns, rows_.size()),
                  remedy);
    }
    if (last.form == 6 && !column_has_diagonal_) {
      throw error(lines_.line(), last,
                  fmt::format("of order {} ends before a diagonal entry: the file seems cut off",
                              last.stated_columns),
                  remedy);
    }
  }

  /// Where each of the matrix's provisional columns goes, and their labels if they have any.
  LabelNumbers::Sorted place_columns(const Matrix& matrix, const LabelNumbers::Sorted& rows) {
    LabelNumbers::Sorted columns = matrix.columns.sorted();
    const std::vector<Label>& labels = columns.labels;
    if (matrix.is_square()) {
      for (std::uint32_t& place : columns.places) place = rows.places[rows_.number(labels[place])];
      columns.labels.clear();
    } else if (matrix.form == 9) {
      // The grid field is the column number, if it can be.
      if (!labels.empty() && labels.back().node <= matrix.stated_columns &&
          std::ranges::adjacent_find(labels, {}, &Label::node) == labels.end()) {
        for (std::uint32_t& place : columns.places) {
          place = static_cast<std::uint32_t>(labels[place].node - 1);
        }
      } else if (matrix.stated_columns > 0 && std::ssize(labels) > matrix.stated_columns) {
        throw error(
            matrix.header_line, matrix,
            fmt::format("states {} columns, but has {}", matrix.stated_columns, labels.size()));
      }
      columns.labels.clear();
    }
    return columns;
  }

  void add_real(MatrixFile& file, Matrix& matrix,
                const std::shared_ptr<const LabelNumbers::Sorted>& rows) {
    if (matrix.imaginary_line != 0) {
      throw error(matrix.imaginary_line, matrix, "is real, but has an imaginary part here",
                  "Check that the value keeps to its field.");
    }
    LabelNumbers::Sorted columns = place_columns(matrix, *rows);
    for (Entry& entry : matrix.entries.list()) {
      entry.row = rows->places[entry.row];
      entry.column = columns.places[entry.column];
    }
    const Mirror mirror = matrix.form == 6 ? Mirror::same : Mirror::zero;
    matrix.entries.finish(lines_.path(), mirror);
    const bool is_square = matrix.is_square();
    const std::size_t stated = matrix.form == 9 ? matrix.stated_columns : 0;
    const std::size_t width = is_square ? rows_.size() : std::max(stated, matrix.columns.size());
    file.add(matrix.name, [entries = std::move(matrix.entries), labels = std::move(columns.labels),
                           rows, width, is_square, mirror] {
      StoredMatrix stored = entries.compress(rows->labels.size(), width, mirror);
      stored.row_labels = rows->labels;
      stored.column_labels = is_square ? rows->labels : labels;
      return stored;
    });
  }

  Lines lines_;
  CardLine card_;
  std::deque<Matrix> matrices_;
  std::map<std::string, Matrix*> by_name_;
  LabelNumbers rows_;  ///< Of all matrices together.
  std::size_t terms_ = 0;

  // The card being read.
  Expect expect_ = Expect::nothing;
  Matrix* matrix_ = nullptr;
  std::size_t card_line_ = 0;
  std::size_t terms_before_card_ = 0;
  Label column_label_;
  std::uint32_t column_ = 0;
  bool column_has_diagonal_ = false;
};

bool has_dmig_card(std::string_view text) {
  constexpr std::array marks{"dmig ", "dmig*", "dmig,", "dmig\t"};
  return std::ranges::any_of(marks, [&](auto mark) { return has_line_starting(text, mark); });
}

}  // namespace

bool is_dmig_file(const FileStart& start) {
  if (has_dmig_card(start.text)) return true;
  // The matrices may follow any number of comments and other cards.
  constexpr std::array marks{"$", "begin ", "grid", "cord2", "spoint", "aset", "extrn"};
  if (std::ranges::none_of(marks, [&](auto mark) { return has_line_starting(start.text, mark); })) {
    return false;
  }
  Lines lines(start.path);
  while (const auto line = lines.next()) {
    if (has_dmig_card(*line)) return true;
  }
  if (!has_line_starting(start.text, "$title")) return false;
  throw InputError(start.path.string() + ":1",
                   "This Nastran punch file holds results, but no DMIG matrix.",
                   "Punch the matrices, as with EXTSEOUT(DMIGPCH), or write an OP4 file.");
}

std::unique_ptr<DataFile> open_dmig_file(const std::filesystem::path& path) {
  return DmigReader(path).read();
}

}  // namespace overtone::io
