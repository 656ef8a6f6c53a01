#include "figures.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace overtone::benchmark {
namespace {

std::string show(const nlohmann::ordered_json& cell) {
  if (cell.is_string()) return cell;
  if (cell.is_null()) return "";
  const double number = cell;
  return std::abs(number) >= 100.0 ? fmt::format("{:.0f}", number) : fmt::format("{:.3g}", number);
}

}  // namespace

void Figures::print() const {
  fmt::print("\n## {}\n\n| {} |\n|---|", title, fmt::join(headers, " | "));
  for (std::size_t column = 1; column < headers.size(); ++column) fmt::print("--:|");
  for (const auto& row : rows) {
    fmt::print("\n|");
    for (const nlohmann::ordered_json& cell : row) fmt::print(" {} |", show(cell));
  }
  fmt::print("\n");
  for (const std::string& note : notes) fmt::print("\n{}\n", note);
  std::fflush(stdout);
}

nlohmann::ordered_json Figures::to_json() const {
  return {{"title", title}, {"headers", headers}, {"rows", rows}, {"notes", notes}};
}

}  // namespace overtone::benchmark
