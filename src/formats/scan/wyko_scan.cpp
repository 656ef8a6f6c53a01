// Vision's ASCII export. Its first line gives the layout (0 for a grid, 1 for rows of pixels, 2 for
// rows of coordinates in mm) and the unit of height (0 for waves, 1 for nm). Each later line is a
// block: its name, type, length and value. Blocks of type 3 are arrays, and their values follow.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/csv/records.hpp"
#include "formats/scan/scan_readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"

namespace overtone::io {
namespace {

class WykoReader {
 public:
  explicit WykoReader(const std::filesystem::path& path) : path_(path) {}

  void add(const ScanLine& line) {
    const Fields& fields = line.fields;
    const std::string first = lower_case(fields[0]);
    if (!layout_) {
      const auto flags =
          static_cast<std::size_t>(std::ranges::find_if(fields, is_number) - fields.begin());
      layout_ = line.number_at(flags, "the layout");
      is_in_waves_ = line.number_at(flags + 1, "the unit") == 0.0;
    } else if (starts_like_number(first) || first == "bad" || first == "nan") {
      if (is_in_heights_) add_heights(line);
    } else if (fields.size() == 3 && lower_case(fields[1]) == "size") {
      settings_[first] = line.number_at(2, "the size");
    } else if (fields.size() >= 3 && fields.end()[-2] == "3" && !is_number(fields.end()[-3])) {
      // The first array of heights counts. Others hold the intensity or the like.
      is_in_heights_ =
          !has_heights_ && (first == "opd" || first.starts_with("raw") || first == "sample_data");
      has_heights_ = has_heights_ || is_in_heights_;
    } else {
      is_in_heights_ = false;
      if (first == "pixel_size" || first == "aspect" || first == "wavelength" || first == "mult")
        settings_[first] = line.number_at(3, fields[0]);
    }
  }

  ScanTable finish() && {
    if (!has_heights_)
      throw error_at(path_, 0, "The file has no block of heights: OPD, RAW_DATA or SAMPLE_DATA.");
    const double lines = setting("x", "X Size");
    const double along = setting("y", "Y Size");
    require_area(path_, along, lines);
    const double found = static_cast<double>(values_.size()) / (layout_ == 0.0 ? 1.0 : 3.0);
    if (found != lines * along) {
      throw error_at(path_, 0,
                     fmt::format("The header announces {} by {} heights, but {:.0f} follow.", lines,
                                 along, found));
    }
    const double nanometres =
        is_in_waves_ ? setting("wavelength", "Wavelength") / setting("mult", "Mult") : 1.0;
    if (!(std::isnormal(nanometres) && nanometres > 0.0))
      throw error_at(path_, 0, "The header's Wavelength or Mult is not positive.");
    const double pixel = 1e-3 * std::abs(settings_["pixel_size"]);
    const double stretched = pixel * std::abs(settings_["aspect"]);  // Along Y.
    ScanTable table{.columns = 3,
                    .values = std::move(values_),
                    .units = {"mm", "mm", fmt::format("{} nm", nanometres)},
                    .is_calibrated = true};
    if (layout_ == 0.0) {
      table.columns = static_cast<std::size_t>(along);
      table.is_grid = true;
      table.spacing = {stretched, pixel};
    } else if (layout_ == 1.0) {
      table.spacing = {pixel, stretched};
    }
    if (layout_ != 2.0) table.units[0] = table.units[1] = "";
    return table;
  }

 private:
  /// A point that was not measured is "Bad", or an empty cell.
  void add_heights(const ScanLine& line) {
    const std::size_t width =
        layout_ == 0.0 ? static_cast<std::size_t>(std::clamp(setting("y", "Y Size"), 0.0, 1e5)) : 3;
    ScanLine cells = line;
    const std::size_t mark = line.text.find_first_of("\t;,");
    if (line.fields.size() < width && mark != std::string_view::npos)
      cells.fields =
          csv::RecordReader(path_.native(), "").cells({line.number, line.text}, line.text[mark]);
    if (line.fields.size() > width || (cells.fields.size() < width && layout_ == 0.0))
      throw line.error(
          fmt::format("The line has {} values, but should have {}.", line.fields.size(), width));
    for (std::size_t k = 0; k < width; ++k) values_.push_back(cells.height(k));
    require_scan_size(path_, static_cast<double>(values_.size()) / (layout_ == 0.0 ? 1.0 : 3.0));
  }

  [[nodiscard]] double setting(const char* key, std::string_view name) const {
    const auto found = settings_.find(key);
    if (found == settings_.end())
      throw error_at(path_, 0, fmt::format("The header has no {}.", name));
    return found->second;
  }

  const std::filesystem::path& path_;
  std::optional<double> layout_;
  bool is_in_waves_ = false;
  std::map<std::string, double> settings_{{"aspect", 1.0}, {"mult", 1.0}};
  bool has_heights_ = false;
  bool is_in_heights_ = false;
  std::vector<double> values_;
};

}  // namespace

bool is_wyko_scan(const FileStart& start) { return opens_with(start, "wyko"); }

ScanTable read_wyko_scan(const FileStart& start) {
  WykoReader reader(start.path);
  for_each_scan_line(start.path, [&](const ScanLine& line) {
    reader.add(line);
    return true;
  });
  return std::move(reader).finish();
}

}  // namespace overtone::io
