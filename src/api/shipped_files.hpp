#pragma once

#include <string_view>
#include <vector>

namespace overtone {

struct ShippedFile {
  std::string_view path;  ///< Such as "hbrb/model.toml".
  std::string_view content;
};

/// The files of cases/, in the order of their paths. The build generates its source.
[[nodiscard]] std::vector<ShippedFile> shipped_files();

}  // namespace overtone
