// Time integration against closed forms and harmonic balance, and the quasi-static backbone.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/block.hpp"
#include "support/cases.hpp"
#include "support/oscillators.hpp"

namespace overtone::test {
namespace {

TEST(Transient, ALinearRingDownMatchesItsClosedForm) {
  const AnalysisResult decay = finished(run_text(linear_oscillator + R"(
    analysis.decay = { type = "transient", duration = 20, time_step = 1e-3, start = { displacement = 1, velocity = 0.5 } })"));
  EXPECT_EQ(decay.rows(), 20001U);
  const std::complex root(-0.1, 2.0 * std::sqrt(1.0 - 0.05 * 0.05));
  for (std::size_t row = 0; row < decay.rows(); row += 97) {
    const auto x =
        std::complex(1.0, -0.6 / root.imag()) * std::exp(root * decay.column("time")[row]);
    EXPECT_NEAR(decay.column("x")[row], x.real(), 1e-5);
    EXPECT_NEAR(decay.column("x_velocity")[row], (root * x).real(), 2e-5);
    EXPECT_NEAR(decay.column("x_acceleration")[row], (root * root * x).real(), 1e-3);
  }
}

TEST(Transient, IsOfSecondOrderOnASmoothSystem) {
  const auto end = [](int steps) {
    return finished(run_text(duffing_oscillator + R"(
      forces.damper = { law = "cubic_damping", q = 1, damping = 0.1 }
      analysis.time = { type = "transient", level = 0.5, omega = 1.2, periods = 3, start.displacement = 0.7 })",
                             {fmt::format("analysis.time.steps_per_period = {}", steps)}))
        .column("x")
        .back();
  };
  const double coarse = end(128), middle = end(256), fine = end(512);
  EXPECT_NEAR(std::log2((coarse - middle) / (middle - fine)), 2.0, 0.05);
}

TEST(Transient, AgreesWithHarmonicBalanceAtTheThreeDofSuperharmonicPeak) {
  const AnalysisResult peak =
      finished(run_file(shipped_case("three_dof"),
                        {"analysis.top = { type = 'peak', mode = 2, superharmonic = 3, point = "
                         "'x2', levels = [8, 8], harmonics = 15 }"},
                        {"top"}));
  const AnalysisResult time = finished(run_file(
      shipped_case("three_dof"),
      {fmt::format("analysis.time = {{ type = 'transient', level = 8, omega = {}, periods = 300, "
                   "steps_per_period = 512, record_periods = 1 }}",
                   peak.column("omega")[0])},
      {"time"}));
  for (const std::string point : {"x1", "x2", "x3"}) {
    for (const int order : {1, 3}) {
      EXPECT_NEAR(std::abs(last_harmonic(time.column(point), 512, order)) /
                      peak.column(fmt::format("{}_h{}", point, order))[0],
                  1.0, 0.01)
          << point << order;
    }
  }
}

TEST(Transient, KeepsThePeriodicMotionOfARoughContact) {
  const Results results =
      run_text(block_case(),
               {"forces.joint.yield_stress = inf", "analysis.sweep.harmonics = 15",
                "analysis.sweep.samples = 1024", "analysis.sweep.levels = 30",
                "analysis.sweep.frequency_hz = [1200, 1200]", "analysis.sweep.stops = []",
                "analysis.time = { type = 'transient', periods = 40, steps_per_period = 1024 }",
                "analysis.time.keep_forcing = true", "analysis.time.start.analysis = 'sweep'"});
  const AnalysisResult& sweep = results.analysis("sweep");
  EXPECT_NEAR(
      std::abs(last_harmonic(finished(results).column("x"), 1024, 1)) / sweep.column("x_h1").back(),
      1.0, 1e-3);
}

TEST(Transient, ASteppedSineKeepsToTheBranchThatItComesAlong) {
  const std::string stepped = duffing_oscillator + R"(
    analysis.sweep = { type = "hbm", levels = 0.2, omega = [1, 2], stops = [1.4] }
    analysis.time = { type = "transient", level = 0.2, periods = 100, record_periods = 1, ramp = 5 })";
  for (const bool rises : {true, false}) {
    const Results results = run_text(
        stepped, {fmt::format("analysis.time.omega = {{ from = {}, to = 1.4, count = 21 }}",
                              rises ? 1 : 2)});
    const std::vector<double> branches = where(results.analysis("sweep"), "x_h1", "omega", 1.4);
    EXPECT_EQ(finished(results).column("step").back(), 21.0);
    EXPECT_NEAR(std::abs(last_harmonic(finished(results).column("x"), 256, 1)) /
                    (rises ? branches.front() : branches.back()),
                1.0, 1e-3);
  }
}

TEST(Transient, SaysWhenTheMotionGrowsWithoutBound) {
  const AnalysisResult time = run_text(duffing_oscillator + R"(
    analysis.time = { type = "transient", duration = 100, start.displacement = 3 })",
                                       {"forces.spring.stiffness = -0.5"})
                                  .analyses[0];
  EXPECT_THAT(time.reason, testing::HasSubstr("grows without bound"));
  EXPECT_GT(time.rows(), 10U);
}

TEST(Qsma, GivesTheClosedFormOfAJenkinsElement) {
  const AnalysisResult backbone = finished(run_text(linear_oscillator + R"(
    forces.joint = { law = "jenkins", q = 1, stiffness = 4, slip_force = 1 }
    analysis.quick = { type = "qsma", mode = 1, q = [0.1, 10], samples = 1024 })"));
  for (std::size_t row = 0; row < backbone.rows(); ++row) {
    const double q = backbone.column("q")[row];
    const double x = q / std::sqrt(2.0);
    const double omega = std::sqrt((8.0 + std::min(4.0, 1.0 / x)) / 2.0);
    const double work = 4.0 * std::max(x - 0.25, 0.0);
    EXPECT_NEAR(backbone.column("x_h1")[row], x, 1e-7);
    EXPECT_NEAR(backbone.column("omega")[row], omega, 1e-7);
    EXPECT_NEAR(backbone.column("zeta")[row],
                0.1 / omega + work / (2.0 * std::numbers::pi * std::pow(q * omega, 2)), 1e-5);
  }
}

TEST(Qsma, GivesTheLinearModeWhileAJointSticks) {
  const Results results =
      run_file(shipped_case("three_dof"),
               {"analysis.quick = { type = 'qsma', mode = 1, q = [1e-7, 1e-2] }",
                "forces.joint.sliders = 100"},
               {"modes", "quick"});
  EXPECT_THAT(
      finished(results).column("omega"),
      testing::Each(testing::DoubleNear(results.analysis("modes").column("omega")[0], 1e-9)));
}

TEST(Transient, StaysAtRestWhereFrictionCarriesTheStaticLoad) {
  const AnalysisResult rest = finished(run_text(R"(
    model = { mass = [[1, 0], [0, 1]], stiffness = [[1, 0], [0, 1]] }
    points.x = [1, 0]
    load = { harmonic = "x", static = [0.3, 5], prestress_friction = true }
    forces.pad = { law = "dry_friction", dimensions = 2, q = [[1, 0], [0, 1]], tangential_stiffness = 2, normal_stiffness = 9, friction = 0.5 }
    analysis.time = { type = "transient", level = 0, omega = 1, periods = 2 })"));
  EXPECT_THAT(rest.column("x"), testing::Each(testing::DoubleNear(0.1, 1e-9)));
}

TEST(Qsma, GivesTheShiftAndDampingOfEpmcInMicroslip) {
  const Results results =
      run_file(shipped_case("three_dof"),
               {"analysis.quick = { type = 'qsma', mode = 1, q = [1, 10], stops = [3] }",
                "analysis.epmc_mode1.stops = [1, 3, 10]", "analysis.epmc_mode1.harmonics = 1"},
               {"modes", "quick", "epmc_mode1"});
  for (const char* column : {"omega", "zeta"}) {
    const double linear = results.analysis("modes").column(column)[0];
    for (const double q : {1.0, 3.0, 10.0}) {
      EXPECT_NEAR((where(results.analysis("quick"), column, "q", q).at(0) - linear) /
                      (where(results.analysis("epmc_mode1"), column, "q", q).at(0) - linear),
                  1.0, 0.1)
          << column << q;
    }
  }
}

TEST(Loops, EncloseTheWorkThatTheLoadPutsIn) {
  const AnalysisResult sweep = finished(run_text(R"(
    model = { mass = 1, stiffness = 1 }
    points.x = 1
    load.harmonic = "x"
    forces.spring = { law = "cubic", q = 1, stiffness = 0.1 }
    forces.joint = { law = "jenkins", q = 1, stiffness = 0.8, slip_force = 0.3 }
    analysis.sweep = { type = "hbm", levels = 0.35, omega = [1.1, 1.1], loops = [2] })"));
  EXPECT_THAT(sweep.arrays.at("loop_elements").values, testing::ElementsAre(2.0));
  const std::vector<double>& loop = sweep.arrays.at("loops").values;
  double area = 0.0;
  for (std::size_t j = 0; j < 128; j += 2)
    area += 0.5 * (loop[j + 1] + loop[(j + 3) % 128]) * (loop[(j + 2) % 128] - loop[j]);
  EXPECT_NEAR(area / (std::numbers::pi * 0.35 * sweep.column("x_h1")[0] *
                      std::sin(sweep.column("x_h1_phase")[0])),
              1.0, 0.01);
}

}  // namespace
}  // namespace overtone::test
