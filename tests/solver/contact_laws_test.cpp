// The contact laws in whole cases.
#include <gmock/gmock.h>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Two masses along x, of which the first is pressed on the ground by 2 N along the third
/// coordinate.
constexpr const char* pressed = R"(
  model = { mass = [[1, 0, 0], [0, 1, 0], [0, 0, 1e-3]], stiffness = [[2, -1, 0], [-1, 2, 0], [0, 0, 0]], damping.mass = 0.02 }
  points.a.dof = 1
  load = { harmonic = "a", static = [0, 0, 2] }
  [analysis]
  sweep = { type = "hbm", levels = [0.6], omega = [0.5, 0.7], harmonics = 3, samples = 64 }
  cause = { type = "excitation", along = "sweep", superharmonic = 3, mode = 2 }
  [forces.joint]
)";
const std::string flat = std::string(pressed) + R"(
  law = "dry_friction"
  tangential_stiffness = 1
  normal_stiffness = 50
  friction = 0.1
  dimensions = 2
  q = [[1, 0, 0], [0, 0, 1]]
)";

TEST(DryFriction, UnderASteadyNormalForceIsAJenkinsElement) {
  const Results jenkins = run_text(std::string(pressed) + R"(
    law = "jenkins"
    stiffness = 1
    slip_force = 0.2
    q = [1, 0, 0]
    [forces.ground]
    law = "unilateral"
    stiffness = 50
    q = [0, 0, 1])");
  const std::vector<std::string> circle = {"forces.joint.dimensions=3", "forces.joint.limit=circle",
                                           "forces.joint.q=[[0.6, 0, 0], [0.8, 0, 0], [0, 0, 1]]"};
  for (const Results& contact : {run_text(flat), run_text(flat, circle)}) {
    for (const char* column : {"a_h1", "a_h3"}) {
      EXPECT_NEAR(contact.analysis("sweep").column(column).back() /
                      jenkins.analysis("sweep").column(column).back(),
                  1.0, 1e-6);
    }
    EXPECT_NEAR(finished(contact).column("excitation").back() /
                    finished(jenkins).column("excitation").back(),
                1.0, 1e-6);
  }
}

TEST(DryFriction, CountsTheSecondOfTwoDisplacementsAsTheNormal) {
  const AnalysisResult cause = finished(run_text(
      flat, {"forces.joint.q=[[1, 0, 0], [0.3, 0, 1]]",
             "model.stiffness=[[2, -1, 0], [-1, 2, 0], [0, 0, 1]]", "load.static=[0, 0, 0.05]"}));
  EXPECT_GT(largest(cause.column("excitation_normal")), 0.0);
  EXPECT_EQ(largest(cause.column("excitation_y")), 0.0);
}

TEST(DryFriction, IsRefusedWhereItsKeysDoNotFit) {
  const auto with = [](const std::string& setting) {
    return [=] {
      const Scratch scratch;
      std::ignore = check({scratch.write("case.toml", flat), {setting}});
    };
  };
  EXPECT_THAT(with("forces.joint.dimensions=3"), ThrowsMessage<InputError>(HasSubstr("takes 3")));
  EXPECT_THAT(with("forces.joint.dimensions=1"), ThrowsMessage<InputError>(HasSubstr("2 to 3")));
  EXPECT_THAT(with("forces.joint.limit=round"),
              ThrowsMessage<InputError>(HasSubstr("square, circle")));
  EXPECT_THAT(with("forces.joint.interface.gap=0"),
              ThrowsMessage<InputError>(HasSubstr("must be 3 on an interface")));
}

}  // namespace
}  // namespace overtone::test
