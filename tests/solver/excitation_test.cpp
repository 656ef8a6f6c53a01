// Base motion, unbalance, loads on several harmonics, sweeps in level, and subharmonics.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/cases.hpp"
#include "support/oscillators.hpp"

namespace overtone::test {
namespace {

using Complex = std::complex<double>;

const std::string sweep = R"(analysis.sweep = { type = "hbm", levels = 0.3, omega = [0.3, 5] })";

/// Of the linear oscillator, for a motion Re(X exp(i omega t)).
Complex impedance(double omega) { return {8.0 - 2.0 * omega * omega, 0.4 * omega}; }

TEST(BaseMotion, MatchesTheTransmissibility) {
  for (const auto& [quantity, power] :
       {std::pair("displacement", 0), {"velocity", 1}, {"acceleration", 2}}) {
    const AnalysisResult result = finished(
        run_text(linear_oscillator + sweep,
                 {fmt::format("load.base = {{ influence = 1, quantity = '{}' }}", quantity)}));
    for (std::size_t row = 0; row < result.rows(); ++row) {
      const double omega = result.column("omega")[row];
      const double base = 0.3 / std::pow(omega, power);
      const Complex absolute = Complex(8.0, 0.4 * omega) / impedance(omega);
      EXPECT_NEAR(result.column("x_absolute_h1")[row] / base, std::abs(absolute), 1e-7);
      EXPECT_NEAR(result.column("x_absolute_h1_phase")[row], -std::arg(absolute), 1e-7);
      EXPECT_NEAR(result.column("x_h1")[row] / base, std::abs(absolute - 1.0), 1e-7);
      EXPECT_NEAR(result.column("force")[row], base * omega * omega, 1e-9);
    }
  }
}

TEST(BaseMotion, GivesTheAbsoluteAccelerationInTime) {
  const AnalysisResult result = finished(run_text(linear_oscillator + R"(
    load.base = { influence = 1, quantity = "acceleration" }
    analysis.shake = { type = "transient", level = 0.3, omega = 3, periods = 80 })"));
  const Complex transmitted = last_harmonic(result.column("x_absolute_acceleration"), 256, 1);
  EXPECT_NEAR(std::abs(transmitted), 0.3 * std::abs(Complex(8.0, 1.2) / impedance(3.0)), 1e-4);
}

TEST(Unbalance, GrowsWithTheSquareOfTheFrequency) {
  const AnalysisResult result =
      finished(run_text(linear_oscillator + sweep, {"load.unbalance = x"}));
  for (std::size_t row = 0; row < result.rows(); ++row) {
    const double omega = result.column("omega")[row];
    EXPECT_NEAR(result.column("x_h1")[row], 0.3 * omega * omega / std::abs(impedance(omega)), 1e-7);
  }
}

TEST(SeveralHarmonics, AddUpInALinearSystemWithOrWithoutControl) {
  for (const char* control : {"analysis.sweep.samples = 64",
                              "analysis.sweep.control = { point = 'x', quantity = 'velocity' }"}) {
    const AnalysisResult result =
        finished(run_text(linear_oscillator + sweep,
                          {"load.harmonic = x",
                           "load.more.third = { order = 3, scale = 0.5, phase = 0.7 }", control}));
    double highest = 0.0;
    for (std::size_t row = 0; row < result.rows(); ++row) {
      const auto value = [&](const char* column) { return result.column(column)[row]; };
      const Complex third =
          0.5 * std::polar(value("force"), -0.7) / impedance(3.0 * value("omega"));
      EXPECT_NEAR(value("x_h3"), std::abs(third), 1e-7);
      const double lag = value("x_h3_phase") + 3.0 * value("x_h1_phase");
      EXPECT_NEAR(std::abs(std::polar(1.0, -lag) - third / std::abs(third)), 0.0, 1e-6);
      highest = std::max(highest, value("x_h3") / value("force"));
    }
    EXPECT_NEAR(highest, 0.5 / 0.8, 0.01);
  }
}

TEST(SeveralHarmonics, AgreeWithTimeIntegration) {
  const Results results = run_text(duffing_oscillator + R"(
    load.more.second = { order = 2, scale = 0.8, phase_degrees = 40 }
    analysis.sweep = { type = "hbm", levels = 0.2, omega = [0.8, 0.8], harmonics = 9 }
    analysis.time = { type = "transient", level = 0.2, omega = 0.8, periods = 100, steps_per_period = 1024 })");
  for (const int order : {1, 2, 4}) {
    EXPECT_NEAR(std::abs(last_harmonic(results.analysis("time").column("x"), 1024, order)) /
                    results.analysis("sweep").column(fmt::format("x_h{}", order))[0],
                1.0, 1e-3);
  }
}

TEST(InLevel, FollowsTheClosedFormThroughBothFolds) {
  const AnalysisResult result = finished(run_text(duffing_oscillator + R"(
    [analysis.sweep]
    type = "hbm"
    continued_in = "level"
    omega = [0.8, 1.3]
    levels = [0.01, 1]
    stops = [0.2]
    harmonics = 1)"));
  for (std::size_t row = 0; row < result.rows(); ++row) {
    const double omega = result.column("omega")[row];
    const double x = result.column("x_h1")[row];
    EXPECT_NEAR(x * std::hypot(1.0 - omega * omega + 0.375 * x * x, 0.05 * omega),
                result.column("level")[row], 1e-7);
  }
  EXPECT_THAT(where(result, "omega", "level", 0.2), testing::ElementsAre(0.8, 1.3, 1.3, 1.3));
}

TEST(Start, IsChosenAnewByAnExtendingCaseAndIsNeverOverwritten) {
  const Scratch scratch;
  const std::string decay = "analysis.decay = { type = 'transient', periods = 1, start = ";
  run({{scratch.write("parent.toml", duffing_oscillator + sweep + "\n" + decay +
                                         "{ analysis = 'sweep', omega = 1.4 } }")}});
  const Results child = run_file(
      scratch.write("child.toml", "extends = 'parent.toml'\nanalysis.decay.start.row = 1"));
  const std::vector<double>& first = child.analysis("sweep").arrays.at("coefficients").values;
  EXPECT_NEAR(finished(child).column("x")[0], first[1] + first[5] + first[9], 1e-9);

  const auto other = scratch.write(
      "other.toml", duffing_oscillator + decay + "{ results = 'results', analysis = 'sweep' } }");
  EXPECT_THAT([&] { run({{other}}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("sweep would be lost")));
}

TEST(InLevel, EstimatesTheErrorsOfTwoSolutionsAtOneLevelApart) {
  const AnalysisResult result = finished(run_text(duffing_oscillator + R"(
    analysis.sweep = { type = "hbm", omega = 1.3, levels = [0.2, 0.01], start = { coefficients = [0, 1.35, 0.7] } })"));
  ASSERT_EQ(result.column("level").front(), result.column("level").back());
  EXPECT_THAT(result.warnings, testing::IsEmpty());
}

const std::string subharmonic = duffing_oscillator + R"(
  [analysis.third]
  type = "hbm"
  subharmonic = 3
  levels = 4
  omega = [3, 12]
  stops = [3.7]
  harmonics = 9
  stability = true
  start = { omega = 3.7, coefficients = [0, -1.2, 0, 0, 0, -0.3, 0] }
)";

TEST(Subharmonic, IsAClosedBranchOnWhichTimeIntegrationStays) {
  const AnalysisResult third = finished(run_text(subharmonic));
  EXPECT_EQ(third.column("omega").front(), third.column("omega").back());
  EXPECT_NEAR(third.column("x_h1").front(), third.column("x_h1").back(), 1e-6);
  EXPECT_GT(std::ranges::min(third.column("x_h1")), 0.1);
  EXPECT_EQ(std::ranges::count(third.column("bifurcation"), 1.0), 2);

  std::size_t row = 0;
  while (third.column("omega").at(row) != 3.7 || third.column("stable")[row] == 0.0) ++row;
  const AnalysisResult time = finished(run_text(subharmonic + fmt::format(R"(
    [analysis.time]
    type = "transient"
    start = {{ analysis = "third", row = {} }}
    keep_forcing = true
    periods = 300)",
                                                                          row + 1)));
  for (const int order : {1, 3}) {
    EXPECT_NEAR(std::abs(last_harmonic(time.column("x"), 3 * 256, order)) /
                    third.column(fmt::format("x_h{}", order))[row],
                1.0, 1e-3);
  }
}

TEST(Subharmonic, IsNotFakedByAStartThatLeadsToTheOrdinaryResponse) {
  const AnalysisResult third =
      run_text(subharmonic, {"analysis.third.start.coefficients = [0, 0.01, 0]"}).analyses[0];
  EXPECT_EQ(third.rows(), 0U);
  EXPECT_THAT(third.reason, testing::HasSubstr("the start leads to no such solution"));
}

TEST(Start, FromStoredResultsReachesTheBranchAtAnotherLevel) {
  const Scratch scratch;
  run({{scratch.write("case.toml", subharmonic), {"analysis.third.stability = false"}}});
  const auto at_stop = [&](const std::string& start) {
    std::vector<double> found =
        where(finished(run_file(scratch / "case.toml", {"analysis.third.stability = false",
                                                        "analysis.third.levels = 4.2", start})),
              "x_h1", "omega", 3.7);
    return std::vector{std::ranges::min(found), std::ranges::max(found)};
  };
  EXPECT_THAT(
      at_stop("analysis.third.start = { results = 'results', analysis = 'third', omega = 4 }"),
      testing::Pointwise(testing::DoubleNear(1e-6), at_stop("title = direct")));
}

}  // namespace
}  // namespace overtone::test
