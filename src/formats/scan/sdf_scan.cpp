// A surface data file has a header, then its profiles one after another, and then a trailer. Its
// scales are in metres. In the text form a line "*" ends each part, and the lines may have any
// length.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "formats/file_bytes.hpp"
#include "formats/scan/scan_readers.hpp"
#include "formats/text/characters.hpp"

namespace overtone::io {
namespace {

struct SdfHeader {
  double points, profiles;
  double x_scale, y_scale, z_scale;
  double compression;
};

/// An empty grid, with room for the heights.
ScanTable start_sdf_grid(const std::filesystem::path& path, const SdfHeader& header) {
  require_area(path, header.points, header.profiles);
  if (header.compression != 0.0)
    throw error_at(path, 0, "The heights are compressed.", "Export them without compression.");
  if (!std::isnormal(header.z_scale))
    throw error_at(path, 0, fmt::format("The header's Zscale is {}.", header.z_scale));
  ScanTable table{.columns = static_cast<std::size_t>(header.points),
                  .units = {"", "", fmt::format("{} m", std::abs(header.z_scale))},
                  .is_calibrated = true,
                  .spacing = {std::abs(header.x_scale), std::abs(header.y_scale)},
                  .is_grid = true};
  table.values.reserve(static_cast<std::size_t>(header.points * header.profiles));
  return table;
}

InputError miscounted(const std::filesystem::path& path, const SdfHeader& header,
                      std::size_t found) {
  return error_at(path, 0,
                  fmt::format("The header announces {} by {} heights, but {} follow.",
                              header.points, header.profiles, found));
}

ScanTable read_sdf_text(const std::filesystem::path& path) {
  std::map<std::string, double> settings{{"compression", 0.0}};
  std::optional<SdfHeader> header;
  ScanTable table;
  for_each_scan_line(path, [&](const ScanLine& line) {
    const bool ends_part = line.fields[0] == "*";
    if (header) {
      for (std::size_t k = 0; k < line.fields.size() && !ends_part; ++k)
        table.values.push_back(line.height(k) * std::copysign(1.0, header->z_scale));
      require_scan_size(path, static_cast<double>(table.values.size()));
      return !ends_part;
    }
    if (ends_part) {
      const auto get = [&](const char* name) {
        const auto found = settings.find(lower_case(name));
        if (found == settings.end()) throw line.error(fmt::format("The header has no {}.", name));
        return found->second;
      };
      header = {get("NumPoints"), get("NumProfiles"), get("Xscale"),
                get("Yscale"),    get("Zscale"),      get("Compression")};
      table = start_sdf_grid(path, *header);
    } else if (const std::size_t equals = line.text.find('='); equals != std::string_view::npos) {
      const std::string name = lower_case(line.fields[0].substr(0, line.fields[0].find('=')));
      ScanLine value = line;
      const std::string_view last = line.fields.back();
      value.fields = {last.substr(last.find('=') + 1)};
      if (name.starts_with("num") || name.ends_with("scale") || name == "compression")
        settings[name] = value.number_at(0, name);
    }
    return true;
  });
  if (!header) throw error_at(path, 0, "The file is cut off: no line \"*\" ends its header.");
  if (static_cast<double>(table.values.size()) != header->points * header->profiles)
    throw miscounted(path, *header, table.values.size());
  return table;
}

ScanTable read_sdf_bytes(const FileStart& start) {
  using Kind = StoredNumber::Kind;
  // After the version come the maker's name and two dates. Version 2.0 has wider counts.
  constexpr std::size_t counts_offset = 42;
  const StoredNumber count{Kind::natural, start.bytes[5] == '2' ? 4U : 2U};
  constexpr StoredNumber real{Kind::real, 8};
  constexpr StoredNumber code{Kind::natural, 1};
  std::size_t offset = counts_offset;
  const auto take = [&](const StoredNumber& number) {
    if (offset + number.bytes > start.bytes.size())
      throw error_at(start.path, 0, "The file is cut off in its header.");
    offset += number.bytes;
    return number.read(std::string_view(start.bytes).substr(offset - number.bytes));
  };
  SdfHeader header{take(count), take(count), take(real), take(real), take(real)};
  take(real);  // The resolution.
  header.compression = take(code);
  const auto type = static_cast<std::size_t>(take(code));
  take(code);  // The kind of checksum.
  constexpr std::array<StoredNumber, 8> types{{{Kind::natural, 1},
                                               {Kind::natural, 2},
                                               {Kind::natural, 4},
                                               {Kind::real, 4},
                                               {Kind::whole, 1},
                                               {Kind::whole, 2},
                                               {Kind::whole, 4},
                                               {Kind::real, 8}}};
  if (type >= types.size())
    throw error_at(start.path, 0, fmt::format("The data type {} is none of the standard's.", type));
  const StoredNumber height = types.at(type);

  ScanTable table = start_sdf_grid(start.path, header);
  const auto points = static_cast<std::size_t>(header.points * header.profiles);
  const std::string bytes = read_bytes(start.path, offset + points * height.bytes);
  if (bytes.size() < offset + points * height.bytes)
    throw miscounted(start.path, header, (bytes.size() - offset) / height.bytes);
  // A point that was not measured has its type's least value in ISO's files, and its greatest in
  // the BCR's.
  const int bits = 8 * static_cast<int>(height.bytes) - (height.kind == Kind::whole ? 1 : 0);
  const double greatest = height.kind == Kind::real ? 1e38 : std::ldexp(1.0, bits) - 1.0;
  for (std::size_t point = 0; point < points; ++point) {
    const double value = height.read(std::string_view(bytes).substr(offset + point * height.bytes));
    table.values.push_back(value < greatest && value >= -greatest
                               ? value * std::copysign(1.0, header.z_scale)
                               : std::numeric_limits<double>::quiet_NaN());
  }
  return table;
}

bool is_binary_sdf(const FileStart& start) {
  return start.bytes.size() > 8 &&
         (start.bytes.starts_with("bISO-") || start.bytes.starts_with("bBCR-"));
}

}  // namespace

bool is_sdf_scan(const FileStart& start) {
  return is_binary_sdf(start) || opens_with(start, "aiso-") || opens_with(start, "abcr-") ||
         opens_with(start, "anist-");
}

ScanTable read_sdf_scan(const FileStart& start) {
  return is_binary_sdf(start) ? read_sdf_bytes(start) : read_sdf_text(start.path);
}

}  // namespace overtone::io
