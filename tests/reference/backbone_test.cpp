#include "reference/reference.hpp"

namespace overtone::test {
namespace {

class Backbones : public Reference {
 protected:
  /// Solves `name` at the values of the reference's column `x`, which it then calls `own_x`.
  static std::pair<AnalysisResult, AnalysisResult> at_stops(
      const std::string& folder, const std::string& name, const std::string& file,
      const std::string& x, std::vector<std::string> overrides = {}) {
    AnalysisResult expected = table(fmt::format("{}/{}.csv", folder, file));
    overrides.push_back(fmt::format("analysis.{}.stops={}", name, list(expected.column(x))));
    return {finished(run_file(path(folder) / "study.toml", overrides, {name})),
            std::move(expected)};
  }

  static void expect_mode(const std::string& folder, const std::string& name,
                          const std::string& file) {
    const auto [found, expected] = at_stops(folder, name, file, "q");
    EXPECT_LT(gap(found, expected, "q", "omega", true), 1e-5);
    EXPECT_LT(gap(found, expected, "q", "zeta", true), 5e-3);
  }

  static void expect_vprnm(const std::string& folder, const std::string& name,
                           const std::string& file, const std::string& x,
                           const std::string& harmonic,
                           const std::vector<std::string>& overrides = {}) {
    const auto [found, expected] = at_stops(folder, name, file, x, overrides);
    EXPECT_LT(gap(found, expected, x, "omega", true), 1e-5);
    EXPECT_LT(gap(found, expected, x, harmonic), 1e-2);
  }
};

TEST_F(Backbones, ModesOfThreeMasses) {
  expect_mode("three_dof", "epmc_mode1", "epmc_mode1");
  expect_mode("three_dof", "epmc_mode2", "epmc_mode2");
}

TEST_F(Backbones, ModesOfTheBeam) {
  expect_mode("hbrb", "bending1", "epmc_bending1");
  expect_mode("hbrb", "bending3", "epmc_bending3");
}

TEST_F(Backbones, VprnmOfThreeMasses) {
  expect_vprnm("three_dof", "vprnm_force", "vprnm_force", "force", "_h3");
  expect_vprnm("three_dof", "vprnm_amplitude", "vprnm_amplitude", "x1_h1", "_h3");
  expect_vprnm("three_dof", "vprnm_amplitude", "vprnm_amplitude_filtered", "x1_h1", "_h3",
               {"analysis.vprnm_amplitude.modal_filter=true"});
}

TEST_F(Backbones, VprnmOfTheBeam) { expect_vprnm("hbrb", "vprnm", "vprnm", "level", "_h7"); }

TEST_F(Backbones, ReducedModelsOfThreeMasses) {
  const Results results = run_file(path("three_dof/study.toml"));
  for (const AnalysisResult& analysis : results.analyses)
    EXPECT_EQ(analysis.status, Status::finished) << analysis.name;
  for (const char* name : {"rom_vprnm", "rom_epmc_force", "rom_epmc_amplitude"}) {
    const AnalysisResult expected = table(fmt::format("three_dof/{}.csv", name));
    for (const double level : levels(expected)) {
      for (const char* part : {"_", "force"}) {
        EXPECT_LT(
            gap(at_level(results.analysis(name), level), at_level(expected, level), "omega", part),
            0.02);
      }
    }
  }
}

TEST_F(Backbones, SwappedModesOfThreeMasses) {
  const AnalysisResult found = finished(run_file(
      shipped_case("three_dof_swapped"),
      {"analysis.hbm_amplitude.levels=[30]", "forces.joint.scheme=sampled"}, {"hbm_amplitude"}));
  EXPECT_LT(gap(found, table("three_dof/swapped_hbm_amplitude.csv"), "omega", "_"), 0.01);
}

TEST_F(Backbones, PeakOfTheBeamAndItsReducedModel) {
  const std::vector<double> between = {7.3575, 12.2625, 29.43};
  const Results results =
      run_file(path("hbrb/study.toml"),
               {"analysis.vprnm.type=peak", "analysis.vprnm.point=tip",
                "analysis.hbm.levels=" + list(between),
                "analysis.rom.levels=[4.905, 7.3575, 9.81, 12.2625, 19.62, 29.43, 39.24, 58.86]"},
               {"rom", "hbm"});
  const AnalysisResult& peak = results.analysis("vprnm");
  EXPECT_EQ(peak.status, Status::finished);
  // A row that stopped on a ripple of the flank would stand out by a fifth of the half-width.
  const std::vector<double>& omega = peak.column("omega");
  for (std::size_t row = 1; row + 1 < peak.rows(); ++row) {
    EXPECT_NEAR(omega[row], 0.5 * (omega[row - 1] + omega[row + 1]), 0.03)
        << peak.column("level")[row];
  }
  const auto expect_drawn = [&](const AnalysisResult& sweeps, double level) {
    EXPECT_LT(
        gap(at_level(results.analysis("rom"), level), at_level(sweeps, level), "omega", "tip_h7"),
        0.03)
        << level;
  };
  const AnalysisResult expected = table("hbrb/hbm.csv");
  for (const double level : levels(expected)) {
    const double ratio = interpolate(peak.column("level"), peak.column("tip_h7"), level) /
                         largest(where(expected, "tip_h7", "level", level));
    fmt::print("peak over the sweep's maximum at level {}: {:.4f}\n", level, ratio);
    EXPECT_NEAR(ratio, 1.0, 0.01) << level;
    expect_drawn(expected, level);
  }
  for (const double level : between) expect_drawn(results.analysis("hbm"), level);
}

TEST_F(Backbones, SamplingErrorAtTheBeamsHighestPeak) {
  const auto at = [](int samples) {
    return finished(run_file(
        path("hbrb/study.toml"),
        {"analysis.vprnm.type=peak", "analysis.vprnm.point=tip",
         "analysis.vprnm.levels=[58.86, 58.86]", fmt::format("analysis.vprnm.samples={}", samples),
         fmt::format("analysis.vprnm.estimate_errors={}", samples == 128)},
        {"vprnm"}));
  };
  const AnalysisResult coarse = at(128);
  const double really = std::abs(coarse.column("tip_h7")[0] / at(2048).column("tip_h7")[0] - 1.0);
  const double estimate = coarse.arrays.at("error_estimates").values.at(4);
  fmt::print("sampling error {:.4f}, estimated as {:.4f}\n", really, estimate);
  EXPECT_GT(estimate, 0.5 * really);
  EXPECT_LT(estimate, 2.0 * really);
}

}  // namespace
}  // namespace overtone::test
