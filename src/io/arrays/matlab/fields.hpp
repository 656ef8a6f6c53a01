#pragma once

#include <matio.h>

#include <filesystem>
#include <string>

namespace overtone::io::matlab {

/// The variable that `name` starts with: "s" for "s(2).a".
[[nodiscard]] std::string variable_name(const std::string& name);

/// Follows the rest of `name` from that `variable` down to an array that is not a struct. Throws
/// InputError, listing the fields there are, if it leads nowhere.
[[nodiscard]] matvar_t& find_field(const std::filesystem::path& path, const std::string& name,
                                   matvar_t& variable);

}  // namespace overtone::io::matlab
