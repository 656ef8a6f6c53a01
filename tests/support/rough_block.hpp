#pragma once

namespace overtone::test {

/// A block of 1 kg on a spring, pressed on a rough patch of 1 cm^2.
inline constexpr const char* rough_block = R"(
  model = { mass = [[1, 0], [0, 1e-3]], stiffness = [[1e9, 0], [0, 0]], damping.stiffness = 2e-8 }
  points.x.dof = 1
  load = { harmonic = "x", static = [0, 2000] }
  [forces.joint]
  law = "rough_contact"
  q = [[1, 0], [0, 0], [0, 1]]
  t = [[1e-4, 0, 0], [0, 0, 1e-4]]
  elastic_modulus = 200e9
  poisson_ratio = 0.3
  yield_stress = 300e6
  tangent_modulus = 600e6
  radius = 1e-3
  friction = 0.3
  asperities = { density = 1.5e6, max_gap = 25e-6, mean = 0.5, deviation = 0.11 }
  [analysis]
  modes.type = "modes"
  mode = { type = "epmc", mode = 1, q = [2e-9, 2e-7], stops = [2e-8] }
)";

}  // namespace overtone::test
