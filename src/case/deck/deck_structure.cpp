// From a deck to coordinates, matrices and constraints.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/stage.hpp"
#include "builder/deck/assembly.hpp"
#include "builder/deck/constraints.hpp"
#include "case/array_keys.hpp"
#include "case/deck/deck_keys.hpp"
#include "case/model_keys.hpp"

namespace overtone::io {
namespace {

using builder::Constraint;
using builder::Freedom;

Deck open_deck(Section& section) {
  std::ignore = section.text("deck");
  const toml::node& node = section.node("deck");
  const Reference reference = parse_reference(section, "deck", node);
  name_in_full(section, "deck", reference);
  StageListener::tell("reading the deck");
  Deck deck = read_deck(reference.file);
  for (const std::filesystem::path& file : deck.files) section.document().note_input(file);
  section.document().note_content(node, deck.hash);
  return deck;
}

/// A tie may move nodes, so this comes before the matrices.
std::vector<Constraint> gather_constraints(DeckMesh& source, Model& model) {
  const Deck& deck = source.deck;
  std::vector<Constraint> all;
  for (const Deck::SurfacePair& tie : deck.ties) {
    const builder::NodeWeights nodes = source.weights_of(deck.surfaces.at(tie.first));
    const std::vector<Constraint> ties =
        builder::tie_nodes(source.mesh, nodes, source.faces_of(deck.surfaces.at(tie.second)),
                           tie.tolerance, tie.adjusts);
    if (ties.empty()) {
      deck.reject(
          tie.place,
          fmt::format("No node of {} lies near enough to {} to be tied.", tie.first, tie.second),
          "Check the surfaces, or raise POSITION TOLERANCE.");
    }
    model.notes.push_back(fmt::format("{} of the {} nodes of {} are tied to {}", ties.size() / 3,
                                      nodes.size(), tie.first, tie.second));
    all.insert(all.end(), ties.begin(), ties.end());
  }
  std::set<long> turning;
  for (const Deck::Coupling& coupling : deck.couplings) {
    builder::ReferenceNode reference{source.index_of(coupling.node),
                                     coupling.rotation_node
                                         ? Freedom(source.index_of(*coupling.rotation_node), 0)
                                         : Freedom(source.index_of(coupling.node), 3),
                                     {}};
    for (const int direction : coupling.directions) reference.directions.insert(direction - 1);
    turning.insert(coupling.node);
    std::ranges::move((coupling.is_rigid ? builder::couple_rigidly : builder::couple_on_average)(
                          source.mesh, source.weights_of(coupling.surface), reference),
                      std::back_inserter(all));
  }
  for (const Deck::Equation& equation : deck.equations) {
    Constraint& one = all.emplace_back();
    for (const auto& [node, direction, value] : equation.terms) {
      if (direction < 1 || direction > (turning.contains(node) ? 6 : 3)) {
        deck.reject(
            equation.place,
            fmt::format("Node {} has no direction {}.", node % Deck::instance_stride, direction),
            "Only the reference node of a coupling has rotations.");
      }
      one[{source.index_of(node), direction - 1}] += value;
    }
  }
  return all;
}

void find_translations(DeckMesh& source, const Coordinates& coordinates) {
  Triplets ones;
  for (Index entry = 0; entry < source.mesh.positions.size(); ++entry) {
    const Label label{source.mesh.numbers[entry / 3], static_cast<int>(entry % 3) + 1};
    if (const std::optional<Index> coordinate = coordinates.find(label)) {
      ones.emplace_back(entry, *coordinate, 1.0);
    } else if (!source.deck.supports.contains({label.node, label.direction})) {
      source.lost.insert(entry);
    }
  }
  source.translations = assemble(source.mesh.positions.size(), coordinates.count, ones);
}

/// Each direction of a node that something uses is a coordinate, unless it has a support.
Coordinates build_structure(DeckMesh& source, Model& model) {
  source.require_solids();
  const Deck& deck = source.deck;
  const std::vector<Constraint> constraints = gather_constraints(source, model);
  std::set<Freedom> used;
  const auto use = [&](int node) { used.insert({{node, 0}, {node, 1}, {node, 2}}); };
  for (const SolidMesh::Cell& cell : source.mesh.cells) std::ranges::for_each(cell.nodes, use);
  for (const auto& [node, mass] : deck.point_masses) use(source.index_of(node));
  for (const Constraint& constraint : constraints) {
    for (const auto& [freedom, factor] : constraint) used.insert(freedom);
  }
  Coordinates coordinates;
  const auto label_of = [&](Freedom freedom) {
    return Label{source.mesh.numbers[freedom.first], freedom.second + 1};
  };
  for (const Freedom& freedom : used) {
    const Label label = label_of(freedom);
    if (!deck.supports.contains({label.node, label.direction}))
      coordinates.labels[label] = coordinates.count++;
  }
  if (coordinates.count == 0)
    deck.reject(deck.end, "The supports leave nothing free to move.", "Check each *BOUNDARY.");
  find_translations(source, coordinates);

  Triplets terms;
  for (Index row = 0; const Constraint& constraint : constraints) {
    for (const auto& [freedom, factor] : constraint) {
      const std::optional<Index> column = coordinates.find(label_of(freedom));
      if (column && factor != 0.0) terms.emplace_back(row, *column, factor);
    }
    ++row;
  }
  coordinates.constraints = assemble(std::ssize(constraints), coordinates.count, terms);

  auto [mass, stiffness] = builder::assemble_solids(source.mesh);
  for (const auto& [node, value] : deck.point_masses) {
    for (Index axis = 0, first = 3L * source.index_of(node); axis < 3; ++axis)
      mass.coeffRef(first + axis, first + axis) += value;
  }
  const SparseMatrix picked = source.translations.transpose();
  model.notes.push_back(fmt::format("the mass is {:.6g}", mass.sum() / 3.0));
  model.mass = picked * (mass * source.translations);
  model.stiffness = picked * (stiffness * source.translations);
  return coordinates;
}

void describe_deck(const DeckMesh& source, Model& model) {
  const Deck& deck = source.deck;
  std::map<std::string, int> types;
  for (const auto& [number, element] : deck.elements) ++types[element.type];
  std::string text =
      fmt::format("{} has {} nodes", deck.files[0].filename().string(), deck.nodes.size());
  for (const auto& [type, count] : types) text += fmt::format(", {} {}", count, type);
  model.notes.push_back(std::move(text));
  model.notes.push_back(fmt::format(
      "supported directions: {}, equations: {}, couplings: {}, point masses: {}, contact pairs: {}",
      deck.supports.size(), deck.equations.size(), deck.couplings.size(), deck.point_masses.size(),
      deck.contact_pairs.size()));
  if (!deck.ignored.empty())
    model.notes.push_back(fmt::format("ignored: {}", fmt::join(deck.ignored, ", ")));
  std::ranges::copy(deck.warnings, std::back_inserter(model.warnings));
}

}  // namespace

Coordinates read_deck_structure(Section& section, Model& model) {
  const auto source = std::make_shared<DeckMesh>(open_deck(section));
  describe_deck(*source, model);
  const bool has_matrices = section.has("mass") || section.has("stiffness");
  for (const char* key : {"symmetric", "labels", "nodes"}) {
    if (section.has(key) && !has_matrices)
      section.reject(key, "belongs with mass and stiffness.", "Remove it.");
  }
  Coordinates coordinates =
      has_matrices ? read_structure(section, model) : build_structure(*source, model);
  if (has_matrices) {
    if (coordinates.labels.empty()) {
      section.reject("deck", "needs to know which node each row of the matrices is.",
                     "Give model.labels: a .dof or mapping file, or { per_node = 3 }.");
    }
    if (!source->mesh.cells.empty() &&
        source->mesh.numbers[source->mesh.cells.back().nodes[0]] > Deck::instance_stride) {
      section.reject(
          "deck", "has several instances, whose nodes the matrices number in another way.",
          "Write the deck without parts and assemblies, and export the matrices from that.");
    }
    find_translations(*source, coordinates);
    if (source->translations.nonZeros() == 0)
      section.reject("deck", "has none of the nodes that the matrices have.",
                     "Export them from this deck.");
  }
  for (Index node = 0; const long number : source->mesh.numbers)
    coordinates.positions[number] = source->mesh.positions.col(node++);
  coordinates.deck = source;
  return coordinates;
}

std::shared_ptr<const MeshLink> link_to_mesh(DeckMesh& source,
                                             std::function<Matrix(const Matrix&)> expand) {
  const auto motion =
      [expand = std::move(expand), translations = source.translations,
       lost = std::vector(source.lost.begin(), source.lost.end())](const Matrix& coordinates) {
        Matrix found = translations * expand(coordinates).topRows(translations.cols());
        found(lost, Eigen::indexing::all).setConstant(NAN);
        return found;
      };
  return std::make_shared<MeshLink>(MeshLink{std::move(source.mesh), source.deck.hash, motion,
                                             std::move(source.interface_nodes)});
}

}  // namespace overtone::io
