#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <span>

#include "formats/matlab/arrays.hpp"
#include "formats/matlab/contents.hpp"
#include "formats/memory_limit.hpp"
#include "formats/wording.hpp"

namespace overtone::io::matlab {
namespace {

InputError refusal(const std::filesystem::path& path, const std::string& name,
                   std::string_view kind, std::string remedy) {
  return {path.string(), fmt::format("{} is {}, not a real matrix.", in_quotes(name), kind),
          std::move(remedy)};
}

template <typename Stored>
std::vector<double> widened(const void* data, std::size_t count) {
  const auto* first = static_cast<const Stored*>(data);
  return std::vector<double>(first, first + count);
}

/// Empty if there are no such values.
std::vector<double> as_doubles(const void* data, matio_types type, std::size_t count) {
  if (data == nullptr) return {};
  switch (type) {
    case MAT_T_DOUBLE:
      return widened<double>(data, count);
    case MAT_T_SINGLE:
      return widened<float>(data, count);
    case MAT_T_INT8:
      return widened<std::int8_t>(data, count);
    case MAT_T_UINT8:
      return widened<std::uint8_t>(data, count);
    case MAT_T_INT16:
      return widened<std::int16_t>(data, count);
    case MAT_T_UINT16:
      return widened<std::uint16_t>(data, count);
    case MAT_T_INT32:
      return widened<std::int32_t>(data, count);
    case MAT_T_UINT32:
      return widened<std::uint32_t>(data, count);
    case MAT_T_INT64:
      return widened<std::int64_t>(data, count);
    case MAT_T_UINT64:
      return widened<std::uint64_t>(data, count);
    default:
      return {};
  }
}

/// MATLAB tags the bytes of a logical sparse matrix as doubles, so matio reads true doubles from
/// other writers as eight bytes each.
std::vector<double> logicals_from_bytes(std::span<const double> bytes) {
  std::vector<double> values(bytes.size() / sizeof(double));
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    if (bytes[index] != 0.0) values[index / sizeof(double)] = 1.0;
  }
  return values;
}

bool rows_ascend_within_bounds(const StoredMatrix& matrix) {
  for (std::size_t column = 0; column < matrix.columns; ++column) {
    std::size_t lowest = 0;
    for (std::size_t entry = matrix.column_starts[column]; entry < matrix.column_starts[column + 1];
         ++entry) {
      const std::size_t row = matrix.row_indices[entry];
      if (row < lowest || row >= matrix.rows) return false;
      lowest = row + 1;
    }
  }
  return true;
}

/// Returns whether the indices and values are sound.
bool fill_sparse(StoredMatrix& matrix, const matvar_t& array) {
  const auto* sparse = static_cast<const mat_sparse_t*>(array.data);
  if (sparse == nullptr || sparse->jc == nullptr || sparse->njc == 0 ||
      sparse->njc - 1 != matrix.columns) {
    return false;
  }
  matrix.column_starts.assign(sparse->jc, sparse->jc + sparse->njc);
  if (matrix.column_starts.front() != 0 || !std::ranges::is_sorted(matrix.column_starts)) {
    return false;
  }
  const std::size_t count = matrix.column_starts.back();
  if (count == 0) return true;
  if (sparse->ir == nullptr || sparse->nir < count) return false;
  matrix.row_indices.assign(sparse->ir, sparse->ir + count);
  matrix.values = as_doubles(sparse->data, array.data_type, sparse->ndata);
  if (array.isLogical != 0 && matrix.values.size() == sizeof(double) * sparse->nir) {
    matrix.values = logicals_from_bytes(matrix.values);
  }
  if (matrix.values.size() < count || matrix.values.size() > sparse->nir) return false;
  matrix.values.resize(count);
  return rows_ascend_within_bounds(matrix);
}

/// A field that was never set has no class.
bool is_unset(const matvar_t& array) {
  return array.class_type == MAT_C_EMPTY &&
         (array.dims == nullptr || std::ranges::count(array.dims, array.dims + array.rank, 0) > 0);
}

}  // namespace

InputError object_refusal(const std::filesystem::path& path, const std::string& name) {
  return refusal(path, name, "a class object or a function handle",
                 "Copy its matrices into variables of their own (K = model.K), and save those.");
}

void require_numbers_or_struct(const std::filesystem::path& path, const std::string& name,
                               const matvar_t& array) {
  const matio_classes kind = array.class_type;
  if (kind == MAT_C_CHAR) throw refusal(path, name, "text", "Name a numeric variable.");
  if (kind == MAT_C_OBJECT || kind >= MAT_C_FUNCTION || (kind == MAT_C_EMPTY && !is_unset(array))) {
    throw object_refusal(path, name);
  }
}

StoredMatrix load_matrix(const std::filesystem::path& path, const std::string& name, mat_t& file,
                         matvar_t& array) {
  if (is_unset(array)) return {};
  require_numbers_or_struct(path, name, array);
  if (array.isComplex != 0) {
    throw refusal(path, name, "complex", "Save its real and imaginary parts as two variables.");
  }
  if (array.rank < 2 || array.dims == nullptr) {
    throw damaged(path, in_quotes(name) + " has no dimensions");
  }
  const std::span<const std::size_t> lengths(array.dims, static_cast<std::size_t>(array.rank));
  if (std::ranges::any_of(lengths.subspan(2), [](std::size_t length) { return length != 1; })) {
    throw refusal(path, name, fmt::format("an array of size {}", fmt::join(lengths, " x ")),
                  "Save the slice that you need (A(:, :, 1)) as a variable of its own.");
  }

  StoredMatrix matrix{.rows = lengths[0], .columns = lengths[1]};
  const bool is_sparse = array.class_type == MAT_C_SPARSE;
  if (!is_sparse) {
    // matio's copy and ours exist side by side.
    const auto bytes_each = static_cast<double>(Mat_SizeOfClass(array.class_type) + sizeof(double));
    require_memory(
        path, fmt::format("{} ({} x {})", in_quotes(name), matrix.rows, matrix.columns),
        bytes_each * static_cast<double>(matrix.rows) * static_cast<double>(matrix.columns));
    if (matrix.rows == 0 || matrix.columns == 0) return matrix;
  }
  const std::string unreadable = fmt::format("the values of {} cannot be read", in_quotes(name));
  if (Mat_VarReadDataAll(&file, &array) != MATIO_E_NO_ERROR) throw damaged(path, unreadable);
  if (is_sparse) {
    if (fill_sparse(matrix, array)) return matrix;
    throw damaged(path, fmt::format("the sparse indices of {} do not fit its size and values",
                                    in_quotes(name)));
  }
  if (Mat_SizeOf(array.data_type) != Mat_SizeOfClass(array.class_type)) {
    throw damaged(path, unreadable);
  }
  matrix.values = as_doubles(array.data, array.data_type, matrix.rows * matrix.columns);
  if (matrix.values.empty()) throw damaged(path, unreadable);
  return matrix;
}

}  // namespace overtone::io::matlab
