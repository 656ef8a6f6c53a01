#include "case/model_keys.hpp"

#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "base/memory.hpp"
#include "case/cyclic_keys.hpp"
#include "case/deck/deck_keys.hpp"
#include "case/dependent_rows.hpp"
#include "case/matrix_keys.hpp"
#include "case/model_cache.hpp"
#include "case/top_keys.hpp"

namespace overtone::io {
namespace {

/// A reduction keeps the coordinates of a stiffness's skew part, if they are no more than these.
constexpr Index most_kept_for_skew = 300;

Coordinates read_matrices(Section& section, Model& model) {
  section.expect({"mass", "stiffness", "symmetric", "labels", "nodes", "deck", "lap_joint",
                  "damping", "rigid_modes", "reduce", "cyclic"});
  const bool is_lap = section.which({{"mass", "stiffness", "symmetric", "labels", "nodes", "deck"},
                                     {"lap_joint"}}) == 1;
  Coordinates coordinates = is_lap ? read_lap_joint(section.table("lap_joint"), model)
                            : section.has("deck") ? read_deck_structure(section, model)
                                                  : read_structure(section, model);
  if (section.has("damping")) read_damping(section, coordinates, model);
  if (section.has("rigid_modes")) {
    model.rigid_modes = section.integer("rigid_modes", 0, static_cast<int>(model.size()));
  }
  read_cyclic(section, coordinates, model);
  model.static_load = Vector::Zero(model.size());
  model.to_elements.resize(0, model.size());
  model.from_elements.resize(model.size(), 0);
  return coordinates;
}

void read_points(Section& section, Extent size, Model& model) {
  for (const std::string& name : section.keys()) {
    for (const char* column : {"", "mode", "omega", "frequency_hz", "zeta"}) {
      if (name == column || (model.cyclic && name == "nodal_diameter"))
        section.reject(name, "cannot name a point, as results use that name.", "Rename it.");
    }
    model.points.push_back({name, read_vector(section, name, size)});
  }
}

std::optional<builder::ReductionOptions> read_reduction(Section& section, bool has_joints) {
  builder::ReductionOptions options;
  if (!section.has("reduce") || section.node("reduce").is_boolean()) {
    return section.flag_or("reduce",
                           section.has("lap_joint") || (section.has("deck") && has_joints))
               ? std::optional(options)
               : std::nullopt;
  }
  Section& reduce = section.table("reduce");
  reduce.expect({"modes", "residual_vectors", "remove_rigid"});
  if (reduce.has("modes")) options.modes = reduce.integer("modes", 0, 2000);
  options.residual_vectors = reduce.flag_or("residual_vectors", options.residual_vectors);
  options.remove_rigid = reduce.flag_or("remove_rigid", options.remove_rigid);
  return options;
}

/// The reduced basis is that of the symmetric part. It lacks no static shape if the rest acts only
/// on the boundary, as at a few bearings.
void keep_skew_coordinates(builder::Boundary& boundary, Model& model) {
  Triplets ones;
  for (Index i = 0; i < model.skew_stiffness.cols(); ++i) {
    if (model.skew_stiffness.col(i).norm() > 0.0) ones.emplace_back(ones.size(), i, 1.0);
  }
  const Index count = std::ssize(ones);
  if (count > most_kept_for_skew) {
    model.warnings.push_back(fmt::format(
        "model.stiffness is unsymmetric in {} coordinates, too many for the reduction to keep, so "
        "its shapes are those of the symmetric part. Check the results with more "
        "model.reduce.modes.",
        count));
  } else if (count > 0) {
    boundary.append({assemble(count, model.size(), ones), identity_matrix(count)});
  }
}

/// Keeping only some of the modes that share a frequency, as those of a wheel do, mistunes a model.
void check_last_mode(const builder::ReductionOptions& options, Model& model) {
  const Vector squares = model.stiffness.diagonal().cwiseQuotient(model.mass.diagonal());
  if (!((squares.array() / std::pow(model.first_omitted, 2) - 1.0).abs() < 1e-6).any()) return;
  model.warnings.push_back(fmt::format(
      "model.reduce keeps mode {0} and leaves out mode {1}, which has the same frequency. That "
      "breaks the structure's symmetry. Give modes = {1}, or more if others share it too.",
      options.modes, options.modes + 1));
}

/// For a model with a mesh, it returns the way back to the coordinates that the model had.
std::function<Matrix(const Matrix&)> reduce_if_asked(Section& top, builder::Boundary boundary,
                                                     const DeckMesh* deck, Model& model) {
  const std::optional<builder::ReductionOptions> options =
      read_reduction(top.table("model"), !model.groups.empty());
  if (!options) {
    if (boundary.spread.cols() == boundary.spread.rows()) return std::identity();
    top.table("model").reject("reduce", "is needed to tie an interface to its coarse mesh.",
                              "Set reduce = true in [model].");
  }
  if (options->remove_rigid && deck != nullptr && deck->has_unmatched_interface) {
    top.table("model").table("reduce").reject("remove_rigid",
                                              "needs interfaces whose meshes match.", "Remove it.");
  }
  if (options->remove_rigid && model.cyclic)
    top.table("model").table("reduce").reject(
        "remove_rigid", "cannot be used in a sector of a wheel.", "Remove it.");
  keep_skew_coordinates(boundary, model);
  const bool has_mesh = deck != nullptr || top.table("model").has("lap_joint");
  auto stiffness = std::make_shared<SparseMatrix>(has_mesh ? model.stiffness : SparseMatrix());
  builder::ReducedShapes shapes = reduce_with_cache(model, boundary, *options, has_mesh);
  check_last_mode(*options, model);
  if (options->remove_rigid) model.rigid_modes.reset();
  return builder::expansion(std::move(stiffness), std::move(boundary), std::move(shapes));
}

/// Returns what a reduction must keep.
builder::Boundary read_forces(Section& forces, const Coordinates& coordinates, Model& model) {
  std::vector<std::pair<std::string, builder::Boundary>> parts;
  for (const std::string& name : forces.keys())
    parts.emplace_back(name, read_force_group(forces.table(name), name, coordinates, model));
  // A stored case has its tables sorted, and must lead back to the deck from the same coordinates.
  if (coordinates.deck) std::ranges::sort(parts, {}, &decltype(parts)::value_type::first);
  builder::Boundary boundary{SparseMatrix(0, (model.cyclic ? 2 : 1) * model.size())};
  for (const auto& [name, part] : parts) boundary.append(part);
  return boundary;
}

}  // namespace

Model read_model(Section& top) {
  Model model;
  model.units = read_units(top);
  const Coordinates coordinates = read_matrices(top.table("model"), model);
  if (top.has("points")) read_points(top.table("points"), coordinates_of(coordinates), model);
  builder::Boundary boundary{model.to_elements};
  if (coordinates.deck || top.has("bolts")) boundary = read_bolts(top, coordinates, model);
  const double preload = top.has("load") ? read_loads(top.table("load"), coordinates, model) : 1.0;
  if (model.cyclic) boundary.rows = enlarged(boundary.rows, boundary.rows.rows(), 2 * model.size());
  if (top.has("forces")) boundary.append(read_forces(top.table("forces"), coordinates, model));
  if (model.cyclic) join_next_sector(model, boundary);
  DeckMesh* const deck = coordinates.deck.get();
  if (deck != nullptr) check_contact_pairs(*deck, model);
  try {
    settle_dependent_rows(coordinates, model, boundary);
    auto expand = reduce_if_asked(top, std::move(boundary), deck, model);
    if (deck != nullptr) {
      model.mesh_link = link_to_mesh(*deck, std::move(expand));
    } else if (coordinates.lap_joint) {
      model.mesh_link = link_to_lap(*coordinates.lap_joint, model, std::move(expand));
    }
  } catch (const ModelError& error) {
    top.reject_dotted(error.key, error.what(), error.remedy);
  }
  // The preload is applied after the reduction, so that all preloads share one reduced model.
  model.static_load *= preload;
  require_memory(top.table("model"), "mass", analysis::system_memory(model),
                 "Reduce the model to fewer coordinates, with reduce = true in [model].");
  return model;
}

}  // namespace overtone::io
