#include <fmt/format.h>
#include <matio.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <fstream>

#include "base/parallel.hpp"
#include "formats/file_bytes.hpp"
#include "formats/matlab/contents.hpp"
#include "formats/matlab/variable_stream.hpp"

namespace overtone::io::matlab {
namespace {

constexpr std::size_t header_bytes = 128;
constexpr std::size_t tag_bytes = 8;
/// matio reads nested arrays by recursion, so deep nesting would overflow its stack.
constexpr int max_nesting = 100;
constexpr std::size_t max_rank = 64;
constexpr std::size_t max_name_bytes = 4096;
/// Inflating is most of the time that reading a model takes, so the check keeps full matrices. It
/// keeps no more than a few times the size of a file, and nothing of a large one.
constexpr std::size_t largest_kept_file = 64 << 20;
constexpr std::size_t most_kept_growth = 4;

std::uint32_t word_from(std::string_view bytes, bool big_endian) {
  return static_cast<std::uint32_t>(unsigned_from(bytes.substr(0, 4), big_endian));
}

/// Bytes for each value of a numeric type, else 0.
std::size_t value_bytes(std::uint32_t type) {
  return type <= MAT_T_UINT64 ? Mat_SizeOf(static_cast<matio_types>(type)) : 0;
}

/// Walks the tagged elements of one variable, and checks that their sizes agree.
class ArrayCheck {
 public:
  /// It keeps a full matrix of doubles that fits in `room` bytes.
  ArrayCheck(const std::filesystem::path& path, VariableStream& stream, bool big_endian,
             std::size_t room)
      : path_(path), stream_(stream), big_endian_(big_endian), room_(room) {}

  /// Reads an array from its tag on. Only the outermost has a name.
  Variable array(int depth, bool is_field = false) {
    require(depth <= max_nesting, "structs or cells are nested over 100 deep");
    require(word() == MAT_T_MATRIX, "an array has no valid tag");
    const std::size_t size = word();
    if (size == 0) return {};
    const std::size_t end = stream_.position() + size;

    const Tag flags_tag = tag();
    require(is_index_type(flags_tag.type) && flags_tag.size == 8, "an array has no valid flags");
    const std::uint32_t flags = word();
    stream_.skip(4);
    const std::uint32_t kind = flags & 0xFFU;
    require(kind != MAT_C_EMPTY && kind <= MAT_C_OPAQUE, "an array has no valid class");
    const Shape shape = kind == MAT_C_OPAQUE ? Shape{} : read_shape();
    Variable variable{.name = read_name(),
                      .is_object = kind == MAT_C_OBJECT || kind >= MAT_C_FUNCTION};
    // matio takes a field's values to follow an empty name.
    require(!is_field || variable.name.size() <= 4, "a field has two names");

    const int parts = (flags & MAT_F_COMPLEX) != 0 ? 2 : 1;
    if (kind == MAT_C_STRUCT) {
      children(shape.entries * field_count(), depth, true);
    } else if (kind == MAT_C_CELL || kind == MAT_C_FUNCTION) {
      children(shape.entries, depth, false);
    } else if (kind == MAT_C_SPARSE) {
      sparse_parts(shape, parts);
    } else if (kind == MAT_C_CHAR) {
      if (stream_.position() < end) skip(tag());
    } else if (!variable.is_object) {
      const bool is_plain = depth == 0 && kind == MAT_C_DOUBLE && parts == 1 && shape.rank == 2;
      variable.matrix = dense_parts(shape, parts, is_plain);
    }
    require(stream_.position() <= end, "an array is longer than its tag says");
    if (depth > 0) stream_.skip(end - stream_.position());
    return variable;
  }

 private:
  struct Tag {
    std::uint32_t type;
    std::size_t size;
    std::size_t padding;
  };
  struct Shape {
    double entries = 1.0;  ///< A double, so that the product cannot overflow.
    std::size_t columns = 0;
    std::size_t rank = 0;
  };

  static bool is_index_type(std::uint32_t type) {
    return type == MAT_T_INT32 || type == MAT_T_UINT32;
  }

  void require(bool condition, std::string_view finding) const {
    if (!condition) throw damaged(path_, finding);
  }

  std::uint32_t word() {
    std::array<char, 4> bytes{};
    stream_.read(bytes);
    return word_from({bytes.data(), bytes.size()}, big_endian_);
  }

  Tag tag() {
    const std::uint32_t first = word();
    // Up to four bytes of data share the eight of their tag.
    if (const std::size_t size = first >> 16U; size != 0) {
      require(size <= 4, "an element has no valid tag");
      return {first & 0xFFFFU, size, 4 - size};
    }
    const std::size_t size = word();
    return {first, size, (tag_bytes - size % tag_bytes) % tag_bytes};
  }

  void skip(const Tag& element) { stream_.skip(element.size + element.padding); }

  Shape read_shape() {
    const Tag element = tag();
    const std::size_t rank = element.size / 4;
    require(element.type == MAT_T_INT32 && element.size % 4 == 0 && rank >= 2 && rank <= max_rank,
            "an array has no valid dimensions");
    Shape shape{.rank = rank};
    for (std::size_t axis = 0; axis < rank; ++axis) {
      const std::uint32_t length = word();
      require(length <= INT32_MAX, "an array has a negative dimension");
      shape.entries *= length;
      if (axis == 1) shape.columns = length;
    }
    stream_.skip(element.padding);
    return shape;
  }

  std::string read_name() {
    const Tag element = tag();
    require(element.type == MAT_T_INT8 && element.size <= max_name_bytes,
            "an array has no valid name");
    std::string name(element.size, '\0');
    stream_.read(name);
    stream_.skip(element.padding);
    name.resize(std::min(name.find('\0'), name.size()));
    return name;
  }

  double field_count() {
    constexpr std::string_view finding = "a struct has no valid field names";
    const Tag length = tag();
    require(length.type == MAT_T_INT32 && length.size == 4 && length.padding == 0, finding);
    const std::size_t name_bytes = word();
    const Tag names = tag();
    skip(names);
    require(names.type == MAT_T_INT8, finding);
    if (names.size == 0) return 0.0;
    require(name_bytes > 0 && names.size % name_bytes == 0, finding);
    const std::size_t count = names.size / name_bytes;
    return static_cast<double>(count);
  }

  void children(double count, int depth, bool are_fields) {
    require(count <= UINT32_MAX, "a struct or cell array claims more entries than a file can hold");
    for (auto left = static_cast<std::size_t>(count); left > 0; --left)
      array(depth + 1, are_fields);
  }

  std::optional<StoredMatrix> dense_parts(const Shape& shape, int parts, bool may_keep) {
    for (int part = 0; part < parts; ++part) {
      const Tag values = tag();
      const std::size_t each = value_bytes(values.type);
      require(each > 0, "an array's values have no valid type");
      if (shape.entries * static_cast<double>(each) != static_cast<double>(values.size)) {
        throw damaged(path_, fmt::format("an array claims {:.0f} entries but holds {}",
                                         shape.entries, values.size / each));
      }
      if (may_keep && values.type == MAT_T_DOUBLE && values.size > 0 && values.size <= room_ &&
          big_endian_ == (std::endian::native == std::endian::big)) {
        StoredMatrix matrix{.rows = values.size / each / shape.columns, .columns = shape.columns};
        matrix.values.resize(values.size / each);
        stream_.read({reinterpret_cast<char*>(matrix.values.data()), values.size});
        return matrix;
      }
      skip(values);
    }
    return std::nullopt;
  }

  void sparse_parts(const Shape& shape, int parts) {
    const Tag rows = tag();
    skip(rows);
    const Tag starts = tag();
    skip(starts);
    require(is_index_type(rows.type) && rows.size % 4 == 0 && is_index_type(starts.type) &&
                starts.size == 4 * (shape.columns + 1),
            "a sparse matrix has no valid indices");
    for (int part = 0; part < parts; ++part) {
      const Tag values = tag();
      require(value_bytes(values.type) > 0, "an array's values have no valid type");
      skip(values);
    }
  }

  const std::filesystem::path& path_;
  VariableStream& stream_;
  bool big_endian_;
  std::size_t room_;
};

/// Where the bytes of one variable lie in the file.
struct Place {
  std::size_t offset, size;
  bool compressed;
};

Variable check_variable(const std::filesystem::path& path, const Place& place, bool big_endian,
                        bool may_keep) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(place.offset));
  VariableStream stream(path, file, place.size, place.compressed);
  const std::size_t room = may_keep && place.compressed ? most_kept_growth * place.size : 0;
  Variable variable = ArrayCheck(path, stream, big_endian, room).array(0);
  stream.finish();
  return variable;
}

}  // namespace

std::vector<Variable> checked_version5_contents(const std::filesystem::path& path,
                                                bool big_endian) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const auto file_bytes = static_cast<std::size_t>(file.tellg());
  std::vector<Place> places;
  for (std::size_t offset = header_bytes; offset < file_bytes;) {
    std::string tag(tag_bytes, '\0');
    file.seekg(static_cast<std::streamoff>(offset));
    file.read(tag.data(), tag_bytes);
    const bool compressed = word_from(tag, big_endian) == MAT_T_COMPRESSED;
    const std::size_t end = offset + tag_bytes + word_from(tag.substr(4), big_endian);
    if (!file || end > file_bytes) {
      throw damaged(path, fmt::format("it has {} bytes, but needs at least {}", file_bytes, end));
    }
    if (compressed) offset += tag_bytes;
    places.push_back({offset, end - offset, compressed});
    // A file that ends in zeros is refused here, before they count as millions of empty variables.
    if (places.back().size <= tag_bytes) check_variable(path, places.back(), big_endian, false);
    offset = end;
  }

  std::vector<Variable> variables(places.size());
  const auto check = [&](long i) {
    variables[i] = check_variable(path, places[i], big_endian, file_bytes <= largest_kept_file);
  };
  parallel_for(std::ssize(places), file_bytes > 1'000'000, check);
  // MATLAB keeps the data of objects in a last array without a name.
  std::erase_if(variables, [](const Variable& variable) { return variable.name.empty(); });
  return variables;
}

}  // namespace overtone::io::matlab
