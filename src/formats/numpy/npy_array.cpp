#include "formats/numpy/npy_array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <vector>

#include "formats/file_bytes.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io::numpy {
namespace {

struct Header {
  char kind = 0;         ///< NumPy's letter: 'f', 'i', 'u', 'b', 'S' (bytes) or 'U' (Unicode).
  std::size_t size = 0;  ///< Of one value [bytes].
  bool big_endian = false;
  bool fortran_order = false;
  std::vector<std::uint64_t> shape;

  [[nodiscard]] bool is_text() const { return kind == 'S' || kind == 'U'; }
};

void set_type(const python::Subject& subject, std::string_view descr, Header& header) {
  const auto unknown = [&] { return subject.not_numbers("the unknown type " + in_quotes(descr)); };
  if (descr.size() < 2 || std::string_view("<>|").find(descr[0]) == std::string_view::npos) {
    throw unknown();
  }
  header.big_endian = descr[0] == '>';
  header.kind = descr[1];
  if (header.kind == 'c') throw subject.complex();
  if (header.kind == 'O') throw subject.not_numbers("pickled Python objects");
  if (header.kind == 'M' || header.kind == 'm') throw subject.not_numbers("dates or durations");

  std::string_view digits = descr.substr(2);
  const auto stated = take_whole_number<std::uint32_t>(digits);
  if (!stated || !digits.empty()) throw unknown();
  const std::uint32_t count = *stated;
  header.size = header.kind == 'U' ? std::size_t{4} * count : count;
  if (header.is_text()) return;
  if (header.kind == 'f' && count > 8) {
    throw subject.error("holds long doubles, whose layout depends on the machine that saved them",
                        "Save it as A.astype(float).");
  }
  const bool is_integer = header.kind == 'i' || header.kind == 'u';
  const bool known = count == 1 ? is_integer || header.kind == 'b'
                                : (is_integer || header.kind == 'f') && descr[0] != '|' &&
                                      (count == 2 || count == 4 || count == 8);
  if (!known) throw unknown();
}

/// Reads the few Python literals that a header may hold. Nothing is evaluated.
class Parser {
 public:
  Parser(const python::Subject& subject, std::string_view text) : subject_(subject), rest_(text) {}

  /// Parses {'descr': '<f8', 'fortran_order': False, 'shape': (3, 2), }. Throws InputError unless
  /// the values are real numbers or text.
  Header dictionary() {
    Header header;
    std::set<std::string_view> keys;
    require(take("{"));
    items("}", [&] {
      const std::string_view key = string();
      require(keys.insert(key).second && take(":"));
      if (key == "descr") {
        if (take("[")) throw subject_.not_numbers("records with named fields");
        set_type(subject_, string(), header);
      } else if (key == "fortran_order") {
        header.fortran_order = take("True");
        require(header.fortran_order || take("False"));
      } else {
        require(key == "shape" && take("("));
        items(")", [&] { header.shape.push_back(integer()); });
      }
    });
    skip_blanks();
    constexpr std::size_t max_rank = 64;
    require(keys.size() == 3 && rest_.empty() && header.shape.size() <= max_rank);
    return header;
  }

 private:
  void require(bool condition) const {
    if (!condition) throw subject_.damaged("its NumPy header cannot be understood");
  }

  void skip_blanks() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
  }

  bool take(std::string_view word) {
    skip_blanks();
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  template <typename ReadItem>
  void items(std::string_view closing, ReadItem read_item) {
    while (!take(closing)) {
      read_item();
      if (take(",")) continue;
      require(take(closing));
      return;
    }
  }

  std::string_view string() {
    const char quote = take("\"") ? '"' : '\'';
    require(quote == '"' || take("'"));
    const std::size_t length = rest_.find(quote);
    require(length != std::string_view::npos);
    const std::string_view text = rest_.substr(0, length);
    rest_.remove_prefix(length + 1);
    return text;
  }

  std::uint64_t integer() {
    const auto value = take_whole_number<std::uint64_t>(rest_);
    require(value.has_value());
    take("L");  // Python 2 marks long integers.
    return *value;
  }

  const python::Subject& subject_;
  std::string_view rest_;
};

constexpr std::size_t max_header_bytes = 1 << 20;
constexpr std::size_t block_bytes = 1 << 16;

std::string take(Stream& stream, std::size_t count) {
  if (count > stream.bytes_left) throw stream.subject.damaged("its NumPy header is incomplete");
  std::string bytes(count, '\0');
  stream.fill(bytes);
  stream.bytes_left -= count;
  return bytes;
}

/// IEEE 754 binary16: a sign, five bits of exponent and ten of fraction.
double from_half(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 0x1FU);
  const auto fraction = static_cast<double>(bits & 0x3FFU);
  const double sign = (bits & 0x8000U) != 0 ? -1.0 : 1.0;
  if (exponent == 0) return sign * std::ldexp(fraction, -24);
  if (exponent < 31) return sign * std::ldexp(1024.0 + fraction, exponent - 25);
  using Limits = std::numeric_limits<double>;
  return fraction == 0.0 ? sign * Limits::infinity() : Limits::quiet_NaN();
}

double value_of(std::string_view bytes, const Header& header) {
  const std::uint64_t bits = unsigned_from(bytes, header.big_endian);
  if (header.kind == 'b') return bits != 0 ? 1.0 : 0.0;
  if (header.kind == 'u') return static_cast<double>(bits);
  if (header.kind == 'i') {
    // Shifting up and back down extends the sign.
    const std::size_t spare = 64 - 8 * header.size;
    return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  }
  return header.size == 2 ? from_half(bits) : real_from(bytes, header.big_endian);
}

/// Leaves exactly the values in `stream`.
Header read_header(Stream& stream) {
  const python::Subject& subject = stream.subject;
  const std::string start = take(stream, magic.size() + 2);
  if (!start.starts_with(magic)) throw subject.damaged("it does not start as a NumPy array does");
  const int version = static_cast<unsigned char>(start[magic.size()]);
  if (version < 1 || version > 3) {
    throw subject.error(fmt::format("is in version {} of NumPy's format, not 1 to 3", version),
                        "Save it with numpy.save, as an array of floats.");
  }
  const std::uint64_t length = unsigned_from(take(stream, version == 1 ? 2 : 4), false);
  if (length > max_header_bytes) throw subject.damaged("its NumPy header claims over a megabyte");
  Header header = Parser(subject, take(stream, length)).dictionary();

  auto needed = static_cast<double>(header.size);  // A double, so that it cannot overflow.
  for (const std::uint64_t side : header.shape) needed *= static_cast<double>(side);
  const auto held = static_cast<double>(stream.bytes_left);
  if (needed == held) return header;
  const std::string finding =
      fmt::format("its shape needs {:.17g} bytes, but {} follow", needed, stream.bytes_left);
  if (needed > held) throw subject.damaged(finding);
  throw subject.error("has more after its end: " + finding,
                      "Save one array to a file, or several with numpy.savez.");
}

}  // namespace

StoredMatrix read_matrix(Stream stream) {
  const Header header = read_header(stream);
  if (header.is_text()) throw stream.subject.not_numbers("text");
  StoredMatrix matrix = python::zeros(stream.subject, header.shape, 1);
  std::size_t entry = 0;
  while (stream.bytes_left > 0) {
    const std::string block = take(stream, std::min<std::uint64_t>(stream.bytes_left, block_bytes));
    for (std::size_t offset = 0; offset < block.size(); offset += header.size, ++entry) {
      const std::size_t position =
          header.fortran_order ? entry
                               : entry % matrix.columns * matrix.rows + entry / matrix.columns;
      matrix.values[position] = value_of({&block[offset], header.size}, header);
    }
  }
  return matrix;
}

std::string read_word(Stream stream) {
  constexpr std::size_t longest = 256;
  if (!read_header(stream).is_text() || stream.bytes_left > longest) {
    throw stream.subject.error("is not a word", R"(Save it as "csr", "csc" or "coo".)");
  }
  // Without its zero bytes, ASCII in UTF-32 of either byte order is plain ASCII.
  std::string word = take(stream, stream.bytes_left);
  std::erase(word, '\0');
  return word;
}

}  // namespace overtone::io::numpy
