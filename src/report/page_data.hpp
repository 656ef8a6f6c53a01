#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace overtone::report {

/// page/page.html with its style and scripts in place. The build generates the definition.
[[nodiscard]] std::string_view page_template();

/// The library that draws in 3D, as the build found it. It is empty if there was none.
[[nodiscard]] std::string_view three_js();

/// Where in the template the results go, and the library, which comes before them.
inline constexpr std::string_view data_marker = "/*DATA*/";
inline constexpr std::string_view library_marker = "/*LIBRARY*/";

/// The page with `data` in it.
[[nodiscard]] inline std::string page_with(const nlohmann::json& data,
                                           std::string_view library = "") {
  // All that can end or derail a script element starts with "<". In JSON that occurs only within
  // strings, where its escape means the same.
  std::string text;
  for (const char letter : data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {
    text += letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1);
  }
  std::string page(page_template());
  page.replace(page.find(data_marker), data_marker.size(), text);
  return page.replace(page.find(library_marker), library_marker.size(), library);
}

}  // namespace overtone::report
