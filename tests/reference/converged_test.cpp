// The beam with the continuous scheme, against the limit of many asperities and samples.
#include <gmock/gmock.h>

#include "reference/reference.hpp"

namespace overtone::test {
namespace {

using Converged = Reference;

TEST_F(Converged, TheBeamsWholeStudy) {
  const AnalysisResult sweeps = table("hbrb/converged_hbm.csv");
  const AnalysisResult backbone = table("hbrb/converged_epmc.csv");
  std::vector<double> stops_hz = sweeps.column("omega");
  for (double& stop : stops_hz) stop /= 2.0 * std::numbers::pi;
  const std::string all_levels = "[4.905, 7.3575, 9.81, 19.62, 29.43, 39.24, 49.05, 58.86]";
  const Results results =
      run_file(path("hbrb/converged.toml"),
               {"analysis.hbm.stops=" + list(stops_hz), "analysis.hbm.frequency_hz=[78.9, 81.1]",
                "analysis.hbm.levels=" + all_levels, "analysis.rom.levels=" + all_levels,
                "analysis.bending1.stops=" + list(backbone.column("q"))});
  for (const AnalysisResult& analysis : results.analyses) {
    EXPECT_EQ(analysis.status, Status::finished) << analysis.name;
    EXPECT_EQ(analysis.warnings, std::vector<std::string>()) << analysis.name;
  }

  for (const double level : levels(sweeps)) {
    const AnalysisResult found = at_level(results.analysis("hbm"), level);
    for (const char* harmonic : {"_h1", "_h7"})
      EXPECT_LT(gap(found, at_level(sweeps, level), "omega", harmonic), 0.02) << level;
    EXPECT_LT(gap(found, at_level(sweeps, level), "omega", "force", true), 0.005) << level;
  }
  EXPECT_LT(gap(results.analysis("bending1"), backbone, "q", "zeta", true), 0.005);
  EXPECT_LT(gap(results.analysis("bending1"), backbone, "q", "omega", true), 2e-5);

  // Three of these levels lie between the reference's, and none but the ends is a row of `peak`.
  const AnalysisResult& peak = results.analysis("peak");
  EXPECT_LT(peak.rows(), 100U);
  EXPECT_LT(results.analysis("vprnm").rows(), 100U);
  for (const double level : levels(results.analysis("hbm"))) {
    const AnalysisResult sweep = at_level(results.analysis("hbm"), level);
    const double ratio = interpolate(peak.column("level"), peak.column("tip_h7"), level) /
                         largest(sweep.column("tip_h7"));
    fmt::print("peak over the sweep's maximum at level {}: {:.4f}\n", level, ratio);
    EXPECT_NEAR(ratio, 1.0, 0.01) << level;
    EXPECT_LT(gap(at_level(results.analysis("rom"), level), sweep, "omega", "tip_h7"), 0.03)
        << level;
  }
}

// Its asperities yield in the first cycle, which then dissipates half as much again as the later
// ones.
TEST_F(Converged, QsmaGivesTheBeamsAddedDamping) {
  const Results results = run_file(
      path("hbrb/converged.toml"),
      {"analysis.quick = { type = 'qsma', mode = 1, q = [1e-4, 1e-4] }"}, {"modes", "quick"});
  const double linear = results.analysis("modes").column("zeta")[0];
  const double expected = where(table("hbrb/converged_epmc.csv"), "zeta", "q", 1e-4).at(0);
  const double ratio = (finished(results).column("zeta")[0] - linear) / (expected - linear);
  fmt::print("qsma's added damping over epmc's: {:.3f}\n", ratio);
  EXPECT_NEAR(ratio, 1.0, 0.1);
}

TEST_F(Converged, TheSampledBeamWarnsOfItsCountHoweverManyTheSamples) {
  const AnalysisResult sweep =
      finished(run_file(path("hbrb"),
                        {"analysis.hbm.levels=[4.905]", "analysis.hbm.samples=2048",
                         "analysis.hbm.frequency_hz=[80.03, 80.15]"},
                        {"hbm"}));
  ASSERT_EQ(sweep.warnings.size(), 1U);
  fmt::print("{}\n", sweep.warnings[0]);
  EXPECT_THAT(sweep.warnings[0], testing::AllOf(testing::HasSubstr("asperities.count = 101"),
                                                testing::HasSubstr("scheme = \"continuous\"")));
}

}  // namespace
}  // namespace overtone::test
