#include "io/arrays/foreign_formats.hpp"

#include <array>
#include <string>

#include "io/arrays/text/characters.hpp"

namespace overtone::io {
namespace {

struct Signature {
  std::string_view mark;
  std::string_view format;
};

constexpr std::array leading_bytes{
    Signature{"PK\x03\x04", "a zip archive (such as .xlsx or .npz)"},
    Signature{"PK\x05\x06", "a zip archive (such as .xlsx or .npz)"},
    Signature{"\x1F\x8B", "a gzip archive"},
    Signature{"\xD0\xCF\x11\xE0", "an Office document (such as .xls)"},
    Signature{"\x89HDF", "an HDF5 file without a MATLAB header"},
    Signature{"\x93NUMPY", "a NumPy array"},
    Signature{"Octave-1-", "in Octave's own binary format"},
    Signature{"%PDF-", "a PDF document"},
};

/// In lower case.
constexpr std::array line_starts{
    Signature{"%%matrixmarket", "a Matrix Market file"},
    Signature{"%matrixmarket", "a Matrix Market file"},
    Signature{"*user element", "an Abaqus substructure"},
    Signature{"*matrix", "an Abaqus matrix file"},
    Signature{"dmig ", "a Nastran DMIG file"},
    Signature{"dmig*", "a Nastran DMIG file"},
    Signature{"dmig,", "a Nastran DMIG file"},
    Signature{"# created by octave", "in Octave's own text format"},
    Signature{"rsa   ", "a Harwell-Boeing file"},
    Signature{"rua   ", "a Harwell-Boeing file"},
    Signature{"rra   ", "a Harwell-Boeing file"},
    Signature{"version https://git-lfs", "a Git LFS pointer to the data"},
    Signature{"<!doctype html", "a web page"},
    Signature{"<?xml", "an XML document"},
};

/// These hold bare lists of rows, columns and values: only the name tells them from a table.
constexpr std::array suffixes{
    Signature{".mtx", "a list of matrix entries (.mtx)"},
    Signature{".sti", "a list of CalculiX matrix entries (.sti)"},
    Signature{".mas", "a list of CalculiX matrix entries (.mas)"},
    Signature{".dof", "a list of CalculiX equations (.dof)"},
    Signature{".op4", "a Nastran OP4 file"},
};

}  // namespace

std::optional<std::string_view> foreign_format(const FileStart& start) {
  for (const auto& [mark, format] : leading_bytes) {
    if (start.bytes.starts_with(mark)) return format;
  }
  const std::string text = '\n' + lower_case(trimmed(start.text));
  for (const auto& [mark, format] : line_starts) {
    if (text.find('\n' + std::string(mark)) != std::string::npos) return format;
  }
  const std::string suffix = lower_case(start.path.extension().string());
  for (const auto& [mark, format] : suffixes) {
    if (suffix == mark) return format;
  }
  return std::nullopt;
}

}  // namespace overtone::io
