// main.xml describes three axes in metres. Each is incremental, so that a point's place follows
// from its index, or absolute, so that each point stores a value. Either is multiplied by the
// axis's increment. The points are in a binary member, or listed in the XML.
#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <pugixml.hpp>
#include <utility>

#include "formats/fuzzing.hpp"
#include "formats/memory_limit.hpp"
#include "formats/scan/scan_readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

class X3pArchive {
 public:
  explicit X3pArchive(const std::filesystem::path& path)
      : path_(path), archive_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {}

  /// In any folder, as an archive that was unpacked and packed again has one more.
  [[nodiscard]] zip_int64_t find(std::string_view name) const {
    const std::string file(name.substr(name.find_last_of("/\\") + 1));
    return archive_ ? zip_name_locate(archive_.get(), file.c_str(), ZIP_FL_NODIR | ZIP_FL_NOCASE)
                    : -1;
  }

  [[nodiscard]] std::string read(std::string_view name) const {
    zip_stat_t member{};
    const zip_int64_t index = find(name);
    if (index < 0 || zip_stat_index(archive_.get(), index, 0, &member) != 0)
      throw damaged(fmt::format("it has no {}", in_quotes(name)));
    // The largest scan, with three coordinates of eight bytes.
    if (member.size > 24 * most_scan_points)
      throw damaged(fmt::format("{} is larger than any scan within the limit", in_quotes(name)));
    require_memory(path_, in_quotes(name), 3.0 * static_cast<double>(member.size));
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(archive_.get(), index, 0), zip_fclose);
    std::string bytes(member.size, '\0');
    // libzip compares the checksum when it is asked to read past the end.
    char beyond = 0;
    if (!file || zip_fread(file.get(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
        (!is_fuzzing && zip_fread(file.get(), &beyond, 1) != 0))
      throw damaged(fmt::format("{} does not match its length and checksum", in_quotes(name)));
    return bytes;
  }

  [[nodiscard]] InputError damaged(std::string_view finding) const {
    return error_at(path_, 0, fmt::format("The X3P file is cut off or damaged: {}.", finding));
  }

 private:
  std::filesystem::path path_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_;
};

std::string_view text_of(const pugi::xml_node& node, const char* child) {
  return trimmed(node.child_value(child));
}

struct X3pAxis {
  bool is_absolute;
  StoredNumber number;
  double increment;  ///< [m]
};

X3pAxis read_axis(const X3pArchive& archive, const pugi::xml_node& axes, const char* name) {
  using Kind = StoredNumber::Kind;
  const pugi::xml_node node = axes.child(name);
  const bool is_absolute = text_of(node, "AxisType") == "A";
  const std::string_view type = text_of(node, "DataType");
  const std::optional<double> increment = parse_number_with_either_mark(text_of(node, "Increment"));
  if (!node || (increment ? !std::isfinite(*increment) : !is_absolute))
    throw archive.damaged(fmt::format("it has no axis {} with a valid increment", name));
  return {
      is_absolute,
      {type == "I" || type == "L" ? Kind::whole : Kind::real, type == "I"                  ? 2U
                                                              : type == "L" || type == "F" ? 4U
                                                                                           : 8U},
      // Some writers give an absolute axis an increment of zero.
      is_absolute && increment.value_or(0.0) == 0.0 ? 1.0 : increment.value_or(0.0)};
}

/// The values of the absolute axes, point by point. Those of an invalid point are NaN.
std::vector<double> read_points(const X3pArchive& archive, const pugi::xml_node& record,
                                const std::vector<X3pAxis>& stored, std::size_t points) {
  constexpr double invalid = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> values;
  if (const pugi::xml_node link = record.child("DataLink")) {
    const std::string bytes = archive.read(text_of(link, "PointDataLink"));
    const std::string_view mask_name = text_of(link, "ValidPointsLink");
    const std::string mask = mask_name.empty() ? "" : archive.read(mask_name);
    std::size_t point_bytes = 0;
    for (const X3pAxis& axis : stored) point_bytes += axis.number.bytes;
    if (bytes.size() != points * point_bytes || (!mask.empty() && 8 * mask.size() < points))
      throw archive.damaged(fmt::format("its data do not fit its {} points", points));
    values.reserve(points * stored.size());
    std::string_view rest = bytes;
    for (std::size_t point = 0; point < points; ++point) {
      const bool is_valid =
          mask.empty() || ((static_cast<unsigned char>(mask[point / 8]) >> (point % 8)) & 1U) != 0;
      for (const X3pAxis& axis : stored) {
        values.push_back(is_valid ? axis.number.read(rest) * axis.increment : invalid);
        rest.remove_prefix(axis.number.bytes);
      }
    }
    return values;
  }
  Fields fields;
  for (const pugi::xml_node& datum : record.child("DataList").children("Datum")) {
    split(datum.child_value(), Comma::is_decimal, fields);
    for (std::size_t k = 0; k < stored.size(); ++k) {
      const auto value = fields.empty()                   ? invalid
                         : fields.size() == stored.size() ? parse_number_with_either_mark(fields[k])
                                                          : std::nullopt;
      if (!value)
        throw archive.damaged(fmt::format("{} is no point", in_quotes(datum.child_value())));
      values.push_back(*value * stored[k].increment);
    }
  }
  if (values.size() != points * stored.size())
    throw archive.damaged(
        fmt::format("it lists {} of its {} points", values.size() / stored.size(), points));
  return values;
}

}  // namespace

bool is_x3p_scan(const FileStart& start) {
  return start.bytes.starts_with("PK\x03\x04") &&
         (suffix_of(start.path) == ".x3p" || X3pArchive(start.path).find("main.xml") >= 0);
}

ScanTable read_x3p_scan(const FileStart& start) {
  const X3pArchive archive(start.path);
  std::string text = archive.read("main.xml");
  pugi::xml_document document;
  if (const pugi::xml_parse_result parsed = document.load_buffer_inplace(text.data(), text.size());
      !parsed)
    throw archive.damaged(fmt::format("main.xml is not XML ({})", parsed.description()));
  const pugi::xml_node root = document.document_element();
  const pugi::xml_node description = root.child("Record1").child("Axes");
  const std::array axes{read_axis(archive, description, "CX"),
                        read_axis(archive, description, "CY"),
                        read_axis(archive, description, "CZ")};
  if (!axes[2].is_absolute) throw archive.damaged("its z axis is incremental");

  const pugi::xml_node record = root.child("Record3");
  const pugi::xml_node matrix = record.child("MatrixDimension");
  const auto count = [](const pugi::xml_node& node, const char* name) {
    return static_cast<double>(parse_integer(text_of(node, name)).value_or(0));
  };
  const double columns = matrix.empty() ? count(record, "ListDimension") : count(matrix, "SizeX");
  const double rows = matrix.empty() ? 1.0 : count(matrix, "SizeY");
  if (count(matrix, "SizeZ") > 1.0)
    throw error_at(start.path, 0, "The scan has several layers.", "Export the surface alone.");
  const bool is_list = axes[0].is_absolute && axes[1].is_absolute;
  if (is_list && columns * rows >= 1.0 && rows >= 1.0 &&
      text_of(root.child("Record1"), "FeatureType") != "PRF") {
    require_scan_size(start.path, columns * rows);
  } else {
    require_area(start.path, columns, rows);
  }

  std::vector<X3pAxis> stored;
  std::ranges::copy_if(axes, std::back_inserter(stored), &X3pAxis::is_absolute);
  const auto width = static_cast<std::size_t>(columns);
  const auto points = static_cast<std::size_t>(columns * rows);
  ScanTable table{.columns = 3,
                  .values = read_points(archive, record, stored, points),
                  .units = {"m", "m", "m"},
                  .is_calibrated = true};
  if (stored.size() == 1) {
    table.columns = width;
    table.is_grid = true;
    table.units = {"", "", "m"};
    table.spacing = {std::abs(axes[0].increment), std::abs(axes[1].increment)};
  } else if (!is_list) {
    const std::vector<double> pairs = std::exchange(table.values, {});
    for (std::size_t point = 0; point < points; ++point) {
      const std::size_t row = point / width;
      table.values.insert(
          table.values.end(),
          {axes[0].is_absolute ? pairs[2 * point]
                               : axes[0].increment * static_cast<double>(point % width),
           axes[1].is_absolute ? pairs[2 * point] : axes[1].increment * static_cast<double>(row),
           pairs[2 * point + 1]});
    }
  }
  return table;
}

}  // namespace overtone::io
