#pragma once

#include "kernels/elements.hpp"

namespace overtone::kernels {

/// The key `scheme` of a law. A case that gives a count of its own is sampled by default.
inline Scheme read_scheme(Parameters& law, bool has_count) {
  if (law.has("scheme")) return static_cast<Scheme>(law.choice("scheme", scheme_names));
  return has_count ? Scheme::sampled : Scheme::continuous;
}

}  // namespace overtone::kernels
