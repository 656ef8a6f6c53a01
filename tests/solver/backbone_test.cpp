// Nonlinear modes, trackers and reduced models against closed forms and against full sweeps.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numbers>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;

const std::string oscillator = R"(
  model = { mass = 2, stiffness = 2, damping = 0.1 }
  points.x = 1
  load.harmonic = "x"
  forces.joint = { law = "cubic", q = 1, stiffness = 1 }
  analysis.mode = { type = "epmc", mode = 1, harmonics = 1, samples = 16, q = [0.01, 6] }
)";

AnalysisResult three_masses(const std::string& name,
                            const std::vector<std::string>& overrides = {}) {
  return finished(run_file(shipped_case("three_dof"), overrides, {name}));
}

TEST(Epmc, DuffingsBackboneInEitherDirection) {
  for (const char* range : {"[0.01, 6]", "[6, 0.01]"}) {
    const AnalysisResult mode =
        finished(run_text(oscillator, {fmt::format("analysis.mode.q={}", range)}));
    for (std::size_t row = 0; row < mode.rows(); ++row) {
      const double x = mode.column("q")[row] / std::numbers::sqrt2;
      const double omega = std::sqrt(1.0 + 0.375 * x * x);
      EXPECT_NEAR(mode.column("x_h1")[row] / x, 1.0, 1e-7);
      EXPECT_NEAR(mode.column("omega")[row] / omega, 1.0, 1e-8);
      EXPECT_NEAR(mode.column("zeta")[row], 0.025 / omega, 1e-9);
      EXPECT_NEAR(mode.column("x_h1_phase")[row], std::numbers::pi / 2, 1e-7);
    }
  }
}

TEST(Epmc, AJenkinsElementDampsByTheAreaOfItsLoop) {
  const AnalysisResult mode = finished(run_text(
      oscillator, {"forces.joint={ law = 'jenkins', q = 1, stiffness = 3, slip_force = 0.6 }",
                   "model.damping=0", "analysis.mode.samples=2048"}));
  for (std::size_t row = 0; row < mode.rows(); ++row) {
    const double x = mode.column("x_h1")[row];
    const double energy = 0.5 * std::pow(mode.column("omega")[row] * mode.column("q")[row], 2);
    EXPECT_NEAR(mode.column("zeta")[row],
                4.0 * 0.6 * std::max(x - 0.2, 0.0) / (4.0 * std::numbers::pi * energy), 1e-5);
  }
}

TEST(Peak, OfHarmonicOneIsDuffingsMaximumEvenBesideAFold) {
  const AnalysisResult peak =
      finished(run_text(oscillator, {"analysis.peak={ type = 'peak', superharmonic = 1, mode = 1, "
                                     "point = 'x', harmonics = 1, levels = [1, 0.01] }"}));
  for (std::size_t row = 0; row < peak.rows(); ++row) {
    // At the maximum the frequency's equation has a double root.
    const double x = peak.column("x_h1")[row];
    const double force = 2.0 * x * 0.05 * std::sqrt(1.0 + 0.375 * x * x - 0.25 * 0.05 * 0.05);
    EXPECT_NEAR(force / peak.column("level")[row], 1.0, 1e-4);
  }
  EXPECT_NEAR(peak.column("half_width_above").back(), 0.025, 0.002);
}

TEST(Peak, OfASuperharmonicIsTheMaximumOfASweep) {
  const AnalysisResult peak = three_masses("peak", {"analysis.peak.stops=[10, 30, 70]"});
  const AnalysisResult sweep = three_masses(
      "hbm_amplitude",
      {"analysis.hbm_amplitude.levels=[10, 30, 70]", "analysis.hbm_amplitude.omega=[0.9, 1.1]",
       "analysis.hbm_amplitude.stops={ from = 0.9, to = 1.1, count = 801 }"});
  for (const double level : {10.0, 30.0, 70.0}) {
    const double ratio =
        where(peak, "x1_h3", "level", level).at(0) / largest(where(sweep, "x1_h3", "level", level));
    // No row of the sweep may be higher, and its rows are close enough to fall short by under 1e-3.
    EXPECT_GT(ratio, 1.0 - 1e-4);
    EXPECT_LT(ratio, 1.0 + 1e-3);
  }
}

TEST(Vprnm, DuffingsThirdHarmonicResonatesWhereTheoryPutsIt) {
  const AnalysisResult tracked =
      finished(run_text(oscillator, {"analysis.v={ type = 'vprnm', superharmonic = 3, mode = 1, "
                                     "harmonics = 3, levels = [0.02, 0.1], "
                                     "control = { point = 'x', quantity = 'displacement' } }"}));
  for (std::size_t row = 0; row < tracked.rows(); ++row) {
    // x1^3 / 4 drives it, and x1 stiffens it by 3 x1^2 / 2. Terms in x3 / x1 are left out.
    const double x = tracked.column("level")[row];
    const double omega = std::sqrt(1.0 + 0.75 * x * x);
    EXPECT_NEAR(3.0 * tracked.column("omega")[row] / omega, 1.0, 1e-4);
    EXPECT_NEAR(tracked.column("x_h3")[row] / (0.25 * x * x * x / (0.1 * omega)), 1.0, 1e-3);
  }
}

TEST(Excitation, OfACubicSpringIsAQuarterOfItsCube) {
  const AnalysisResult excitation = finished(
      run_text(oscillator,
               {"analysis.s={ type = 'hbm', harmonics = [1, 3], levels = 0.3, omega = [0.3, 0.4], "
                "control = { point = 'x', quantity = 'displacement' } }",
                "analysis.e={ type = 'excitation', along = 's', superharmonic = 3, mode = 1 }"}));
  const double expected = 0.25 * 0.027 / std::numbers::sqrt2;
  for (const char* column : {"excitation", "excitation_x"})
    EXPECT_THAT(excitation.column(column), testing::Each(testing::DoubleNear(expected, 1e-9)));
  EXPECT_THAT(excitation.arrays.at("element_excitation").values,
              testing::Each(testing::DoubleNear(expected, 1e-9)));
  EXPECT_GT(excitation.column("vprnm_residual").front(), 0.9);
  EXPECT_LT(excitation.column("vprnm_residual").back(), -0.9);
}

TEST(Excitation, ItsResidualVanishesAlongTheVprnmOfTheSameForm) {
  for (const bool filtered : {true, false}) {
    const AnalysisResult excitation = three_masses(
        "excitation", {"analysis.excitation.along=vprnm_amplitude",
                       fmt::format("analysis.vprnm_amplitude.modal_filter={}", filtered)});
    EXPECT_LT(largest(excitation.column(filtered ? "vprnm_residual_filtered" : "vprnm_residual")),
              1e-6);
    EXPECT_GT(largest(excitation.column(filtered ? "vprnm_residual" : "vprnm_residual_filtered")),
              1e-5);
  }
}

// With a count of sliders, none slips in a small motion.
TEST(Trackers, SayWhyAModeIsNotExcited) {
  for (const char* type : {"type = 'vprnm'", "type = 'peak', point = 'x1'"}) {
    const auto reason = [&](const char* folder, const char* keys) {
      return run_file(shipped_case(folder),
                      {fmt::format("analysis.t={{ {}, mode = 2, samples = 64, {} }}", type, keys),
                       "forces.joint.sliders=100"},
                      {"t"})
          .analysis("t")
          .reason;
    };
    EXPECT_THAT(reason("three_dof_swapped", "superharmonic = 3, levels = [1, 9]"),
                HasSubstr("it deforms no nonlinear element"));
    EXPECT_THAT(reason("three_dof", "superharmonic = 3, levels = [1e-5, 1e-4]"),
                HasSubstr("nothing slips"));
  }
}

TEST(EpmcRom, IsExactForOneCoordinateAndOneHarmonic) {
  for (const char* control : {"", ", control = { point = 'x', quantity = 'acceleration' }"}) {
    const AnalysisResult rom = finished(run_text(
        oscillator, {fmt::format("analysis.rom={{ type = 'epmc_rom', backbone = 'mode', levels = "
                                 "0.4, omega = [0.5, 2.5], stops = 1.5{} }}",
                                 control),
                     "analysis.mode.stops={ from = 0.01, to = 6, count = 2000, log = true }"}));
    EXPECT_EQ(rom.column("omega").front(), 0.5);
    EXPECT_EQ(rom.column("omega").back(), 2.5);
    EXPECT_EQ(where(rom, "x_h1", "omega", 1.5).size(), *control == '\0' ? 3U : 1U);
    for (std::size_t row = 0; row < rom.rows(); ++row) {
      const double omega = rom.column("omega")[row];
      const double x = rom.column("x_h1")[row];
      const double elastic = 2.0 - 2.0 * omega * omega + 0.75 * x * x;
      // The backbone is interpolated, which is good to 1e-5 in frequency.
      EXPECT_NEAR(x * std::hypot(elastic, 0.1 * omega) / rom.column("force")[row], 1.0, 3e-4);
      EXPECT_NEAR(rom.column("x_h1_phase")[row], std::atan2(0.1 * omega, elastic), 3e-4);
      EXPECT_NEAR(*control == '\0' ? rom.column("force")[row] : x * omega * omega, 0.4, 1e-12);
    }
  }
}

TEST(EpmcRom, ALevelBeyondTheBackboneNamesTheRangeToExtend) {
  const AnalysisResult rom =
      run_text(oscillator, {"analysis.rom={ type = 'epmc_rom', backbone = 'mode', levels = [0.4, "
                            "50], omega = [0.5, 2.5] }"})
          .analysis("rom");
  EXPECT_EQ(rom.status, Status::stopped);
  EXPECT_THAT(rom.reason, testing::ContainsRegex("At level 50, .*extend analysis.mode.q"));
  EXPECT_EQ(largest(rom.column("level")), 0.4);
}

TEST(VprnmRom, ALevelBeyondItsBackboneIsRefusedOnlyIfItIsToRun) {
  const std::vector<std::string> narrow = {"analysis.peak.levels=[20, 21]"};
  EXPECT_THAT([&] { three_masses("rom_peak", narrow); },
              testing::ThrowsMessage<InputError>(HasSubstr("Extend analysis.peak.levels")));
  EXPECT_EQ(three_masses("peak", narrow).column("level").back(), 21.0);
}

TEST(VprnmRom, OnAPeakDrawsTheSuperharmonicOfASweep) {
  const AnalysisResult rom = three_masses("rom_peak", {"analysis.rom_peak.levels=[23]"});
  const AnalysisResult sweep = three_masses(
      "hbm_amplitude",
      {"analysis.hbm_amplitude.levels=[23]", "analysis.hbm_amplitude.omega=[0.9, 1.1]"});
  const double height = largest(sweep.column("x1_h3"));
  EXPECT_NEAR(largest(rom.column("x1_h3")) / height, 1.0, 0.01);
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    // This resonance has a shoulder that no single mode has; docs/validation.md gives the error.
    EXPECT_NEAR(interpolate(rom.column("omega"), rom.column("x1_h3"), sweep.column("omega")[row]),
                sweep.column("x1_h3")[row], 0.12 * height);
  }
}

TEST(ErrorEstimates, MatchWhatFinerSettingsReallyChangeAndNameThem) {
  const auto at = [](int harmonics, int samples) {
    return three_masses(
        "hbm_amplitude",
        {"analysis.hbm_amplitude.levels=[50]", "analysis.hbm_amplitude.omega=[0.9, 1.1]",
         fmt::format("analysis.hbm_amplitude.harmonics={}", harmonics),
         fmt::format("analysis.hbm_amplitude.samples={}", samples)});
  };

  const AnalysisResult coarse = at(3, 8);
  const std::vector<double>& estimates = coarse.arrays.at("error_estimates").values;
  ASSERT_EQ(estimates.at(estimates.size() - 3), 3.0);
  const auto height = [omega = estimates.at(estimates.size() - 4)](const AnalysisResult& sweep) {
    return interpolate(sweep.column("omega"), sweep.column("x1_h3"), omega);
  };
  const double really = std::abs(height(coarse) / height(at(3, 2048)) - 1.0);
  EXPECT_GT(estimates.back(), 0.5 * really);
  EXPECT_LT(estimates.back(), 2.0 * really);
  EXPECT_THAT(coarse.warnings, testing::Contains(HasSubstr("Raise samples")));
  EXPECT_THAT(at(7, 1024).warnings, testing::IsEmpty());
  EXPECT_THAT(three_masses("epmc_mode1").warnings, testing::Contains(HasSubstr("Raise harmonics")));
}

}  // namespace
}  // namespace overtone::test
