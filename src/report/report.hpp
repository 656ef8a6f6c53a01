#pragma once

#include <string>

#include "overtone/results.hpp"

namespace overtone::report {

/// The text of report.html: one page that needs no other file and no network.
[[nodiscard]] std::string render(const Results& results);

}  // namespace overtone::report
