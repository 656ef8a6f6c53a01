#pragma once

#include <string_view>

namespace overtone::report {

/// page/page.html with its style and scripts in place. The build generates the definition.
[[nodiscard]] std::string_view page_template();

/// Where in the template the results go.
inline constexpr std::string_view data_marker = "/*DATA*/";

}  // namespace overtone::report
