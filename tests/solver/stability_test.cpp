// Floquet multipliers against closed forms, the folds, and time integration.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/cases.hpp"
#include "support/oscillators.hpp"

namespace overtone::test {
namespace {

std::complex<double> multiplier(const AnalysisResult& result, std::size_t row, std::size_t number) {
  const Array& all = result.arrays.at("multipliers");
  const double* value = &all.values[2 * (row * all.shape[1] + number)];
  return {value[0], std::abs(value[1])};
}

std::vector<std::size_t> rows_marked(const AnalysisResult& result, double bifurcation) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < result.rows(); ++row) {
    if (result.column("bifurcation")[row] == bifurcation) rows.push_back(row);
  }
  return rows;
}

TEST(Multipliers, OfALinearOscillatorMatchTheirClosedForm) {
  const AnalysisResult sweep = finished(run_text(linear_oscillator + R"(
    load.harmonic = "x"
    analysis.sweep = { type = "hbm", levels = 1, omega = [1.1, 5], stability = true })"));
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    const double period = 2.0 * std::numbers::pi / sweep.column("omega")[row];
    const auto exact = std::exp(period * std::complex(-0.1, 2.0 * std::sqrt(1.0 - 0.05 * 0.05)));
    EXPECT_NEAR(sweep.column("multiplier")[row], std::abs(exact), 1e-5);
    EXPECT_NEAR(multiplier(sweep, row, 0).real(), exact.real(), 1e-4);
    EXPECT_NEAR(multiplier(sweep, row, 0).imag(), std::abs(exact.imag()), 1e-4);
    EXPECT_EQ(sweep.column("stable")[row], 1.0);
  }
}

TEST(Multipliers, LeaveOutRigidMotionAndSlidersThatNeverSlip) {
  const AnalysisResult sweep = finished(run_text(R"(
    model = { mass = [[1, 0], [0, 1]], stiffness = [[1, -1], [-1, 1]], damping = { stiffness = 0.1 } }
    load.harmonic = [1, 0]
    forces.joint = { law = "jenkins", q = [1, -1], stiffness = 1, slip_force = 100 }
    analysis.sweep = { type = "hbm", levels = 1, omega = [1.5, 1.5], stability = true })"));
  EXPECT_NEAR(sweep.column("multiplier")[0], std::exp(-0.1 * 2.0 * std::numbers::pi / 1.5), 1e-5);
}

const std::string swept_duffing = duffing_oscillator + R"(
  analysis.sweep = { type = "hbm", harmonics = 9, levels = 0.2, omega = [0.9, 2.5], stops = [1.5], stability = true }
)";

TEST(Stability, ADuffingOscillatorIsUnstableExactlyBetweenItsFolds) {
  const AnalysisResult sweep = finished(run_text(swept_duffing));
  const std::vector<double>& omega = sweep.column("omega");
  int unstable = 0;
  for (std::size_t row = 1; row + 1 < sweep.rows(); ++row) {
    const bool falls = omega[row] < omega[row - 1];
    const bool turns = falls != (omega[row + 1] < omega[row]);
    EXPECT_EQ(sweep.column("bifurcation")[row], turns ? 1.0 : 0.0) << omega[row];
    if (turns) continue;
    EXPECT_EQ(sweep.column("stable")[row], falls ? 0.0 : 1.0) << omega[row];
    unstable += falls ? 1 : 0;
    // By Liouville's formula.
    EXPECT_NEAR(std::abs(multiplier(sweep, row, 0) * multiplier(sweep, row, 1)),
                std::exp(-0.05 * 2.0 * std::numbers::pi / omega[row]), 1e-4);
  }
  EXPECT_GT(unstable, 5);
}

TEST(Stability, TimeIntegrationLeavesTheUnstableBranchAlone) {
  const AnalysisResult sweep = finished(run_text(swept_duffing));
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    if (sweep.column("omega")[row] != 1.5) continue;
    const AnalysisResult time = finished(
        run_text(swept_duffing, {"analysis.sweep.stability = false",
                                 transient_from_sweep(fmt::format("row = {}", row + 1), 200)}));
    const double change = std::abs(
        std::abs(last_harmonic(time.column("x"), 256, 1)) / sweep.column("x_h1")[row] - 1.0);
    EXPECT_TRUE(sweep.column("stable")[row] == 1.0 ? change < 1e-3 : change > 0.02) << change;
  }
}

TEST(Stability, APeriodDoublingIsWhereTimeIntegrationFindsHalfTheFrequency) {
  const std::string impact = R"(
    model = { mass = 1, stiffness = 1, damping = 0.05 }
    points.x = 1
    load.harmonic = "x"
    forces.stop = { law = "unilateral", q = 1, stiffness = 3, gap = 0 }
    analysis.sweep = { type = "hbm", harmonics = 12, levels = 1, omega = [2, 3.5], stability = true })";
  const AnalysisResult sweep = finished(run_text(impact));
  const std::vector<std::size_t> ends = rows_marked(sweep, 2.0);
  ASSERT_EQ(ends.size(), 2U);
  const auto half_frequency = [&](double omega) {
    const AnalysisResult time =
        finished(run_text(impact, {"analysis.sweep.stability = false",
                                   transient_from_sweep(fmt::format("omega = {}", omega), 600)}));
    return std::abs(last_harmonic(time.column("x"), 512, 1));
  };
  const double low = sweep.column("omega")[ends[0]], high = sweep.column("omega")[ends[1]];
  EXPECT_GT(half_frequency(0.5 * (low + high)), 0.1);
  EXPECT_LT(half_frequency(low - 0.15), 1e-5);
  EXPECT_LT(half_frequency(high + 0.15), 1e-5);
}

// A Duffing oscillator with a nonlinear tuned absorber.
TEST(Stability, ATorusPointIsWhereTimeIntegrationBeginsToBeat) {
  const std::string absorber = R"(
    model.mass = [[1, 0], [0, 0.05]]
    model.stiffness = [[1.0454, -0.0454], [-0.0454, 0.0454]]
    model.damping = [[0.0148, -0.0128], [-0.0128, 0.0128]]
    points.x = [1, 0]
    load.harmonic = "x"
    forces.primary = { law = "cubic", q = [1, 0], stiffness = 1 }
    forces.absorber = { law = "cubic", q = [1, -1], stiffness = 0.0042 }
    analysis.sweep = { type = "hbm", levels = 0.11, omega = [0.8, 1.6], stability = true })";
  const AnalysisResult sweep = finished(run_text(absorber));
  const std::vector<std::size_t> ends = rows_marked(sweep, 3.0);
  ASSERT_EQ(ends.size(), 2U);
  const auto beat = [&](std::size_t row) {
    const std::vector<double> x =
        finished(
            run_text(
                absorber,
                {"analysis.sweep.stability = false",
                 fmt::format(
                     "analysis.time = {{ type = 'transient', periods = 800, record_periods = 50, "
                     "record_every = 256, keep_forcing = true, start = {{ analysis = 'sweep', "
                     "row = {} }} }}",
                     row + 1)}))
            .column("x");
    return std::ranges::max(x) - std::ranges::min(x);
  };
  EXPECT_GT(beat((ends[0] + ends[1]) / 2), 0.01);
  EXPECT_LT(beat(ends[0] / 2), 1e-6);
}

// Damping of 0.01 M alone would give exp(-0.005 T) = 0.9615, and the joint hardly damps mode 3.
TEST(Stability, TheThreeDofSystemIsStableBelowItsResonance) {
  const AnalysisResult sweep =
      finished(run_file(shipped_case("three_dof"),
                        {"analysis.hbm_force.levels = 1.6", "analysis.hbm_force.omega = [0.8, 0.8]",
                         "analysis.hbm_force.stability = true"},
                        {"hbm_force"}));
  EXPECT_EQ(sweep.column("stable")[0], 1.0);
  EXPECT_NEAR(sweep.column("multiplier")[0], 0.961, 5e-4);
}

}  // namespace
}  // namespace overtone::test
