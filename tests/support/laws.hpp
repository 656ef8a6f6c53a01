#pragma once

#include <string>

#include "io/case/section.hpp"
#include "kernels/elements.hpp"
#include "support/scratch.hpp"

namespace overtone::test {

/// One element of the law that `keys`, in TOML, describe.
inline kernels::ElementGroup element_from(const std::string& keys, double gap = 0.0) {
  const Scratch scratch;
  io::Document document(scratch.write("law.toml", keys), {});
  io::Section section(document, document.root(), "");
  kernels::ElementGroup group = kernels::read_law(section);
  group.gaps = {gap};
  return group;
}

}  // namespace overtone::test
