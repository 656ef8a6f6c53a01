#include "io/arrays/data_file.hpp"

#include <array>

#include "io/arrays/csv/csv_file.hpp"
#include "io/arrays/file_bytes.hpp"
#include "io/arrays/file_start.hpp"
#include "io/arrays/foreign_formats.hpp"
#include "io/arrays/matlab/matlab_file.hpp"
#include "io/arrays/text/decoding.hpp"
#include "overtone/error.hpp"

namespace overtone::io {
namespace {

struct Format {
  bool (*recognises)(const FileStart&);
  std::unique_ptr<DataFile> (*open)(const std::filesystem::path&);
};

/// The first match opens the file. CSV has no signature, so it stays last.
constexpr std::array formats{
    Format{is_matlab_file, open_matlab_file},
    Format{is_csv_file, open_csv_file},
};

FileStart read_start(const std::filesystem::path& path) {
  constexpr std::size_t length = 8192;
  FileStart start{.path = path, .bytes = read_bytes(path, length)};
  start.text = decode_text(start.bytes);
  if (start.bytes.empty() || start.text.empty()) {
    throw InputError(path.string(), "The file is empty.", "Export or copy it again.");
  }
  if (find_binary_byte(start.text) != std::string::npos) start.text.clear();
  return start;
}

}  // namespace

std::unique_ptr<DataFile> open_data_file(const std::filesystem::path& path) {
  const FileStart start = read_start(path);
  for (const Format& format : formats) {
    if (format.recognises(start)) return format.open(path);
  }
  throw InputError(path.string(),
                   "The file is " +
                       std::string(foreign_format(start).value_or("binary, in an unknown format")) +
                       ", which overtone does not read.",
                   "Save the data as a MATLAB file (save -v7) or as a CSV table.");
}

}  // namespace overtone::io
