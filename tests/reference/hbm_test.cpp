#include "reference/reference.hpp"

namespace overtone::test {
namespace {

class Sweeps : public Reference {
 protected:
  static void expect_match(const AnalysisResult& found, const AnalysisResult& expected,
                           double tolerance) {
    EXPECT_LT(gap(found, expected, "omega", "_"), tolerance);
    EXPECT_LT(gap(found, expected, "omega", "force", true), tolerance);
  }

  /// Each level is solved at the reference's own frequencies.
  static void expect_match_at_stops(const std::string& folder, const std::string& name) {
    const AnalysisResult all = table(fmt::format("{}/{}.csv", folder, name));
    for (const double level : levels(all)) {
      const AnalysisResult expected = at_level(all, level);
      const std::vector<double>& omega = expected.column("omega");
      const std::string key = "analysis." + name;
      expect_match(
          finished(run_file(path(folder),
                            {key + ".levels=" + list({level}), key + ".stops=" + list(omega),
                             key + ".omega=" + list({omega.front(), omega.back()})},
                            {name})),
          expected, 1e-3);
    }
  }

  static void expect_beam_drawn(const std::string& range) {
    const AnalysisResult found =
        finished(run_file(path("hbrb"), {"analysis.hbm.frequency_hz=" + range}));
    const AnalysisResult expected = table("hbrb/hbm.csv");
    for (const double level : levels(expected))
      expect_match(at_level(found, level), at_level(expected, level), 1e-2);
  }
};

TEST_F(Sweeps, ThreeMassesAtControlledAmplitude) {
  expect_match_at_stops("three_dof", "hbm_amplitude");
}
TEST_F(Sweeps, ThreeMassesAtConstantForce) { expect_match_at_stops("three_dof", "hbm_force"); }
TEST_F(Sweeps, BeamAtItsStops) { expect_match_at_stops("hbrb", "hbm"); }
TEST_F(Sweeps, BeamDrawnUpward) { expect_beam_drawn("[78, 85]"); }
TEST_F(Sweeps, BeamDrawnDownward) { expect_beam_drawn("[85, 78]"); }

TEST_F(Sweeps, BeamModesAtThreePreloads) {
  const AnalysisResult expected = table("hbrb/modes.csv");
  for (const double preload : {6135.0, 9069.0, 12006.0}) {
    const AnalysisResult found =
        finished(run_file(path("hbrb"), {fmt::format("load.preload={}", preload)}, {"modes"}));
    const AnalysisResult some{
        .name = expected.name,
        .columns = {{"mode", "", where(expected, "mode", "preload", preload)},
                    {"frequency_hz", "", where(expected, "frequency_hz", "preload", preload)}}};
    EXPECT_LT(gap(found, some, "mode", "frequency_hz", true), 1e-6);
  }
}

}  // namespace
}  // namespace overtone::test
