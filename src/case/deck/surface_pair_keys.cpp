#include <fmt/format.h>

#include "base/stage.hpp"
#include "builder/deck/contact_surfaces.hpp"
#include "case/cyclic_keys.hpp"
#include "case/deck/deck_keys.hpp"
#include "case/motion_keys.hpp"

namespace overtone::io {

namespace {

/// Over the nodes of this sector and then of the next, in which the second surface lies. If it
/// meets the first on the other side, it is the first that lies there.
builder::ContactSurfaces join_sectors(const SolidMesh& mesh,
                                      const std::array<std::vector<builder::Face>, 2>& faces,
                                      const Eigen::Isometry3d& turn,
                                      const std::optional<Eigen::Vector3d>& tangent) {
  const auto nodes = static_cast<int>(mesh.positions.cols());
  SolidMesh both{.positions = Eigen::Matrix3Xd(3, 2 * nodes)};
  both.positions << mesh.positions, turn * mesh.positions;
  const auto in_next = [&](std::vector<builder::Face> side) {
    for (builder::Face& face : side) face = face.moved(turn, nodes);
    return side;
  };
  builder::ContactSurfaces contact =
      builder::join_surfaces(both, faces[0], in_next(faces[1]), tangent);
  if (contact.areas.size() == 0)
    contact = builder::join_surfaces(
        both, in_next(faces[0]), faces[1],
        tangent ? std::optional(Eigen::Vector3d(turn.linear() * *tangent)) : tangent);
  contact.drawing_nodes = SparseMatrix(contact.drawing_nodes.leftCols(nodes)) +
                          SparseMatrix(contact.drawing_nodes.rightCols(nodes));
  contact.drawing.nodes = contact.drawing_nodes * Matrix(mesh.positions.transpose());
  // The next sector's coordinates are in its own frame.
  Triplets frames;
  add_block(frames, identity_matrix(3L * nodes), 0, 0);
  const SparseMatrix rotation = Matrix(turn.linear()).sparseView(1.0, 1e-14);
  for (Index node = nodes; node < 2L * nodes; ++node)
    add_block(frames, rotation, 3 * node, 3 * node);
  for (SparseMatrix* rows : {&contact.relative, &contact.boundary})
    *rows = *rows * assemble(6L * nodes, 6L * nodes, frames);
  return contact;
}

}  // namespace

Placement read_surfaces(Section& section, const Coordinates& coordinates) {
  section.expect({"surfaces", "refine", "tangent", "gap", "gap_datum", "next_sector"});
  if (!coordinates.deck)
    section.reject("surfaces", "needs model.deck, which has them.", "Give the deck.");
  DeckMesh& source = *coordinates.deck;
  const toml::array* names = section.node("surfaces").as_array();
  if (names == nullptr || names->size() != 2 || !names->is_homogeneous<std::string>())
    section.reject("surfaces", "must be two names.",
                   R"(Give ["FIRST", "SECOND"], with the finer mesh first.)");
  std::array<std::vector<builder::Face>, 2> faces;
  for (std::size_t i = 0; i < 2; ++i) {
    const std::string name = (*names)[i].value_or("");
    faces[i] = source.faces_of(source.find(section, "surfaces", name, true));
    if (faces[i].empty())
      section.reject("surfaces",
                     fmt::format("names {}, whose nodes cover no face of a solid.", name),
                     "Name a surface of element faces.");
    for (const builder::Face& face : faces[i]) source.contact_cells.insert(face.cell);
  }
  for (int left = section.has("refine") ? section.integer("refine", 0, 3) : 0; left > 0; --left) {
    for (const builder::Face& face : std::exchange(faces[0], {}))
      std::ranges::move(face.quarters(), std::back_inserter(faces[0]));
  }
  std::optional<Eigen::Vector3d> tangent;
  if (section.has("tangent")) {
    tangent = section.node("tangent").is_string()
                  ? Eigen::Vector3d::Unit(section.choice("tangent", {"x", "y", "z"}))
                  : read_triple(section, "tangent");
  }
  StageListener::tell("joining the surfaces");
  const bool reaches_next = reaches_next_sector(section, "next_sector", coordinates);
  builder::ContactSurfaces contact =
      reaches_next ? join_sectors(source.mesh, faces, *coordinates.to_next_sector, tangent)
                   : builder::join_surfaces(source.mesh, faces[0], faces[1], tangent);
  if (contact.areas.size() == 0) {
    section.reject("surfaces", "do not face each other anywhere, within the size of an element.",
                   "Check their names, and which side of each element they have.");
  }
  source.has_unmatched_interface = source.has_unmatched_interface || !contact.meshes_match;

  const auto to_coordinates = [&, size = source.mesh.positions.size()](const SparseMatrix& rows) {
    const SparseMatrix own = source.to_coordinates(section, "surfaces", rows.leftCols(size));
    return reaches_next
               ? side_by_side(own, source.to_coordinates(section, "surfaces", rows.rightCols(size)))
               : own;
  };
  Placement placement{to_coordinates(contact.relative)};
  placement.from_elements =
      placement.to_elements.transpose() *
      Vector(contact.areas.transpose().replicate(3, 1).reshaped()).asDiagonal();
  placement.gaps = contact.gaps;
  placement.boundary = {to_coordinates(contact.boundary), identity_matrix(contact.boundary.rows())};
  placement.mesh = std::move(contact.drawing);
  placement.has_arbitrary_tangents = !contact.is_flat && !tangent;
  placement.areas = contact.areas;
  placement.mesh_nodes = contact.drawing_nodes;
  // On a curved surface, meshes that do not match leave gaps and overlaps that the parts do not
  // have.
  placement.has_doubtful_gaps =
      !section.has("gap") && !section.has("gap_datum") && contact.gaps.minCoeff() < 0.0;
  if (section.has("gap")) placement.gaps.setConstant(section.number("gap", Bound::finite));
  return placement;
}

void check_contact_pairs(const DeckMesh& source, Model& model) {
  for (const Deck::SurfacePair& pair : source.deck.contact_pairs) {
    const auto is_used = [&](const std::string& name) {
      return std::ranges::any_of(
          source.faces_of(source.deck.surfaces.at(name)),
          [&](const builder::Face& face) { return source.contact_cells.contains(face.cell); });
    };
    if (!source.contact_cells.empty() && is_used(pair.first) && is_used(pair.second)) continue;
    model.warnings.push_back(
        fmt::format("The contact pair of {0} and {1} at {2} is no interface of this case, so they "
                    "pass through each other. "
                    R"(Give a law with interface = {{ surfaces = ["{0}", "{1}"] }}.)",
                    pair.first, pair.second, source.deck.where(pair.place)));
  }
}

}  // namespace overtone::io
