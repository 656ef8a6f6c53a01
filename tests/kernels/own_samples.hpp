#pragma once

#include "kernels/own_laws.hpp"
#include "support/laws.hpp"

namespace overtone::test {

/// The built-in samples, and two laws of a user's own. Between them those call every function of
/// Real, and make each force depend on everything.
inline std::vector<LawSample> with_own_laws() {
  const auto add = [](const OwnLaw& shape, const StepFunction& step) {
    OwnLaw& law = kernels::own_laws()[shape.name] = shape;
    law.read = [=](LawKeys&) { return step; };
  };
  add({.name = "springy"}, [](const Step& at) {
    const Real& u = at.displacement[0];
    at.force[0] = pow(abs(u), 1.5) + sin(u) * tanh(at.velocity[0]) + sqrt(1 + u * u);
    at.force[0] /= 2 + cos(u);
  });
  add({.name = "tangled", .displacements = 2, .states = 2}, [](const Step& at) {
    at.state[0] *= exp(-at.increment[1] * at.increment[1]);
    at.state[0] += at.increment[0];
    at.state[1] -= atan(at.state[0]) * at.increment[1];
    at.force[0] = at.state[0] * log(2 + at.displacement[1] * at.displacement[1]);
    at.force[1] = at.state[1] + at.displacement[1] + 0.1 * at.velocity[0];
  });
  std::vector<LawSample> samples(std::begin(law_samples), std::end(law_samples));
  samples.push_back({"springy", "law = 'springy'", 1.0});
  samples.push_back({"tangled", "law = 'tangled'", 1.0});
  return samples;
}

}  // namespace overtone::test
