#include "case/top_keys.hpp"

#include <fmt/format.h>

namespace overtone::io {

void check_top(Section& top) {
  if (top.has("format_version") &&
      top.number("format_version", Bound::positive) > case_format_version) {
    top.reject("format_version",
               fmt::format("is later than {}, which this program reads.", case_format_version),
               "Use a later release of overtone.");
  }
  top.expect({"format_version", "title", "units", "extends", "model", "points", "bolts", "load",
              "forces", "analysis", "measured", "fit", "sweep", "variant", "surface"});
  if (top.has("extends"))
    top.reject("extends", "cannot be overridden.", "Set it in the case file.");
}

std::string read_title(Section& top) {
  return top.has("title") ? top.text("title") : top.document().path().string();
}

Units read_units(Section& top) {
  if (!top.has("units")) return known_units.front();
  Parameters::Words names;
  for (const Units& units : known_units) names.push_back(units.name);
  return known_units.at(top.choice("units", names));
}

}  // namespace overtone::io
