// One sector of a lumped ring against the whole ring, and against closed forms.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/cases.hpp"
#include "support/ring.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;

const std::string ring_sweep = R"(
  analysis.sweep = { type = "hbm", levels = 0.06, omega = [0.7, 1.5], stops = [0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4], harmonics = 3, samples = 840, estimate_errors = false }
)";

struct RingCase {
  int sectors, order;
};
using Rings = testing::TestWithParam<RingCase>;

TEST_P(Rings, RespondAsTheirOneSector) {
  const Ring ring{GetParam().sectors, GetParam().order};
  const AnalysisResult sector = finished(run_text(ring.sector() + ring_sweep)),
                       whole = finished(run_text(ring.whole() + ring_sweep));
  EXPECT_GT(largest(sector.column("blade_h3")), 1e-4 * largest(sector.column("blade_h1")));
  for (const std::string name : {"blade_h0", "blade_h1", "blade_h2", "blade_h3", "blade_h1_phase",
                                 "rim_h1", "rim_h1_phase"}) {
    for (const double stop : {0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4}) {
      EXPECT_THAT(where(sector, name, "omega", stop),
                  testing::Pointwise(testing::DoubleNear(1e-6 * largest(whole.column(name))),
                                     where(whole, name, "omega", stop)))
          << name << " at " << stop;
    }
  }
}

// Odd and even counts; order 0, half the count, and above the count; and backward waves. The
// samples are a multiple of each count, so that all sectors of the ring see the same instants.
INSTANTIATE_TEST_SUITE_P(Orders, Rings,
                         testing::Values(RingCase{5, 1}, RingCase{6, 2}, RingCase{4, 0},
                                         RingCase{6, 3}, RingCase{5, 7}, RingCase{7, -2},
                                         RingCase{4, 3}, RingCase{2, 1}),
                         [](const auto& own) {
                           return fmt::format("{}_{}{}", own.param.sectors,
                                              own.param.order < 0 ? "back" : "",
                                              std::abs(own.param.order));
                         });

const std::string chain_sector = R"(
  model = { mass = [[1, 0], [0, 0]], stiffness = [[3, -2], [-2, 2]], damping.mass = 0.02, cyclic = { sectors = 9, low = [1], high = [2] } }
  points.x.dof = 1
  load = { harmonic = "x", engine_order = 2 }
)";

double stretch(int diameter) { return 2.0 * std::sin(std::numbers::pi * diameter / 9.0); }

TEST(Sectors, HaveTheModesOfAClosedChain) {
  const AnalysisResult modes = finished(run_text(chain_sector + "analysis.modes.type = 'modes'"));
  ASSERT_EQ(modes.rows(), 5U);
  for (int diameter = 0; diameter < 5; ++diameter) {
    EXPECT_EQ(modes.column("nodal_diameter")[diameter], diameter);
    EXPECT_NEAR(modes.column("omega")[diameter],
                std::sqrt(1.0 + 2.0 * std::pow(stretch(diameter), 2)), 1e-12);
    EXPECT_NEAR(modes.column("x")[diameter], 1.0, 1e-12);
  }
}

const std::string hardening_chain =
    chain_sector +
    "forces.link = { law = 'cubic', q = [1, 0], q_next = [-1, 0], stiffness = 0.1 }\n";

TEST(Sectors, HaveTheBackboneOfTheirNodalDiameter) {
  for (const int diameter : {0, 1, -3, 4}) {
    const AnalysisResult mode = finished(
        run_text(hardening_chain +
                 fmt::format("analysis.mode = {{ type = 'epmc', mode = 1, nodal_diameter = {}, q = "
                             "[0.01, 1], harmonics = 1, estimate_errors = false }}",
                             diameter)));
    const double square = std::pow(stretch(diameter), 2);
    EXPECT_NEAR(mode.column("omega").back(),
                std::sqrt(1.0 + 2.0 * square + 0.075 * square * square), 1e-8);
  }
}

TEST(Sectors, HavePeaksAndReducedModelsThatMeetTheSweep) {
  const Results results = run_text(hardening_chain + R"(
    [analysis]
    sweep = { type = "hbm", levels = 0.02, omega = [1.9, 2.3] }
    top = { type = "peak", superharmonic = 1, mode = 1, nodal_diameter = 2, point = "x", levels = 0.02 }
    mode = { type = "epmc", mode = 1, q = [1e-3, 1] }
    reduced = { type = "epmc_rom", backbone = "mode", levels = 0.02, omega = [1.9, 2.3] }
    third = { type = "hbm", levels = 1, omega = [0.8, 1] }
    third_top = { type = "peak", superharmonic = 3, mode = 1, point = "x", levels = 1 })");
  const auto top = [&](const char* name, const char* column) {
    return largest(results.analysis(name).column(column));
  };
  EXPECT_NEAR(top("top", "x_h1") / top("sweep", "x_h1"), 1.0, 5e-3);
  EXPECT_NEAR(top("reduced", "x_h1") / top("top", "x_h1"), 1.0, 5e-3);
  EXPECT_NEAR(top("third_top", "x_h3") / top("third", "x_h3"), 1.0, 1e-2);
  // Harmonic 3 of engine order 2 has 9 - 6 nodal diameters.
  EXPECT_NEAR(3.0 * top("third_top", "omega"), std::sqrt(1.0 + 2.0 * std::pow(stretch(3), 2)),
              0.02);
}

TEST(Sectors, SayWhatTheyCannotDo) {
  const std::string text =
      hardening_chain + "analysis.own = { type = 'hbm', levels = 1, omega = [1, 2] }";
  for (const auto& [change, message] :
       {std::pair("analysis.own.stability = true", "a disturbance may be any wave"),
        {"analysis.own.branches = 'all'", "break the wheel's symmetry"},
        {"analysis.own = { type = 'transient', level = 1, omega = 1, periods = 2 }",
         "cannot work on one sector"},
        {"analysis.own = { type = 'peak', superharmonic = 1, mode = 1, point = 'x', levels = 1, "
         "nodal_diameter = 1 }",
         "a wave of 2 nodal diameters"},
        {"load = { harmonic = 'x' }", "engine_order"},
        {"model.cyclic.high = [1, 2]", "has 2 coordinates, and low has 1"}}) {
    try {
      run_text(text, {change});
      ADD_FAILURE() << change;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr(message));
    }
  }
}

}  // namespace
}  // namespace overtone::test
