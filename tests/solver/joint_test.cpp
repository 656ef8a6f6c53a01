// Joints against conservation of energy, closed forms and changes of unit.
#include <gmock/gmock.h>

#include <Eigen/Dense>
#include <numbers>

#include "support/block.hpp"
#include "support/cases.hpp"

namespace overtone::test {
namespace {

constexpr double pi = std::numbers::pi;

TEST(Energy, WorkPutInIsWhatTheDamperAndTheSliderDissipate) {
  const AnalysisResult sweep = finished(run_text(R"(
    model = { mass = 1, stiffness = 1, damping = 0.02 }
    points.x = 1
    load.harmonic = "x"
    forces.joint = { law = "jenkins", q = 1, stiffness = 0.8, slip_force = 0.3 }
    analysis.sweep = { type = "hbm", harmonics = 9, samples = 2048, levels = [0.05, 0.2, 0.5], omega = [0.7, 1.7] }
  )"));
  int slipping = 0;
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    const auto value = [&](const std::string& column) { return sweep.column(column)[row]; };
    const double work = pi * value("force") * value("x_h1") * std::sin(value("x_h1_phase"));
    double viscous = 0.0;
    for (int n = 1; n <= 9; ++n)
      viscous += pi * 0.02 * value("omega") * std::pow(n * value(fmt::format("x_h{}", n)), 2);
    // The loop is a parallelogram between the two extremes of the motion.
    const double friction = 4.0 * 0.3 * std::max(value("x_peak") - 0.3 / 0.8, 0.0);
    slipping += friction > viscous ? 1 : 0;
    // Sampling the loop's corners costs about (2 pi / 2048)^2 of the spring's energy.
    EXPECT_NEAR(work, viscous + friction, 2e-5 * value("x_h1") * value("x_h1")) << value("omega");
  }
  EXPECT_GT(slipping, 50);
}

TEST(Energy, ARoughContactWithoutFrictionDissipatesNothing) {
  const AnalysisResult sweep = finished(
      run_text(block_case(),
               {"forces.joint.friction = 0", "model.damping = { mass = 300 }", "load.harmonic = z",
                "analysis.sweep.levels = [60]", "analysis.sweep.frequency_hz = [800, 5000]",
                "analysis.sweep.samples = 2048"}));
  const std::vector<double>& coefficients = sweep.arrays.at("coefficients").values;
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    const Eigen::Map<const Eigen::Matrix<double, 6, 7>> x(&coefficients[row * 42]);
    double viscous = 0.0;
    for (int n = 1; n <= 3; ++n)
      viscous +=
          pi * 300 * sweep.column("omega")[row] * n * n * x.middleCols(2 * n - 1, 2).squaredNorm();
    // Aliasing does a little work: 2e-4 at 256 samples.
    EXPECT_NEAR(pi * 60 * x(2, 2) / viscous, 1.0, 1e-5) << sweep.column("frequency_hz")[row];
  }
  EXPECT_GT(largest(sweep.column("z_h2")), 0.01 * largest(sweep.column("z_h1")));
}

TEST(Prestress, ClosesAnOpenGapToHertzsOverlap) {
  const Results results =
      run_text(block_case(), {"forces.joint.yield_stress = inf",
                              "forces.joint.asperities = { density = 1e6, gaps = 0, weights = 1 }",
                              "analysis.sweep.levels = 0"});
  const double modulus = 200e9 / (2.0 * 0.91);
  const double overlap =
      std::pow(400.0 / 100.0 / (4.0 / 3.0 * modulus * std::sqrt(1e-3)), 2.0 / 3.0);
  const std::vector<double>& x = results.arrays.at("prestress").values;
  EXPECT_NEAR((x[2] - x[5] - 20e-6) / overlap, 1.0, 1e-9);
  EXPECT_NEAR(results.analysis("sweep").column("z_h0")[0], x[2], 1e-15);
}

TEST(Prestress, IsFrictionlessUnlessAsked) {
  const std::vector<std::string> sheared = {
      "load.static.side = { vector = { dof = 1 }, scale = 0.05 }", "analysis.sweep.levels = 0"};
  std::vector<std::string> settings = {"load.static = { bolt = { vector = [0, 0, 1, 0, 0, -1] } }"};
  settings.insert(settings.end(), sheared.begin(), sheared.end());
  EXPECT_NEAR(run_text(block_case(), settings).arrays.at("prestress").values[0], 20.0 / 4e7, 1e-18);
  settings.emplace_back("load.prestress_friction = true");
  EXPECT_LT(run_text(block_case(), settings).arrays.at("prestress").values[0], 0.5 * 20.0 / 4e7);
}

TEST(Prestress, FrictionHoldsASmallShearAcrossAGapThatStartsOpen) {
  const Results results =
      run_text(block_case(), {"model.stiffness=[[0,0,0,0,0,0],[0,0,0,0,0,0],[0,0,0,0,0,0],[0,0,0,"
                              "9e8,0,0],[0,0,0,0,9e8,0],[0,0,0,0,0,9e8]]",
                              "load.static=[0.01, 0, 1, 0, 0, -1]", "load.prestress_friction=true",
                              "analysis={ modes.type = 'modes' }"});
  EXPECT_NEAR(results.arrays.at("prestress").values[3], 4.0 / 9e8, 1e-15);
}

TEST(Prestress, AStuckJenkinsElementKeepsItsShareOfTheStaticLoad) {
  const AnalysisResult sweep = finished(run_text(R"(
    model = { mass = 1, stiffness = 1e-4, damping = 0.1 }
    points.x = 1
    load = { harmonic = "x", static = 0.5, prestress_friction = true }
    forces.joint = { law = "jenkins", q = 1, stiffness = 1, slip_force = 1 }
    analysis.sweep = { type = "hbm", levels = 0.001, omega = [0.5, 2] }
  )"));
  EXPECT_THAT(sweep.column("x_h0"), testing::Each(testing::DoubleNear(0.5 / 1.0001, 1e-9)));
  EXPECT_THAT(sweep.warnings, testing::Contains(testing::HasSubstr("Friction carries")));
}

TEST(Prestress, AForceThatIsTinyBesideItGivesTheLinearResponseAtItsExactLevel) {
  const AnalysisResult tiny = finished(run_text(block_case(), {"analysis.sweep.levels=[3e-4]"}));
  const AnalysisResult small = finished(run_text(block_case(), {"analysis.sweep.levels=[3e-3]"}));
  EXPECT_THAT(tiny.column("level"), testing::Each(3e-4));
  EXPECT_NEAR(where(small, "x_h1", "frequency_hz", 1000).at(0) /
                  where(tiny, "x_h1", "frequency_hz", 1000).at(0),
              10.0, 1e-3);
}

TEST(Units, MillimetresAndTonnesGiveTheSameAnswer) {
  const Results metres = run_text(block_case());
  const Results millimetres = run_text("units = 'mm-t-s'\n" + block_case(1e3, 1e-3));
  const AnalysisResult first = finished(metres);
  const AnalysisResult second = finished(millimetres);
  EXPECT_EQ(second.columns[5].unit, "mm");
  EXPECT_GT(largest(first.column("x_h3")), 1e-3 * largest(first.column("x_h1")));
  EXPECT_THAT(
      millimetres.analysis("modes").column("omega"),
      testing::Pointwise(testing::DoubleNear(1e-6), metres.analysis("modes").column("omega")));
  for (const char* column : {"x_h1", "x_h3", "z_h0", "z_h2", "x_peak"}) {
    for (int stop = 800; stop <= 2400; stop += 100) {
      std::vector<double> scaled = where(first, column, "frequency_hz", stop);
      ASSERT_GE(scaled.size(), 2U);
      for (double& value : scaled) value *= 1e3;
      EXPECT_THAT(
          where(second, column, "frequency_hz", stop),
          testing::Pointwise(testing::DoubleNear(1e-6 * largest(second.column(column))), scaled))
          << column << stop;
    }
  }
}

TEST(Harmonics, LeavingOutTheEvenOnesOfASymmetricJointChangesNothing) {
  const std::vector<std::string> settings = {"analysis.hbm_force.levels = [8]",
                                             "analysis.hbm_force.stops = [0.9, 1.02]",
                                             "analysis.hbm_force.samples = 128"};
  std::vector<std::string> odd = settings;
  odd.emplace_back("analysis.hbm_force.harmonics = [3, 1]");
  const AnalysisResult all = finished(run_file(shipped_case("three_dof"), settings, {"hbm_force"}));
  const AnalysisResult some = finished(run_file(shipped_case("three_dof"), odd, {"hbm_force"}));
  EXPECT_THROW((void)some.column("x1_h2"), std::out_of_range);
  for (const double stop : {0.9, 1.02}) {
    EXPECT_NEAR(
        where(some, "x1_h3", "omega", stop).at(0) / where(all, "x1_h3", "omega", stop).at(0), 1.0,
        1e-6);
  }
}

}  // namespace
}  // namespace overtone::test
