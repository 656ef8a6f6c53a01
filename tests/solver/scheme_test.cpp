// The two schemes in whole cases: which one a case gets, what is kept of earlier work, and whether
// all analyses of a rough joint tell the same story.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/cases.hpp"
#include "support/rough_block.hpp"

namespace overtone::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

/// A case, and what a release that had only the sampled scheme left of it. Never make those again.
fs::path released(const std::string& name) {
  return fs::path(OVERTONE_SOURCE_DIR) / "tests/solver/released" / name;
}

AnalysisResult iwan_sweep(const std::vector<std::string>& overrides) {
  return finished(run_file(released("case.toml"), overrides));
}

TEST(Scheme, IsSampledByDefaultOnlyWhereACountIsGiven) {
  const auto height = [](const std::vector<std::string>& overrides) {
    return iwan_sweep(overrides).column("x_h3").back();
  };
  const double sampled = height({"forces.joint.scheme=sampled"});
  const double continuous = height({"forces.joint.scheme=continuous"});
  EXPECT_NE(sampled, continuous);
  EXPECT_EQ(height({}), continuous);
  EXPECT_EQ(height({"forces.joint.sliders=100"}), sampled);
  EXPECT_EQ(height({"forces.joint.sliders=7", "forces.joint.scheme=continuous"}), continuous);
  EXPECT_THAT([&] { height({"forces.joint.scheme=continous"}); },
              testing::ThrowsMessage<InputError>(HasSubstr("Did you mean continuous?")));
}

TEST(Scheme, TooFewSlidersAreNamedAndTheirErrorIsEstimated) {
  const Scratch scratch;
  const std::vector<std::string> few = {"forces.joint.sliders=5",
                                        "analysis.sweep.estimate_errors=true"};
  const Results results =
      run({{released("case.toml"), few}}, {.folder = scratch.path()})[0].results;
  EXPECT_THAT(results.analyses[0].warnings, Contains(AllOf(HasSubstr("sliders = 5 in forces.joint"),
                                                           HasSubstr("scheme = \"continuous\""))));
  const auto summary = nlohmann::json::parse(read_text(scratch / "summary.json"));
  const auto& estimate = summary["analyses"]["sweep"]["error_estimates"][0];
  const auto peak = [](const AnalysisResult& sweep) {
    return largest(where(sweep, "x_h1", "level", 0.1));
  };
  EXPECT_NEAR(estimate["more_sliders"].get<double>(),
              std::abs(peak(iwan_sweep(few)) / peak(iwan_sweep({})) - 1.0), 0.01);
  EXPECT_THAT(iwan_sweep({"analysis.sweep.estimate_errors=true"}).warnings, IsEmpty());
}

class EarlierWork : public testing::TestWithParam<const char*> {
 protected:
  EarlierWork() { fs::copy(released(GetParam()), scratch_.path(), fs::copy_options::recursive); }

  Results run_again(const std::vector<std::string>& overrides = {}) {
    const auto count = [&](const Profile& profile) { iterations_ = profile.newton_iterations; };
    return run({{released("case.toml"), overrides}},
               {.folder = scratch_.path(), .on_profile = count})[0]
        .results;
  }

  Scratch scratch_;
  long iterations_ = 0;
};

TEST_P(EarlierWork, IsNotReusedUnderTheNewDefaultAndTheRunSaysWhy) {
  const Results again = run_again();
  EXPECT_THAT(again.warnings,
              Contains(AllOf(HasSubstr("sampled scheme"), HasSubstr("forces.joint"))));
  EXPECT_EQ(finished(again).column("x_h1"), iwan_sweep({}).column("x_h1"));
  EXPECT_THAT(again.resolved_case, HasSubstr("continuous"));
  EXPECT_THAT(run_again().warnings, IsEmpty());
  EXPECT_EQ(iterations_, 0);
  EXPECT_NE(finished(run_again({"forces.joint.scheme=sampled"})).column("x_h1"),
            finished(again).column("x_h1"));
}

INSTANTIATE_TEST_SUITE_P(Scheme, EarlierWork, testing::Values("finished", "stopped"),
                         [](const auto& kind) { return kind.param; });

TEST(Scheme, SampledGivesTheReleasedRowsAndGoesOnFromAReleasedCheckpoint) {
  const Scratch scratch;
  fs::copy(released("stopped"), scratch.path(), fs::copy_options::recursive);
  std::vector<long> iterations;
  RunOptions options{.folder = scratch.path(), .on_profile = [&](const Profile& profile) {
                       iterations.push_back(profile.newton_iterations);
                     }};
  const AnalysisResult expected = finished(read_results(released("finished")));
  for (const bool fresh : {false, true}) {
    options.fresh = fresh;
    const Results found =
        run({{released("case.toml"), {"forces.joint.scheme=sampled"}}}, options)[0].results;
    EXPECT_THAT(found.warnings, IsEmpty());
    EXPECT_THAT(
        where(finished(found), "x_h1", "omega", 1.3),
        testing::Pointwise(testing::DoubleNear(1e-9), where(expected, "x_h1", "omega", 1.3)));
  }
  EXPECT_LT(iterations[0], iterations[1]);
}

TEST(ContinuousJoint, QsmaGivesTheDampingAndShiftOfEpmcFromNanometresOn) {
  const Results results =
      run_text(rough_block,
               {"analysis.quick = { type = 'qsma', mode = 1, q = [2e-9, 2e-7], stops = [2e-8] }"});
  EXPECT_THAT(results.analysis("mode").warnings, IsEmpty());
  const double linear = results.analysis("modes").column("zeta")[0];
  for (const double q : {2e-9, 2e-8, 2e-7}) {
    const auto added = [&](const char* name) {
      // The viscous part goes as the inverse of the frequency.
      const AnalysisResult& backbone = results.analysis(name);
      return where(backbone, "zeta", "q", q).at(0) -
             linear * results.analysis("modes").column("omega")[0] /
                 where(backbone, "omega", "q", q).at(0);
    };
    EXPECT_NEAR(added("quick") / added("mode"), 1.0, 0.015) << q;
  }
}

TEST(ContinuousJoint, TimeStepsSettleOnTheStableResponseOfHarmonicBalance) {
  const double omega = run_text(rough_block).analysis("mode").column("omega").back();
  const Results results = run_text(
      rough_block,
      {fmt::format("analysis.sweep = {{ type = 'hbm', levels = [3], omega = [{0}, {0}], stability "
                   "= true }}",
                   omega),
       fmt::format("analysis.time = {{ type = 'transient', level = 3, omega = {}, periods = 400, "
                   "steps_per_period = 512, record_periods = 1 }}",
                   omega)});
  const AnalysisResult& sweep = results.analysis("sweep");
  EXPECT_EQ(sweep.column("stable")[0], 1.0);
  for (const int order : {1, 3}) {
    EXPECT_NEAR(std::abs(last_harmonic(results.analysis("time").column("x"), 512, order)) /
                    sweep.column(fmt::format("x_h{}", order))[0],
                1.0, 0.01)
        << order;
  }
}

TEST(ContinuousJoint, StaysAtRestInTimeStepsEvenWhereFrictionCarriesALoad) {
  for (const double side_load : {0.0, 300.0}) {
    const AnalysisResult rest = finished(
        run_text(rough_block,
                 {fmt::format("load.static=[{}, 2000]", side_load), "load.prestress_friction=true",
                  "analysis.time = { type = 'transient', level = 0, omega = 3e4, periods = 3 }"}));
    const auto [least, most] = std::ranges::minmax(rest.column("x"));
    EXPECT_LE(most - least, 1e-18 + 1e-4 * most);
  }
}

}  // namespace
}  // namespace overtone::test
