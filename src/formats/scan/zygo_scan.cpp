// MetroPro's and Mx's XYZ export has 13 lines of header, and then, between two lines "#", each
// pixel's column, row and height in micrometres, or "No Data".
#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <utility>

#include "formats/scan/scan_readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"

namespace overtone::io {

bool is_zygo_scan(const FileStart& start) { return opens_with(start, "zygo"); }

ScanTable read_zygo_scan(const FileStart& start) {
  ScanTable table{.units = {"", "", "um"}, .is_calibrated = true, .is_grid = true};
  std::array<double, 2> origin{};
  std::array<double, 2> size{};
  int rows_of_numbers = 0;
  std::size_t points = 0;
  bool is_in_points = false;
  bool is_closed = false;
  // Lines of free text may be blank, so the header's lines of numbers are told by their lengths.
  const auto read_header = [&](const ScanLine& line) {
    if (line.fields.size() == 4 && is_number(line.fields[0]) && table.columns == 0) {
      for (const std::size_t k : {0, 1}) {
        origin.at(k) = line.number_at(k, "the first pixel");
        size.at(k) = line.number_at(2 + k, "the size in pixels");
      }
      require_area(start.path, size[0], size[1]);
      table.columns = static_cast<std::size_t>(size[0]);
    } else if (table.columns > 0 && line.fields.size() == 8 && is_number(line.fields[7]) &&
               rows_of_numbers++ == 0) {
      table.spacing.fill(std::abs(line.number_at(6, "CameraRes")));  // 0 if it was not calibrated.
    }
  };
  for_each_scan_line(start.path, [&](const ScanLine& line) {
    if (line.number == 1 && lower_case(line.text).find("xyz") == std::string::npos) {
      throw error_at(start.path, 1, "The file is a text export of Zygo's, but not the XYZ one.",
                     "Export it as XYZ, SDF or X3P.");
    }
    if (line.fields[0] == "#" && line.fields.size() == 1) {
      if (table.columns == 0) throw line.error("The header has no line with the size of the scan.");
      is_closed = std::exchange(is_in_points, true);
      table.values.resize(static_cast<std::size_t>(size[0] * size[1]),
                          std::numeric_limits<double>::quiet_NaN());
    } else if (!is_in_points) {
      read_header(line);
    } else {
      // Some versions count pixels from the camera's corner, and others from the scan's.
      const std::array place{line.number_at(0, "a column"), line.number_at(1, "a row")};
      if (points++ == 0 && (place[0] < origin[0] || place[1] < origin[1])) origin = {};
      const double column = place[0] - origin[0];
      const double row = place[1] - origin[1];
      if (!(column >= 0.0 && column < size[0] && row >= 0.0 && row < size[1])) {
        throw line.error(fmt::format("The pixel {}, {} lies outside the header's {} by {}.",
                                     place[0], place[1], size[0], size[1]));
      }
      const bool has_no_data = line.fields.size() > 2 && lower_case(line.fields[2]) == "no";
      if (!has_no_data)
        table.values[static_cast<std::size_t>(row) * table.columns +
                     static_cast<std::size_t>(column)] = line.height(2);
    }
    return !is_closed;
  });
  if (!is_in_points || (!is_closed && points < table.values.size()))
    throw error_at(start.path, 0, fmt::format("The file is cut off after {} points.", points));
  return table;
}

}  // namespace overtone::io
