// The peak along a key of the model.
#include <gmock/gmock.h>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

const std::string peak_over_damping = R"(
  model = { mass = 1, stiffness = 1, damping = 0.1 }
  points.x.dof = 1
  load.harmonic = "x"
  [analysis.top]
  type = "peak"
  superharmonic = 1
  mode = 1
  point = "x"
  levels = 2
  over = "model.damping"
  values = [0.4, 0.02]
  stops = [0.3]
)";

TEST(PeakOver, MatchesALinearOscillatorAndItsDerivative) {
  const AnalysisResult top = finished(run_text(peak_over_damping));
  const auto height = [](double c) { return 2.0 / (c * std::sqrt(1.0 - c * c / 4.0)); };
  EXPECT_EQ(top.column("value").front(), 0.4);
  EXPECT_EQ(top.column("value").back(), 0.02);
  EXPECT_EQ(where(top, "x_h1", "value", 0.3).size(), 1U);
  for (std::size_t row = 0; row < top.rows(); ++row) {
    const double c = top.column("value")[row];
    EXPECT_NEAR(top.column("x_h1")[row] / height(c), 1.0, 1e-4);
    EXPECT_NEAR(top.column("slope")[row] / ((height(c + 1e-6) - height(c - 1e-6)) / 2e-6), 1.0,
                2e-3);
  }
  for (int i = 0; i < 100; ++i) {
    const double c = 0.02 + 0.0038 * i;
    EXPECT_NEAR(interpolate(top.column("value"), top.column("x_h1"), c), height(c),
                0.01 * height(0.02));
  }
}

TEST(PeakOver, FindsTheSlipForceAtWhichADamperWorksBest) {
  const std::string damper = peak_over_damping + R"(
    [forces.damper]
    law = "jenkins"
    q = [1]
    stiffness = 1
    slip_force = 1
  )";
  const AnalysisResult top =
      finished(run_text(damper, {"analysis.top.over = 'forces.damper.slip_force'",
                                 "analysis.top.values = [0, 20]", "analysis.top.stops = [6]"}));
  EXPECT_LT(top.column("slope").front(), 0.0);
  EXPECT_GT(where(top, "slope", "value", 6).at(0), 0.0);
  // Without friction, and with a slider that sticks throughout.
  EXPECT_NEAR(top.column("x_h1").front(), 20.0 / std::sqrt(1.0 - 0.0025), 1e-3);
  EXPECT_NEAR(top.column("x_h1").back(), 20.0 / std::sqrt(2.0 - 0.0025), 1e-3);
}

TEST(PeakOver, NamesAKeyThatTheModelCannotTake) {
  const auto message = [](const std::string& change) -> std::string {
    try {
      run_text(peak_over_damping, {change});
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_THAT(message("analysis.top.over = 'model.dampin'"), testing::HasSubstr("model.dampin"));
  EXPECT_THAT(message("analysis.top.over = 'analysis.top.mode'"),
              testing::HasSubstr("no key of the model"));
  EXPECT_THAT(message("analysis.top.levels = [1, 2]"), testing::HasSubstr("must be one number"));
}

}  // namespace
}  // namespace overtone::test
