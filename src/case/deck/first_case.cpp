#include "case/deck/first_case.hpp"

#include <fmt/format.h>

#include <sstream>

#include "case/deck/deck_mesh.hpp"

namespace overtone::io {
namespace {

std::string toml_text(const std::string& text) {
  std::ostringstream out;
  out << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return out.str();
}

/// A deck states no units, but the density of a solid tells them apart.
const char* guess_units(const SolidMesh& mesh) {
  double density = 0.0;
  for (const SolidMesh::Cell& cell : mesh.cells) density = std::max(density, cell.material.density);
  return density < 1e-6 ? "mm-t-s" : density < 1e-2 ? "in-lbf-s" : "SI";
}

std::string static_loads(const Deck& deck) {
  std::string text;
  for (const auto& [set, nodes, direction, value] : deck.loads) {
    if (std::ranges::count(deck.pre_tensions, *nodes.begin(), &Deck::PreTension::node) > 0 ||
        std::ranges::all_of(nodes, [&, axis = direction](long node) {
          return deck.supports.contains({node, axis});
        }))
      continue;
    text += fmt::format(
        "  {{ {}, direction = {}, scale = {:.9g} }},\n",
        set.empty() ? fmt::format("node = {}", *nodes.begin()) : "set = " + toml_text(set),
        direction, value * static_cast<double>(nodes.size()));
  }
  return text.empty() ? "" : "static = [  # The forces of the deck's first step\n" + text + "]\n";
}

std::string contact_table(const DeckMesh& source, const Deck::SurfacePair& pair, int number) {
  const auto found = source.deck.interactions.find(pair.interaction);
  static const Deck::Interaction none;
  const Deck::Interaction& given = found == source.deck.interactions.end() ? none : found->second;
  const std::vector<builder::Face> faces = source.faces_of(source.deck.surfaces.at(pair.first));
  if (faces.empty())
    source.deck.reject(pair.place, fmt::format("{} covers no face of a solid.", pair.first),
                       "Give a surface of element faces.");
  // A layer of a tenth of an element is stiff enough to stand for hard contact.
  const double normal = given.normal_stiffness.value_or(
      10.0 * source.mesh.cells[faces[0].cell].material.elastic_modulus / faces[0].size);
  const auto remark = [](bool is_given) {
    return is_given ? "" : "  # The deck gives none: set your own.";
  };
  return fmt::format(
      "\n[forces.joint{}]\nlaw = \"dry_friction\"\nnormal_stiffness = "
      "{:.6e}{}\ntangential_stiffness = {:.6e}{}\n"
      "friction = {}{}\nlimit = \"circle\"\ninterface = {{ surfaces = [{}, {}]{} }}\n",
      number == 1 ? "" : std::to_string(number), normal, remark(given.normal_stiffness.has_value()),
      given.tangential_stiffness.value_or(0.5 * normal),
      remark(given.tangential_stiffness.has_value()), given.friction, remark(given.friction > 0.0),
      toml_text(pair.first), toml_text(pair.second), pair.adjusts ? ", gap = 0" : "");
}

}  // namespace

std::string first_case(const std::filesystem::path& deck, const std::filesystem::path& folder) {
  const DeckMesh source(read_deck(deck));
  source.require_solids();
  std::string text = fmt::format(
      "title = {}\nunits = \"{}\"  # Guessed from the density. They only label the results.\n\n"
      "[model]\ndeck = {}\ndamping = {{ modal = 0.002 }}  # Of the material: set your own.\n\n"
      "[points]\n# tip = {{ set = \"TIP\", direction = \"x\" }}\n\n[load]\n# harmonic = \"tip\"\n",
      toml_text(deck.stem().string()), guess_units(source.mesh),
      toml_text(std::filesystem::relative(deck, std::filesystem::absolute(folder)).string()));
  const std::string loads = static_loads(source.deck);
  text += loads;
  const auto has_force = [&](const Deck::PreTension& section) {
    return std::ranges::any_of(source.deck.loads, [&](const Deck::Load& load) {
      return load.nodes.contains(section.node);
    });
  };
  if (!source.deck.pre_tensions.empty() &&
      std::ranges::none_of(source.deck.pre_tensions, has_force))
    text += "preload = 0  # The force in each bolt: set your own.\n";
  if (source.deck.pre_tensions.empty()) {
    text +=
        "# preload = 5000\n\n# [bolts.one]\n# head = \"HEAD\"\n# nut = \"NUT\"\n# diameter = 8\n";
  }
  for (int number = 1; const Deck::SurfacePair& pair : source.deck.contact_pairs)
    text += contact_table(source, pair, number++);
  return text +
         "\n[analysis.modes]\ntype = \"modes\"\ncount = 6\n\n"
         "# [analysis.response]\n# type = \"hbm\"\n# levels = [1]\n# frequency_hz = [90, 110]\n";
}

}  // namespace overtone::io
