// Formats that only their vendors describe. python/overtone/convert.py hands them to the packages
// that read them.
#include <fmt/format.h>

#include <array>

#include "formats/parts/lines.hpp"
#include "formats/readers.hpp"

namespace overtone::io {
namespace {

using std::string_view_literals::operator""sv;

struct VendorFormat {
  std::string_view name;
  std::string_view suffixes;  ///< Each is followed by a blank.
  std::string_view signature;
  std::string_view extra = "scans";  ///< Of the Python package.
};

constexpr std::array vendor_formats{
    VendorFormat{"a TDMS file of National Instruments", ".tdms ", "TDSm", "tdms"},
    VendorFormat{"an Ansys FULL file", ".full ", "", "ansys"},
    VendorFormat{"an Alicona AL3D scan", ".al3d ", "AliconaImaging"},
    VendorFormat{"a BCR-STM scan", ".bcr ", "fileformat = bcr"},
    VendorFormat{"a BCR-STM scan", ".bcrf ", "f\0i\0l\0e\0f\0o\0r\0m\0a\0t\0"sv},
    VendorFormat{"a Bruker Dektak OPDx scan", ".opdx ", "VCA DATA"},
    VendorFormat{"a Bruker Nanoscope scan", ".spm ", "\\*File list"},
    VendorFormat{"a Digital Surf scan", ".sur .mnt ", "DIGITAL SURF"},
    VendorFormat{"a Digital Metrology OS3D scan", ".os3d "},
    VendorFormat{"an FRT scan", ".frt ", "FRTM_GLIDER"},
    VendorFormat{"a Gwyddion file", ".gwy ", "GWYP"},
    VendorFormat{"an Igor binary wave", ".ibw "},
    VendorFormat{"a JPK scan", ".jpk "},
    VendorFormat{"a Keyence scan", ".vk3 .vk4 .vk6 .vk7 .zon "},
    VendorFormat{"a KLA Zeta scan", ".zmg "},
    VendorFormat{"a Molecular Imaging scan", ".mi ", "fileType      Image"},
    VendorFormat{"a Nanofocus scan", ".nms "},
    VendorFormat{"a Nanosurf scan", ".nid .ezd ", "[DataSet]"},
    VendorFormat{"an Olympus scan", ".lext .oir .poir "},
    VendorFormat{"a Sensofar scan", ".plu .plux .apx "},
    VendorFormat{"a TrueMap scan", ".tmd ", "Binary TrueMap"},
    VendorFormat{"a WSxM scan", ".stp .top ", "WSxM file"},
    VendorFormat{"a Wyko OPD scan", ".opd ", "\1\0Directory"sv},
    VendorFormat{"a Zygo DATX scan", ".datx "},
    VendorFormat{"a Zygo MetroPro scan", "", "\x88\x1B\x03"},
};

/// As one word of a POSIX shell, which no program takes for an option.
std::string shell_word(const std::filesystem::path& path) {
  std::string word = path.string().starts_with('-') ? "'./" : "'";
  for (const char letter : path.string()) word += letter == '\'' ? "'\\''" : std::string{letter};
  return word + '\'';
}

}  // namespace

void refuse_vendor_format(const FileStart& start) {
  const std::string suffix = suffix_of(start.path);
  for (const auto& [name, suffixes, signature, extra] : vendor_formats) {
    // A table of text may have any suffix.
    const bool by_suffix = start.text.empty() && suffix.size() > 1 &&
                           suffixes.find(suffix + ' ') != std::string_view::npos;
    if (!by_suffix && (signature.empty() || !start.bytes.starts_with(signature))) continue;
    throw InputError(
        start.path.string(), fmt::format("The file is {}, which must be converted first.", name),
        fmt::format("Run: python -m overtone.convert {}\n  That needs the Python package with its "
                    "extra: pip install '.[{}]' in overtone's folder.",
                    shell_word(start.path), extra));
  }
}

}  // namespace overtone::io
