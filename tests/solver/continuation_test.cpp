// Folds and corners.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <numbers>

#include "support/cases.hpp"
#include "support/oscillators.hpp"

namespace overtone::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;
using testing::SizeIs;

const std::string duffing = duffing_oscillator + R"(
  analysis.sweep = { type = "hbm", harmonics = 1, samples = 8, levels = 0.2, omega = [0.5, 2.5] }
)";

int turns(const std::vector<double>& values) {
  int count = 0;
  for (std::size_t i = 2; i < values.size(); ++i) {
    if ((values[i] - values[i - 1]) * (values[i - 1] - values[i - 2]) < 0.0) ++count;
  }
  return count;
}

std::vector<double> reversed(std::vector<double> values) {
  std::ranges::reverse(values);
  return values;
}

TEST(Duffing, OneHarmonicFollowsItsClosedFormThroughBothFolds) {
  const AnalysisResult sweep = finished(run_text(duffing));
  EXPECT_EQ(turns(sweep.column("omega")), 2);
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    const double omega = sweep.column("omega")[row];
    const double x = sweep.column("x_h1")[row];
    EXPECT_NEAR(x * std::hypot(1.0 - omega * omega + 0.375 * x * x, 0.05 * omega), 0.2, 1e-7);
  }
}

TEST(Duffing, IsTheSameUpwardAndDownward) {
  const std::vector<std::string> settings = {"analysis.sweep.harmonics = 7",
                                             "analysis.sweep.samples = 32",
                                             "analysis.sweep.stops = [0.8, 1.3, 1.5, 1.7, 2.2]"};
  std::vector<std::string> downward = settings;
  downward.emplace_back("analysis.sweep.omega = [2.5, 0.5]");
  const AnalysisResult up = finished(run_text(duffing, settings));
  const AnalysisResult down = finished(run_text(duffing, downward));
  for (const auto& [stop, count] : {std::pair(0.8, 1), {1.3, 3}, {1.5, 3}, {1.7, 3}, {2.2, 1}}) {
    for (const char* column : {"x_h1", "x_h3", "x_h1_phase", "x_peak"}) {
      const std::vector<double> values = where(up, column, "omega", stop);
      EXPECT_THAT(values, SizeIs(count)) << stop;
      EXPECT_THAT(reversed(where(down, column, "omega", stop)),
                  Pointwise(DoubleNear(1e-6), values));
    }
  }
}

TEST(Duffing, ABranchThatLeavesTheRangeAndComesBackIsFoundFromEitherEnd) {
  const std::vector<double> whole =
      where(finished(run_text(duffing, {"analysis.sweep.stops = [1.4]"})), "x_h1", "omega", 1.4);
  ASSERT_THAT(whole, SizeIs(3));
  for (const char* range : {"[0.5, 1.5]", "[1.5, 0.5]"}) {
    const AnalysisResult part = finished(run_text(
        duffing, {"analysis.sweep.stops = [1.4]", std::string("analysis.sweep.omega = ") + range}));
    EXPECT_THAT(where(part, "x_h1", "omega", 1.4),
                testing::UnorderedPointwise(DoubleNear(1e-6), whole))
        << range;
    EXPECT_EQ(part.column("branch").back(), 2.0);
  }
}

TEST(Duffing, StartsWhereTheLinearResponseIsUnbounded) {
  const AnalysisResult sweep =
      finished(run_text(duffing, {"model.damping = 0", "analysis.sweep.omega = [1, 0.5]"}));
  EXPECT_NEAR(sweep.column("x_h1")[0], std::cbrt(0.2 / 0.375), 1e-7);
}

TEST(Duffing, WithoutLinearStiffnessTheCubicSpringHoldsTheMean) {
  const AnalysisResult sweep = finished(run_text(
      duffing, {"model.stiffness = 0", "load.static = 0.5", "analysis.sweep.omega = [2, 3]"}));
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    const double mean = sweep.column("x_h0")[row];
    const double swing = sweep.column("x_h1")[row];
    EXPECT_NEAR(0.5 * mean * (mean * mean + 1.5 * swing * swing), 0.5, 1e-7);
  }
}

TEST(Impact, AStiffStopIsFollowedRoundItsCornersBothWays) {
  for (const auto& [stiffness, harmonics, samples] :
       {std::tuple(10, 1, 16), {100, 1, 64}, {30, 5, 64}, {100, 9, 256}}) {
    const std::vector<std::string> settings = {
        fmt::format("forces.spring = {{ law = 'unilateral', q = 1, stiffness = {}, gap = 1 }}",
                    stiffness),
        fmt::format("analysis.sweep.harmonics = {}", harmonics),
        fmt::format("analysis.sweep.samples = {}", samples), "analysis.sweep.stops = [1.15]"};
    std::vector<std::string> downward = settings;
    downward.emplace_back("analysis.sweep.omega = [2.5, 0.5]");
    const AnalysisResult up = finished(run_text(duffing, settings));
    const AnalysisResult down = finished(run_text(duffing, downward));
    EXPECT_EQ(up.column("branch").back(), 1.0) << stiffness;
    const std::vector<double> values = where(up, "x_h1", "omega", 1.15);
    ASSERT_GE(values.size(), 3U) << stiffness;
    EXPECT_THAT(reversed(where(down, "x_h1", "omega", 1.15)), Pointwise(DoubleNear(1e-6), values))
        << stiffness;
    // The lowest one never touches the stop.
    EXPECT_NEAR(values.back(), 0.2 / std::hypot(1.0 - 1.15 * 1.15, 0.05 * 1.15), 1e-7);
  }
}

TEST(Impact, ASystemTooLargeForADenseJacobianTakesTheSameCorners) {
  const std::vector<std::string> small = {
      "forces.spring = { law = 'unilateral', q = { dof = 1 }, stiffness = 10, gap = 1 }",
      "analysis.sweep.harmonics = 5", "analysis.sweep.samples = 128",
      "analysis.sweep.stops = [1.15]"};
  const std::vector<double> expected =
      where(finished(run_text(duffing, small)), "x_h1", "omega", 1.15);
  // Twenty copies of the oscillator, of which one is forced.
  std::string identity;
  for (int row = 0; row < 20; ++row) {
    std::vector<int> entries(20);
    entries[row] = 1;
    identity += fmt::format("[{}],", fmt::join(entries, ","));
  }
  for (const char* range : {"[0.5, 2.5]", "[2.5, 0.5]"}) {
    std::vector<std::string> large = small;
    large.insert(large.end(),
                 {fmt::format("model = {{ mass = [{0}], stiffness = [{0}], damping.mass = 0.05 }}",
                              identity),
                  "points.x = { dof = 1 }", std::string("analysis.sweep.omega = ") + range});
    EXPECT_THAT(where(finished(run_text(duffing, large)), "x_h1", "omega", 1.15),
                testing::UnorderedPointwise(DoubleNear(1e-6), expected))
        << range;
  }
}

TEST(Friction, AMassThatOnlyASliderHoldsHasAResponse) {
  const AnalysisResult sweep = finished(run_text(
      duffing, {"model.stiffness = 0",
                "forces.spring = { law = 'jenkins', q = 1, stiffness = 1, slip_force = 0.5 }",
                "analysis.sweep.samples = 256", "analysis.sweep.harmonics = 3"}));
  EXPECT_GT(largest(sweep.column("x_h1")), 0.5);
  EXPECT_NEAR(sweep.column("x_h1").back(), 0.2 / std::hypot(1.0 - 6.25, 0.125), 1e-8);
}

}  // namespace
}  // namespace overtone::test
