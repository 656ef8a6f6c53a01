// The beam's backbone by two roads: EPMC, and a synthetic ring-down analysed like a measured one.
#include <fmt/format.h>

#include "overtone/records.hpp"
#include "support/cases.hpp"

namespace overtone::test {
namespace {

TEST(BeamRingDown, GivesTheBackboneAndTheFrictionCoefficient) {
  const auto path = shipped_case("hbrb") / "ringdown.toml";
  const AnalysisResult decay = finished(run_file(path, {}, {"decay"}));
  // A clock that runs fast offsets the frequencies by 0.2 Hz, and leaves the damping ratios.
  std::vector<double> time = decay.column("time");
  for (double& instant : time) instant *= 82.5 / 82.7;
  const Scratch scratch;
  write_table(scratch / "backbone.csv",
              ringdown(Record{.channels = {{"tip", decay.column("tip_acceleration"), time}}},
                       {.low_hz = 60, .high_hz = 100}));

  const std::vector<CaseRun> members =
      run({{path,
            {fmt::format("measured.test = {{ file = '{}', analysis = 'bending1', point = 'tip', "
                         "quantity = 'acceleration' }}",
                         (scratch / "backbone.csv").string()),
             "sweep = { 'forces.joint.friction' = [0.5, 0.55, 0.6] }",
             "analysis.bending1.estimate_errors = false"}}},
          {.folder = scratch / "out", .only = {"bending1"}});
  ASSERT_EQ(members.size(), 3U);
  const AnalysisResult& fit = members[1].results.analysis("measured.test");
  EXPECT_TRUE(fit.attributes.contains("best_fit"));
  // 64 steps a period lower the frequency by 0.07 Hz.
  EXPECT_NEAR(std::stod(fit.attributes.at("frequency_offset_hz")), 0.2 - 0.07, 0.01);

  // Each from the row of the smallest amplitude.
  for (const std::string column : {"frequency_hz", "zeta"}) {
    const std::vector<double>& found = fit.column(column);
    const std::vector<double>& expected = fit.column("model_" + column);
    const double whole = std::abs(expected.front() - expected.back());
    const double offset = column == "zeta" ? 0.0 : found.back() - expected.back();
    double worst = 0.0;
    for (std::size_t row = 0; row < found.size(); ++row)
      worst = std::max(worst, std::abs(found[row] - offset - expected[row]) / whole);
    fmt::print("{}: within {:.1f}% of its change of {:.3g}\n", column, 100.0 * worst, whole);
    EXPECT_LT(worst, 0.1);
  }
}

}  // namespace
}  // namespace overtone::test
