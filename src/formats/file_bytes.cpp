#include "formats/file_bytes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

#include "overtone/error.hpp"

namespace overtone::io {
namespace {

InputError unreadable(const std::filesystem::path& path, const std::error_code& cause) {
  return {path.string(), fmt::format("The file cannot be read: {}.", cause.message()),
          "Check the path, and that you may read the file and its folder."};
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t most) {
  using std::filesystem::file_type;
  std::error_code error;
  const file_type type = std::filesystem::status(path, error).type();
  if (type == file_type::not_found) {
    throw InputError(path.string(), "The file does not exist.",
                     "Check the folder and the spelling, including upper and lower case.");
  }
  if (error) throw unreadable(path, error);
  if (type == file_type::directory) {
    throw InputError(path.string(), "This is a folder, not a file.", "Name a file inside it.");
  }
  if (type != file_type::regular) {
    throw InputError(path.string(), "This is a pipe or a device, not a file.",
                     "Save the data to a file and name that.");
  }
  const std::size_t size = std::filesystem::file_size(path, error);
  if (error) throw unreadable(path, error);

  std::string bytes(std::min(size, most), '\0');
  errno = 0;
  std::ifstream file(path, std::ios::binary);
  if (!file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    throw unreadable(path, {errno != 0 ? errno : EIO, std::generic_category()});
  }
  return bytes;
}

}  // namespace overtone::io
