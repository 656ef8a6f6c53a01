#pragma once

#include <string>

// Models of one coordinate x, without an analysis.
namespace overtone::test {

/// Its natural frequency is 2 rad/s, and its damping ratio 0.05.
inline const std::string linear_oscillator = R"(
  model = { mass = 2, stiffness = 8, damping = 0.4 }
  points.x = 1
)";

inline const std::string duffing_oscillator = R"(
  model = { mass = 1, stiffness = 1, damping = 0.05 }
  points.x = 1
  load.harmonic = "x"
  forces.spring = { law = "cubic", q = 1, stiffness = 0.5 }
)";

}  // namespace overtone::test
