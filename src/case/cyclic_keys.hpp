#pragma once

#include "builder/boundary.hpp"
#include "case/coordinates.hpp"
#include "case/section.hpp"

// A model that is one sector of a wheel. While its forces are read, its rows of Q and of the
// boundary have the next sector's coordinates after its own.
namespace overtone::io {

/// Reads the `cyclic` of [model], if it has that.
void read_cyclic(Section& section, Coordinates& coordinates, Model& model);

/// Reads `axis` and `origin`.
[[nodiscard]] Axis read_axis(Section& section);

/// Reads a flag or an array that reaches into the next sector, and refuses it in any other model.
[[nodiscard]] bool reaches_next_sector(Section& section, std::string_view key,
                                       const Coordinates& coordinates);

/// Gives the model a coordinate for each of the next sector's that its elements use, and puts the
/// faces on the boundary.
void join_next_sector(Model& model, builder::Boundary& boundary);

}  // namespace overtone::io
