#include "case/cyclic_keys.hpp"

#include <fmt/format.h>

#include "case/array_keys.hpp"
#include "case/deck/deck_mesh.hpp"
#include "case/matrix_keys.hpp"
#include "case/motion_keys.hpp"

namespace overtone::io {
namespace {

constexpr int most_sectors = 10'000;

void read_coordinate_lists(Section& table, Index size, Cyclic& cyclic) {
  for (const auto& [key, rows] : {std::pair("low", &cyclic.next), {"high", &cyclic.own}}) {
    Triplets ones;
    std::set<double> seen;
    for (const double number : read_list(table, key)) {
      check_index(table, key, number, size, "coordinate");
      if (!seen.insert(number).second)
        table.reject(key, fmt::format("names coordinate {} twice.", number), "List each once.");
      ones.emplace_back(ones.size(), static_cast<Index>(number) - 1, 1.0);
    }
    *rows = assemble(std::ssize(ones), size, ones);
  }
  if (cyclic.own.rows() != cyclic.next.rows()) {
    table.reject(
        "high",
        fmt::format("has {} coordinates, and low has {}.", cyclic.own.rows(), cyclic.next.rows()),
        "List both faces in the same order.");
  }
}

/// A set or a surface of the deck, or a list of nodes.
std::vector<long> read_face(Section& table, const toml::node& face,
                            const Coordinates& coordinates) {
  std::vector<long> nodes;
  if (const auto name = face.value_exact<std::string>(); name && coordinates.deck) {
    const DeckMesh& deck = *coordinates.deck;
    for (const auto& [node, weight] : deck.weights_of(deck.find(table, "faces", *name, false))) {
      // An export may have lost it to a constraint.
      std::ignore = deck.to_coordinates(
          table, "faces", mean_motion(deck.mesh, {{node, 1.0}}, Eigen::Vector3d::Ones()));
      nodes.push_back(deck.mesh.numbers[node]);
    }
    return nodes;
  }
  if (!face.is_array() || !face.as_array()->is_homogeneous(toml::node_type::integer))
    table.reject(
        "faces", "holds what is no face.",
        "Give the names of two sets with model.deck, or two lists of nodes with model.nodes.");
  for (const toml::node& node : *face.as_array()) {
    if (!coordinates.positions.contains(nodes.emplace_back(node.as_integer()->get())) ||
        coordinates.labels.empty())
      table.reject(
          "faces",
          fmt::format("names node {}, whose position or coordinates are not known.", nodes.back()),
          "Give model.nodes and model.labels.");
  }
  return nodes;
}

struct FaceMatch {
  std::vector<std::pair<long, long>> pairs;  ///< The node of the low face, and that of the high.
  std::vector<std::pair<long, double>>
      misses;  ///< A node of the low face, and how far the nearest is.
};

FaceMatch match_faces(const std::array<std::vector<long>, 2>& faces, const Eigen::Isometry3d& turn,
                      const Axis& axis, const Coordinates& coordinates) {
  Eigen::Matrix3Xd high(3, faces[1].size());
  for (Index i = 0; const long node : faces[1]) high.col(i++) = coordinates.positions.at(node);
  // Some programs write positions with five digits.
  const double tolerance = 1e-4 * (high.colwise() - axis.origin).colwise().norm().maxCoeff();
  FaceMatch match;
  for (const long node : faces[0]) {
    Index nearest = 0;
    const double distance = std::sqrt((high.colwise() - turn * coordinates.positions.at(node))
                                          .colwise()
                                          .squaredNorm()
                                          .minCoeff(&nearest));
    if (distance <= tolerance) {
      match.pairs.emplace_back(node, faces[1][nearest]);
    } else {
      match.misses.emplace_back(node, distance);
    }
  }
  return match;
}

void read_matched_faces(Section& table, const Coordinates& coordinates, Model& model) {
  Cyclic& cyclic = *model.cyclic;
  const toml::array* given = table.node("faces").as_array();
  if (given == nullptr || given->size() != 2)
    table.reject("faces", "must be two faces.", R"(Give ["LOW", "HIGH"].)");
  const std::array faces = {read_face(table, (*given)[0], coordinates),
                            read_face(table, (*given)[1], coordinates)};
  // The next sector is the one beyond the high face, whichever way round the axis that is.
  Axis& axis = *cyclic.axis;
  FaceMatch match = match_faces(faces, axis.turn(cyclic.pitch()), axis, coordinates);
  if (FaceMatch other = match_faces(faces, axis.turn(-cyclic.pitch()), axis, coordinates);
      other.pairs.size() > match.pairs.size()) {
    match = std::move(other);
    axis.direction *= -1.0;
  }
  const char* remedy = "Mesh both faces alike, and check sectors, axis and origin.";
  if (!match.misses.empty()) {
    table.reject(
        "faces",
        fmt::format("do not match: node {} of the first, turned by {:.6g} degrees, is {:.3g} {} "
                    "from the nearest node of the second. {} of its {} nodes have no partner.",
                    match.misses[0].first % Deck::instance_stride, 360.0 / cyclic.sectors,
                    match.misses[0].second, model.units.length, match.misses.size(),
                    faces[0].size()),
        remedy);
  }
  std::map<long, int> partners;
  for (const auto& [low, high] : match.pairs) ++partners[high];
  for (const long node : faces[1]) {
    if (partners[node] != 1)
      table.reject("faces",
                   fmt::format("do not match: node {} of the second has {} partners in the first.",
                               node % Deck::instance_stride, partners[node]),
                   remedy);
  }

  const Eigen::Matrix3d rotation = axis.turn(cyclic.pitch()).linear();
  Triplets own, next;
  int row = 0;
  for (const auto& [low, high] : match.pairs) {
    // A scalar, then translations and rotations.
    for (int direction = 0; direction <= 6; ++direction) {
      const std::size_t before = own.size() + next.size();
      if (const auto column = coordinates.find({high, direction}))
        own.emplace_back(row, *column, 1.0);
      for (int other = 0; other <= 6; ++other) {
        const auto column = coordinates.find({low, other});
        if (!column || (other + 2) / 3 != (direction + 2) / 3) continue;
        const double share = direction == 0 ? 1.0 : rotation((direction - 1) % 3, (other - 1) % 3);
        if (std::abs(share) > 1e-14) next.emplace_back(row, *column, share);
      }
      if (own.size() + next.size() > before) ++row;
    }
  }
  cyclic.own = assemble(row, model.size(), own);
  cyclic.next = assemble(row, model.size(), next);
  model.notes.push_back(fmt::format("one of {} sectors, with {} nodes on each face", cyclic.sectors,
                                    match.pairs.size()));
}

}  // namespace

Axis read_axis(Section& section) {
  Axis axis;
  if (section.node("axis").is_string()) {
    const int word = section.choice("axis", {"x", "y", "z", "-x", "-y", "-z"});
    axis.direction = (word < 3 ? 1.0 : -1.0) * Eigen::Vector3d::Unit(word % 3);
  } else {
    axis.direction = read_triple(section, "axis").normalized();
    if (axis.direction.isZero(0.0)) section.reject("axis", "has no length.", "Give [x, y, z].");
  }
  if (section.has("origin")) axis.origin = read_triple(section, "origin");
  return axis;
}

void read_cyclic(Section& section, Coordinates& coordinates, Model& model) {
  const Deck* deck = coordinates.deck ? &coordinates.deck->deck : nullptr;
  if (deck != nullptr && deck->cyclic &&
      !(section.has("cyclic") && section.table("cyclic").has("faces"))) {
    deck->reject(*deck->cyclic,
                 "This deck is one sector of a wheel, and the case does not join its faces.",
                 R"(Add [model.cyclic] with sectors, axis and faces = ["LOW", "HIGH"].)");
  }
  if (!section.has("cyclic")) return;
  Section& table = section.table("cyclic");
  table.expect({"sectors", "low", "high", "faces", "axis", "origin"});
  for (const char* key : {"lap_joint", "rigid_modes"}) {
    if (section.has(key))
      section.reject(key, "cannot be used in a sector of a wheel.", "Remove it.");
  }
  if (!model.is_symmetric())
    section.reject("stiffness", "is unsymmetric, and that of a sector must not be.",
                   "Give the whole wheel.");
  const SparseMatrix none(0, model.size());
  Cyclic& cyclic = model.cyclic.emplace(
      Cyclic{table.integer("sectors", 2, most_sectors), std::nullopt, none, none});
  const bool has_faces = table.which({{"low", "high"}, {"faces"}}) == 1;
  if (has_faces || table.has("axis") || deck != nullptr) cyclic.axis = read_axis(table);
  if (has_faces) {
    read_matched_faces(table, coordinates, model);
  } else if (table.has("low") || table.has("high")) {
    if (deck != nullptr) {
      table.reject("low", "equates coordinates as they are, but those of a deck must be turned.",
                   "Name the sets of both sides as faces.");
    }
    read_coordinate_lists(table, model.size(), cyclic);
  }
  coordinates.to_next_sector =
      cyclic.axis ? cyclic.axis->turn(cyclic.pitch()) : Eigen::Isometry3d::Identity();
}

bool reaches_next_sector(Section& section, std::string_view key, const Coordinates& coordinates) {
  if (!section.has(key) || (key == "next_sector" && !section.flag(key))) return false;
  if (!coordinates.to_next_sector)
    section.reject(key, "belongs to a sector of a wheel.", "Give model.cyclic, or remove it.");
  return true;
}

void join_next_sector(Model& model, builder::Boundary& boundary) {
  const Index size = model.size();
  Cyclic& cyclic = *model.cyclic;
  const auto of_both = [&](const SparseMatrix& rows) {
    return enlarged(rows, rows.rows(), 2 * size);
  };
  const SparseMatrix to_elements = of_both(model.to_elements),
                     from_elements = of_both(model.from_elements.transpose()),
                     kept = of_both(boundary.rows);
  const SparseMatrix copied =
      pick_used_columns(stacked(stacked(to_elements, from_elements), kept).rightCols(size));
  const Index whole = size + copied.rows();
  const auto with_copies = [&](const SparseMatrix& rows) {
    return side_by_side(rows.leftCols(size),
                        SparseMatrix(rows.rightCols(size)) * SparseMatrix(copied.transpose()));
  };
  model.to_elements = with_copies(to_elements);
  model.from_elements = with_copies(from_elements).transpose();
  model.for_each_matrix([&](SparseMatrix& matrix) { matrix = enlarged(matrix, whole, whole); });
  model.for_each_vector(
      [&](Vector& vector) { vector.conservativeResizeLike(Vector::Zero(whole)); });
  cyclic.own = stacked(enlarged(cyclic.own, cyclic.own.rows(), whole),
                       SparseMatrix(identity_matrix(whole).rightCols(copied.rows())).transpose());
  cyclic.next = enlarged(stacked(cyclic.next, copied), cyclic.own.rows(), whole);
  if (cyclic.own.nonZeros() == 0)
    model.warnings.emplace_back(
        "Nothing joins a sector to the next, so every wave is alike. Give model.cyclic its two "
        "faces, or a contact that reaches the next sector.");

  const SparseMatrix faces = pick_used_columns(stacked(cyclic.own, cyclic.next));
  builder::Boundary all{faces, identity_matrix(faces.rows())};
  all.append({with_copies(kept), boundary.spread});
  boundary = std::move(all);
}

}  // namespace overtone::io
