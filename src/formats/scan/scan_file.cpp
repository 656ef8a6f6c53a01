#include "formats/scan/scan_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "formats/data_file.hpp"
#include "formats/scan/scan_readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

namespace fs = std::filesystem;

StoredMatrix read_dense(const DataFile& file, const fs::path& path, const std::string& name) {
  StoredMatrix matrix = file.read(name);
  if (matrix.is_sparse() || matrix.values.empty()) {
    throw InputError(path.string(), "The array is sparse or empty.",
                     "Save the heights as a full matrix, with NaN for the missing points.");
  }
  const bool is_list = matrix.rows == 3 || matrix.columns == 3;
  require_scan_size(path, static_cast<double>(matrix.values.size()) / (is_list ? 3.0 : 1.0));
  return matrix;
}

ScanTable by_rows(StoredMatrix matrix) {
  // A list may lie on its side, and is then in order already.
  if (matrix.rows == 3) return {3, std::move(matrix.values)};
  ScanTable table{matrix.columns, std::vector<double>(matrix.values.size())};
  for_each_entry(matrix, [&](std::size_t row, std::size_t column, double value) {
    table.values[row * table.columns + column] = value;
  });
  return table;
}

std::optional<std::array<std::string, 3>> find_coordinates(const DataFile& file) {
  std::array<std::string, 3> found;
  for (const std::string& name : file.names()) {
    const std::size_t axis = std::string_view("xyz").find(lower_case(name));
    if (name.size() == 1 && axis != std::string_view::npos) found.at(axis) = name;
  }
  return std::ranges::count(found, "") > 0 ? std::nullopt : std::optional(found);
}

/// x and y each have a value for every z, or for every column and row of it.
ScanTable list_from(const DataFile& file, const fs::path& path,
                    const std::array<std::string, 3>& names) {
  const StoredMatrix z = read_dense(file, path, names[2]);
  ScanTable table{3, std::vector<double>(3 * z.values.size())};
  bool x_is_along_rows = true;
  for (const std::size_t axis : {0, 1}) {
    const std::vector<double> places = read_dense(file, path, names.at(axis)).values;
    if (axis == 0) x_is_along_rows = places.size() == z.columns;
    const bool by_column = x_is_along_rows == (axis == 0);
    const bool for_each = places.size() == z.values.size();
    if (!for_each && places.size() != (by_column ? z.columns : z.rows)) {
      throw InputError(
          path.string(),
          fmt::format("{} has {} values, but {} is {} by {}.", in_quotes(names.at(axis)),
                      places.size(), in_quotes(names[2]), z.rows, z.columns),
          "Give a coordinate for each height, or for each column and each row.");
    }
    for_each_entry(z, [&](std::size_t row, std::size_t column, double height) {
      const std::size_t point = column * z.rows + row;
      table.values[3 * point + axis] = places[for_each ? point : by_column ? column : row];
      table.values[3 * point + 2] = height;
    });
  }
  return table;
}

}  // namespace

ScanTable read_scan_file(const fs::path& path, const std::string& name) {
  const FileStart start = read_start(path);
  // Zygo's DATX is HDF5, and an array of it can be named.
  if (name.empty()) refuse_vendor_format(start);
  for (const auto& [recognises, read] :
       {std::pair(&is_x3p_scan, &read_x3p_scan), std::pair(&is_sdf_scan, &read_sdf_scan),
        std::pair(&is_zygo_scan, &read_zygo_scan), std::pair(&is_wyko_scan, &read_wyko_scan),
        std::pair(&is_plain_text, &read_text_scan)}) {
    if (!recognises(start)) continue;
    if (name.empty()) return read(start);
    throw InputError(path.string(),
                     fmt::format("A scan is a whole table, not its part {}.", in_quotes(name)),
                     "Name the file alone.");
  }
  std::unique_ptr<DataFile> file = open_data_file(path);
  if (const auto names = find_coordinates(*file); names && name.empty())
    return list_from(*file, path, *names);
  StoredMatrix matrix = read_dense(*file, path, name);
  file.reset();  // It may hold a copy.
  if (std::min(matrix.rows, matrix.columns) <= 2)
    throw line_profile(path, std::max(matrix.rows, matrix.columns));
  return by_rows(std::move(matrix));
}

}  // namespace overtone::io
