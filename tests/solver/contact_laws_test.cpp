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

/// A bolted beam on a coarse mesh, up to the keys of its interface's law.
constexpr const char* meshed = R"(
  analysis.mode = { type = "epmc", mode = 1, q = [1e-8, 1e-4], harmonics = 1, samples = 16, estimate_errors = false }
  load = { harmonic = "tip", preload = 3000 }
  points.tip = { position = [0.33, 0, 0.00635], direction = "z" }
  [model]
  reduce = { modes = 6, remove_rigid = true }
  [model.lap_joint]
  length = 0.72
  lap = 0.12
  width = 0.0254
  thickness = 0.0127
  material = { elastic_modulus = 173.4e9, poisson_ratio = 0.3, density = 7850 }
  bolts = { positions = [-0.03, 0.03], hole_radius = 4.25e-3, shank_radius = 3.97e-3, head_height = 5.16e-3 }
  washers = { radius = 8.73e-3, thickness = 1.5875e-3 }
  mesh = { across = 2, rings = 3, layers = 1, size = 0.1, lap_size = 0.015 }
  [forces.joint]
  friction = 0.3
)";
const std::string meshed_rough = std::string(meshed) + R"(
  law = "rough_contact"
  elastic_modulus = 173.4e9
  poisson_ratio = 0.3
  yield_stress = inf
  radius = 1.2e-3
  asperities = { density = 1.5e6, gaps = [0, 1e-6], weights = [1, 1] }
  radii = 24
)";

// Bending slides the lap along its length, and hardly across it.
TEST(MeshedInterface, TheCircleDampsBendingAboutAsTheSquareDoes) {
  const std::string text =
      std::string(meshed) +
      "law = 'dry_friction'\ntangential_stiffness = 1e12\nnormal_stiffness = 1e12";
  const AnalysisResult square = finished(run_text(text));
  const AnalysisResult circle = finished(run_text(text, {"forces.joint.limit=circle"}));
  EXPECT_NEAR(circle.column("omega")[0] / square.column("omega")[0], 1.0, 1e-6);
  EXPECT_GT(square.column("zeta").back(), 1e-4);
  EXPECT_NEAR(circle.column("zeta").back() / square.column("zeta").back(), 1.0, 0.05);
}

TEST(MeshedInterface, TheMindlinIwanFitDampsWhereWholeAsperitiesStick) {
  const std::string small = "analysis.mode.q=[1e-8, 3e-6]";
  const AnalysisResult whole = finished(run_text(meshed_rough, {small}));
  const AnalysisResult rings =
      finished(run_text(meshed_rough, {small, "forces.joint.tangential=mif"}));
  EXPECT_NEAR(rings.column("omega")[0] / whole.column("omega")[0], 1.0, 0.01);
  EXPECT_GT(rings.column("zeta").back(), 1.5 * whole.column("zeta").back());
}

TEST(MeshedInterface, StabilityIsRefusedForTheMindlinIwanFit) {
  const Scratch scratch;
  const Case input{scratch.write("case.toml", meshed_rough),
                   {"forces.joint.tangential=mif",
                    "analysis.sweep={type='hbm', levels=[1], frequency_hz=[70, 90], harmonics=1, "
                    "stability=true}"}};
  EXPECT_THAT([&] { std::ignore = check(input); },
              ThrowsMessage<InputError>(HasSubstr("analysis.sweep.stability")));
}

}  // namespace
}  // namespace overtone::test
