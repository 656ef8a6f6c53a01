#include "results/surface_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <nlohmann/json.hpp>

#include "results/result_files.hpp"

namespace overtone::io {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

std::string gap_table(const SurfaceMap& gap) {
  std::string text = "x,y,gap\n";
  for (std::size_t index = 0; index < gap.values.size(); ++index) {
    if (std::isnan(gap.values[index])) continue;
    fmt::format_to(std::back_inserter(text), "{:.10g},{:.10g},{:.10g}\n",
                   gap.x[index % gap.x.size()], gap.y[index / gap.x.size()], gap.values[index]);
  }
  return text;
}

std::string asperity_table(const ContactStatistics& contact) {
  std::string text = "fraction,gap,probability\n";
  for (std::size_t row = 0; row < contact.fractions.size(); ++row) {
    fmt::format_to(std::back_inserter(text), "{:.10g},{:.10g},{:.10g}\n", contact.fractions[row],
                   contact.fractions[row] * contact.max_gap, contact.probability[row]);
  }
  return text;
}

/// A string of JSON is one of TOML too.
std::string toml_key(const std::string& name) {
  const bool is_bare = !name.empty() && std::ranges::all_of(name, [](unsigned char letter) {
    return letter < 0x80 && (std::isalnum(letter) != 0 || letter == '_' || letter == '-');
  });
  return is_bare ? name : Json(name).dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::string contact_keys(const Surface& surface, const std::string& force) {
  const std::string table = "forces." + toml_key(force);
  std::string text = fmt::format(
      "# Written by overtone surface. Extend this file, or copy its keys and mend the paths.\n"
      "units = \"{}\"\n",
      surface.units);
  if (surface.contact) {
    text += fmt::format(R"(
[{0}]
law = "rough_contact"
scheme = "continuous"
radius = {1:.6e}

[{0}.asperities]
density = {2:.6e}
max_gap = {3:.6e}
fractions = "asperities.csv:fraction"
probability = "asperities.csv:probability"
)",
                        table, surface.contact->radius, surface.contact->density,
                        surface.contact->max_gap);
  }
  if (surface.gap) {
    text += fmt::format(R"(
[{0}.interface]
gap = {{ table = "gap.csv", sampling = "elements" }}
gap_datum = "touching"
)",
                        table);
  }
  return text;
}

Json summarise(const Scan& scan) {
  Json summary = {{"file", scan.name},
                  {"kind", scan.is_face ? "face" : "patch"},
                  {"points", scan.points},
                  {"size", scan.size},
                  {"used_points", scan.used_points},
                  {"trim", scan.trim},
                  {"cutoff", scan.cutoff},
                  {"roughness", scan.roughness},
                  {"noise", scan.noise}};
  if (scan.searched_area > 0.0) {
    summary.update({{"searched_area", scan.searched_area},
                    {"prominence", scan.prominence},
                    {"asperities", scan.asperities.size()},
                    {"unfitted_hills", scan.unfitted_hills}});
  }
  return summary;
}

Json summarise(const Surface& surface, const std::string& version) {
  Json summary = {{"format_version", format_version},
                  {"version", version},
                  {"units", surface.units},
                  {"length_unit", surface.length_unit}};
  if (const auto& contact = surface.contact) {
    summary.update({{"asperities", contact->asperities},
                    {"large_radius", contact->large_radius},
                    {"small_radius", contact->small_radius},
                    {"radius", contact->radius},
                    {"density", contact->density},
                    {"max_gap", contact->max_gap}});
  }
  if (surface.gap) summary["max_mesoscale_gap"] = surface.gap->largest();
  for (const Scan& scan : surface.scans) summary["scans"].push_back(summarise(scan));
  summary["warnings"] = surface.warnings;
  return summary;
}

}  // namespace

void write_surface_files(const Surface& surface, const std::string& force,
                         const std::string& version) {
  const std::filesystem::path& folder = surface.folder;
  if (surface.gap) write_text(folder / "gap.csv", gap_table(*surface.gap));
  if (surface.contact) write_text(folder / "asperities.csv", asperity_table(*surface.contact));
  write_text(folder / contact_file_name, contact_keys(surface, force));
  const Json summary = summarise(surface, version);
  write_text(folder / "summary.json",
             summary.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace overtone::io
