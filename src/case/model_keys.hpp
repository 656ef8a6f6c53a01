#pragma once

#include "builder/boundary.hpp"
#include "case/coordinates.hpp"
#include "case/section.hpp"
#include "model/model.hpp"

namespace overtone::io {

/// Reads `units`, [model], [points], [bolts], [load] and [forces] from the top of a case.
[[nodiscard]] Model read_model(Section& top);

// The steps of read_model, which have sources of their own.

/// Reads the `mass` and `stiffness` of [model], with their `labels` and `nodes`.
[[nodiscard]] Coordinates read_structure(Section& section, Model& model);

/// Reads the `damping` of [model] into a model that has its mass.
void read_damping(Section& section, const Coordinates& coordinates, Model& model);

/// Builds what [model.lap_joint] describes, and gives `model` its mass and stiffness.
[[nodiscard]] Coordinates read_lap_joint(Section& section, Model& model);

/// `expand` leads from the coordinates of `model` to those of the joint's solid.
[[nodiscard]] std::shared_ptr<const MeshLink> link_to_lap(
    const builder::LapJoint& joint, const Model& model,
    std::function<Matrix(const Matrix&)> expand);

/// Reads [load] into a model that has its points and bolts. Returns the factor by which the static
/// load is still to be multiplied: the preload, unless that is the bolts'.
[[nodiscard]] double read_loads(Section& section, const Coordinates& coordinates, Model& model);

/// Appends the elements of one [forces.NAME] table to `model`. Returns what a reduction must keep
/// for them.
builder::Boundary read_force_group(Section& section, const std::string& name,
                                   const Coordinates& coordinates, Model& model);

}  // namespace overtone::io
