#pragma once

#include <fmt/format.h>

#include <string>

namespace overtone::test {

/// Two bodies of three coordinates each, pressed together along z across a rough contact. The first
/// is free along z but for the contact, and is shaken along x and a little along z. A metre is
/// `length` and a kilogram is `mass` in the case's units; forces are in newtons.
inline std::string block_case(double length = 1.0, double mass = 1.0) {
  const double spring = 1.0 / length;
  const double stress = spring / length;
  return fmt::format(R"(
    [model]
    mass = [[{0},0,0,0,0,0], [0,{0},0,0,0,0], [0,0,{0},0,0,0], [0,0,0,{0},0,0], [0,0,0,0,{0},0], [0,0,0,0,0,{0}]]
    stiffness = [[{1},0,0,0,0,0], [0,{1},0,0,0,0], [0,0,0,0,0,0], [0,0,0,{2},0,0], [0,0,0,0,{2},0], [0,0,0,0,0,{2}]]
    damping = {{ ratios = [0.01, 0.01], modes = [1, 4] }}
    [points]
    x = {{ dof = 1 }}
    z = {{ dof = 3 }}
    [load]
    harmonic = [1, 0, 0.2, 0, 0, 0]
    static = [0, 0, 1, 0, 0, -1]
    preload = 400
    [forces.joint]
    law = "rough_contact"
    elastic_modulus = {3}
    poisson_ratio = 0.3
    yield_stress = {4}
    tangent_modulus = {5}
    radius = {6}
    friction = 0.2
    asperities = {{ density = {7}, max_gap = {8}, count = 21, mean = 0.5, deviation = 0.15 }}
    interface = {{ pairs = [[1, 2]], normal = [0, 0, 1], areas = {9}, gap = {8} }}
    [analysis.modes]
    type = "modes"
    [analysis.sweep]
    type = "hbm"
    harmonics = 3
    samples = 64
    levels = [5, 30]
    frequency_hz = [800, 2400]
    stops = {{ from = 800, to = 2400, count = 17 }}
  )",
                     mass, 4e7 * spring, 9e8 * spring, 200e9 * stress, 330e6 * stress,
                     620e6 * stress, 1e-3 * length, 1.5e6 / (length * length), 20e-6 * length,
                     1e-4 * length * length);
}

}  // namespace overtone::test
