#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace overtone::benchmark {

/// One table of the suite. It is printed as Markdown, and kept as JSON.
struct Figures {
  std::string title;
  std::vector<std::string> headers;
  std::vector<std::vector<nlohmann::ordered_json>> rows;
  std::vector<std::string> notes;
  bool has_failed = false;  ///< A note says how.

  void print() const;
  [[nodiscard]] nlohmann::ordered_json to_json() const;
};

}  // namespace overtone::benchmark
