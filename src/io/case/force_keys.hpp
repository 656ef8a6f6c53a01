#pragma once

#include "io/case/section.hpp"
#include "model/model.hpp"

namespace overtone::io {

/// Reads [forces.NAME], and adds its elements to a model that has its matrices.
void read_force_group(Section& section, const std::string& name, Model& model);

}  // namespace overtone::io
