#include "formats/python_arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "formats/memory_limit.hpp"
#include "formats/parts/entries.hpp"
#include "formats/wording.hpp"

namespace overtone::io::python {
namespace {

using Indices = std::vector<std::size_t>;

/// The solver's sparse matrices have indices of 32 bits.
constexpr std::size_t max_length = INT32_MAX;

std::string called(const Subject& subject) {
  return subject.name.empty() ? "the array" : in_quotes(subject.name);
}

Indices whole_numbers(const Subject& subject, std::string_view part, std::span<const double> values,
                      std::size_t end) {
  Indices numbers;
  numbers.reserve(values.size());
  for (const double value : values) {
    if (!(value >= 0.0 && value < static_cast<double>(end) && value == std::floor(value))) {
      throw subject.error(
          fmt::format("has {} in its {}, which must hold whole numbers from 0 to below {}", value,
                      part, end),
          "Indices count from 0, as in SciPy. If they do, the file is damaged.");
    }
    numbers.push_back(static_cast<std::size_t>(value));
  }
  return numbers;
}

/// For each entry, the row or column that the offsets `indptr` put it in.
Indices expanded(const Subject& subject, std::span<const double> indptr, std::size_t lines,
                 std::size_t entries) {
  const Indices starts = whole_numbers(subject, "indptr", indptr, entries + 1);
  if (starts.size() != lines + 1 || starts.front() != 0 || starts.back() != entries ||
      !std::ranges::is_sorted(starts)) {
    throw subject.damaged("its indptr does not fit its shape and data");
  }
  Indices owners;
  owners.reserve(entries);
  for (std::size_t line = 0; line < lines; ++line) owners.resize(starts[line + 1], line);
  return owners;
}

StoredMatrix compressed(const Subject& subject, const Indices& shape, const Indices& rows,
                        const Indices& columns, const std::vector<double>& values) {
  if (rows.size() != values.size() || columns.size() != values.size()) {
    throw subject.damaged("its indices and data differ in length");
  }
  Indices order(values.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  const auto position = [&](std::size_t entry) { return std::pair(columns[entry], rows[entry]); };
  // Repeats keep the file's order, so that their sum is the same everywhere.
  std::ranges::sort(order, {},
                    [&](std::size_t entry) { return std::pair(position(entry), entry); });

  StoredMatrix matrix{.rows = shape[0], .columns = shape[1]};
  matrix.column_starts.resize(matrix.columns + 1);
  for (std::size_t index = 0; index < order.size(); ++index) {
    const std::size_t entry = order[index];
    if (index > 0 && position(entry) == position(order[index - 1])) {
      matrix.values.back() += values[entry];
      continue;
    }
    matrix.values.push_back(values[entry]);
    matrix.row_indices.push_back(rows[entry]);
    ++matrix.column_starts[columns[entry] + 1];
  }
  std::partial_sum(matrix.column_starts.begin(), matrix.column_starts.end(),
                   matrix.column_starts.begin());
  return matrix;
}

StoredMatrix from_offsets(const Subject& subject, const std::string& format, const Indices& shape,
                          const std::vector<double>& values, const PartReader& read) {
  const std::vector<double> indptr = read("indptr");
  const bool by_rows = format.empty() ? indptr.size() == shape[0] + 1 : format == "csr";
  const Indices outer = expanded(subject, indptr, shape[by_rows ? 0 : 1], values.size());
  const Indices inner = whole_numbers(subject, "indices", read("indices"), shape[by_rows ? 1 : 0]);
  StoredMatrix matrix =
      compressed(subject, shape, by_rows ? outer : inner, by_rows ? inner : outer, values);
  if (!format.empty() || shape[0] != shape[1]) return matrix;

  // A square matrix could be stored by rows or by columns. Only for a symmetric one do both agree.
  const StoredMatrix other = compressed(subject, shape, inner, outer, values);
  const auto agree = [](double left, double right) {
    return std::abs(left - right) <= 1e-10 * std::abs(left);
  };
  if (matrix.column_starts == other.column_starts && matrix.row_indices == other.row_indices &&
      std::ranges::equal(matrix.values, other.values, agree)) {
    return matrix;
  }
  throw subject.error("is not symmetric, and does not say whether it is stored by rows or columns",
                      R"(Save a "format" of "csr" or "csc" beside its shape.)");
}

}  // namespace

InputError Subject::error(std::string_view predicate, std::string remedy) const {
  return {path.string(),
          fmt::format("{} {}.", name.empty() ? "The array" : in_quotes(name), predicate),
          std::move(remedy)};
}

InputError Subject::damaged(std::string_view finding) const {
  return error(fmt::format("is cut off or damaged: {}", finding),
               "Copy the file or save it again.");
}

InputError Subject::complex() const {
  return error("is complex, not a real matrix", "Save its real and imaginary parts as two arrays.");
}

InputError Subject::not_numbers(std::string_view kind) const {
  return error(fmt::format("holds {}, not a real matrix", kind),
               "Save plain numbers, or a sparse matrix with scipy.sparse.save_npz.");
}

StoredMatrix zeros(const Subject& subject, std::span<const std::uint64_t> shape, int copies) {
  const std::string size = fmt::format("{}", fmt::join(shape, " x "));
  while (shape.size() > 2 && shape.back() == 1) shape = shape.first(shape.size() - 1);
  if (shape.size() > 2) {
    throw subject.error(fmt::format("is of size {}, not a matrix", size),
                        "Save the slice that you need (A[0]) as an array of its own.");
  }
  StoredMatrix matrix{.rows = shape.empty() ? 1 : shape[0],
                      .columns = shape.size() < 2 ? 1 : shape[1]};
  require_memory(subject.path, fmt::format("{} ({})", called(subject), size),
                 static_cast<double>(matrix.rows) * static_cast<double>(matrix.columns) *
                     sizeof(double) * copies);
  if (std::max(matrix.rows, matrix.columns) > max_length) {
    throw subject.error(fmt::format("is of size {}, but no side may exceed {}", size, max_length),
                        "If it should be small, the file is damaged.");
  }
  matrix.values.resize(matrix.rows * matrix.columns);
  return matrix;
}

bool are_sparse_parts(const std::vector<std::string>& parts) {
  return has(parts, "data") && ((has(parts, "indices") && has(parts, "indptr")) ||
                                (has(parts, "row") && has(parts, "col")) || has(parts, "coords") ||
                                has(parts, "offsets"));
}

bool describes_sparse(std::string_view name) {
  return has({"data", "indices", "indptr", "row", "col", "coords", "offsets", "shape", "format",
              "_is_array"},
             name);
}

StoredMatrix sparse_matrix(const Subject& subject, std::string format,
                           const std::vector<std::string>& parts, std::span<const double> shape,
                           const PartReader& read) {
  if (format.empty() && !has(parts, "indptr")) format = has(parts, "offsets") ? "dia" : "coo";
  if (!format.empty() && format != "csr" && format != "csc" && format != "coo") {
    throw subject.error(fmt::format("is sparse in the format {}", in_quotes(format)),
                        "Save it as csr, csc or coo (A.tocsr()).");
  }
  if (shape.size() != 2) {
    throw subject.error(fmt::format("is sparse with a shape of length {}", shape.size()),
                        "Save it with two dimensions.");
  }
  const Indices size = whole_numbers(subject, "shape", shape, max_order + 1);
  const std::vector<double> values = read("data");
  // The parts, their indices as whole numbers, the order and the result exist side by side.
  constexpr double bytes_per_entry = 80.0;
  require_memory(
      subject.path, fmt::format("{} ({} x {})", called(subject), size[0], size[1]),
      bytes_per_entry * static_cast<double>(values.size()) + 2 * sizeof(std::size_t) * shape[1]);
  if (format != "coo") return from_offsets(subject, format, size, values, read);

  std::vector<double> rows;
  std::vector<double> columns;
  if (has(parts, "coords")) {
    const std::vector<double> pairs = read("coords");
    for (std::size_t index = 0; index < pairs.size(); ++index) {
      (index % 2 == 0 ? rows : columns).push_back(pairs[index]);
    }
  } else {
    rows = read("row");
    columns = read("col");
  }
  return compressed(subject, size, whole_numbers(subject, "row indices", rows, size[0]),
                    whole_numbers(subject, "column indices", columns, size[1]), values);
}

std::string chosen(const std::filesystem::path& path, const std::vector<std::string>& names,
                   const std::string& name) {
  if (has(names, name)) return name;
  if (!name.empty()) {
    throw InputError(path.string(), fmt::format("The file has no array {}.", in_quotes(name)),
                     names == std::vector<std::string>{""}
                         ? "Its one array has no name: give the file alone."
                         : fmt::format("It holds {}.", listed(names)));
  }
  if (names.size() == 1) return names.front();
  throw InputError(path.string(), "The file holds several arrays, and none was named.",
                   fmt::format("Name one of {}.", listed(names)));
}

}  // namespace overtone::io::python
