#include <fmt/format.h>

#include "cli/commands.hpp"
#include "overtone/surface.hpp"

namespace overtone::cli {

ExitStatus surface_command(const Case& input, const std::optional<std::filesystem::path>& folder) {
  const Surface surface = process_surface(input, folder);
  const auto line = [&](std::string_view name, double value, std::string_view unit) {
    fmt::print("  {:<31} {:.4g} {}\n", name, value, unit);
  };
  const std::string& length = surface.length_unit;
  fmt::print("{}\n", surface.title);
  if (surface.gap) line("largest mesoscale gap", surface.gap->largest(), length);
  if (const auto& contact = surface.contact) {
    fmt::print("  {:<31} {}\n", "asperities", contact->asperities);
    line("large relative radius R'", contact->large_radius, length);
    line("small relative radius R''", contact->small_radius, length);
    line("equivalent radius", contact->radius, length);
    line("density", contact->density, "per " + length + "^2");
    line("largest gap between asperities", contact->max_gap, length);
  }
  std::fflush(stdout);
  for (const std::string& warning : surface.warnings) fmt::print(stderr, "warning: {}\n", warning);
  fmt::print("Report: {}\n", (surface.folder / "report.html").string());
  return finished;
}

}  // namespace overtone::cli
