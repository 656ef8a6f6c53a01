#include "formats/lists/label_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/parts/entries.hpp"
#include "formats/parts/lines.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

std::optional<Label> parse_dof(std::string_view line) {
  line = trimmed(line);
  if (line.size() < 3 || line[line.size() - 2] != '.') return std::nullopt;
  const long node = parse_integer(line.substr(0, line.size() - 2)).value_or(0);
  if (node < 1 || node > max_node || line.back() < '0' || line.back() > '6') return std::nullopt;
  return Label{node, line.back() - '0'};
}

int ansys_direction(const Lines& lines, std::string_view field) {
  constexpr std::array motions{"UX", "UY", "UZ", "ROTX", "ROTY", "ROTZ"};
  constexpr std::array scalars{"PRES", "TEMP", "VOLT", "MAG", "WARP"};
  const std::string name = upper_case(field);
  const auto found = std::ranges::find(motions, name);
  if (found != motions.end()) return static_cast<int>(found - motions.begin()) + 1;
  if (std::ranges::count(scalars, name) > 0) return 0;
  throw lines.error(fmt::format("The degree of freedom {} is not known.", in_quotes(field)),
                    "Use UX, UY, UZ, ROTX, ROTY or ROTZ. If the file is cut off, export it again.");
}

/// Calls `parse` with each line below the titles, and with the number of its equation.
template <class Parse>
std::vector<Label> read_labels(Lines& lines, const Parse& parse) {
  std::vector<Label> labels;
  LabelNumbers seen;
  while (const auto line = lines.next()) {
    if (labels.empty() && !starts_like_number(trimmed(*line))) continue;
    const Label label = parse(*line, std::ssize(labels) + 1);
    if (const std::size_t first = seen.number(label); first != labels.size()) {
      throw lines.error(fmt::format("Direction {} of node {} is already equation {}.",
                                    label.direction, label.node, first + 1));
    }
    labels.push_back(label);
  }
  if (labels.empty()) throw lines.error("The file lists no equations.");
  return labels;
}

}  // namespace

bool starts_like_dof_list(std::string_view text) {
  text = trimmed(text);
  return parse_dof(take_line(text)).has_value();
}

std::vector<Label> read_dof_list(const std::filesystem::path& path) {
  Lines lines(path);
  return read_labels(lines, [&](std::string_view line, long) {
    if (const auto label = parse_dof(line)) return *label;
    throw lines.error(
        fmt::format("{} is not a node and a direction, such as 12.3.", in_quotes(trimmed(line))));
  });
}

bool has_mapping_heading(std::string_view text) {
  return has_line_starting(text, "matrix eqn") || has_line_starting(text, "matrix\teqn");
}

std::vector<Label> read_mapping(const std::filesystem::path& path) {
  Lines lines(path);
  Fields fields;
  return read_labels(lines, [&](std::string_view line, long equation) {
    split(line, Comma::separates, fields);
    if (fields.size() != 3 || parse_integer(fields[0]) != equation) {
      throw lines.error(
          fmt::format("This line must give equation {}, its node and its direction.", equation));
    }
    return Label{lines.integer(fields[1], "node", -max_node, max_node),
                 ansys_direction(lines, fields[2])};
  });
}

}  // namespace overtone::io
