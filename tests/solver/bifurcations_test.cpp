// Bifurcations, further branches and curves of folds, against closed forms and time integration.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

std::vector<std::size_t> rows_where(const AnalysisResult& result,
                                    const std::map<std::string, double>& values) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < result.rows(); ++row) {
    if (std::ranges::all_of(
            values, [&](const auto& one) { return result.column(one.first)[row] == one.second; }))
      rows.push_back(row);
  }
  return rows;
}

// x'' + c x' + x + g x^3 = F cos(omega t). With one harmonic of amplitude a,
// F^2 = a^2 (detuning^2 + (c omega)^2), where the detuning is 1 - omega^2 + 3/4 g a^2.
constexpr double viscosity = 0.04, hardening = 0.2;
const std::string one_harmonic = R"(
  model = { mass = 1, stiffness = 1, damping = 0.04 }
  points.x.dof = 1
  load.harmonic = "x"
  forces.spring = { law = "cubic", q = [1], stiffness = 0.2 }
  analysis.sweep = { type = "hbm", harmonics = 1, estimate_errors = false, omega = [0.8, 2], levels = 0.1 }
)";

/// The derivative of F^2 by a^2, which is zero at a fold, against the size of its terms.
double fold_condition(const AnalysisResult& result, std::size_t row) {
  const double omega = result.column("omega")[row];
  const double stiffening = 0.75 * hardening * std::pow(result.column("x_h1")[row], 2);
  const double detuning = 1.0 - omega * omega + stiffening;
  return 1.0 + detuning * (detuning + 2.0 * stiffening) / std::pow(viscosity * omega, 2);
}

/// There the second derivative vanishes too, so the detuning is -c omega / sqrt(3).
std::pair<double, double> cusp_level_and_omega() {
  const double half = 0.5 * std::sqrt(3.0) * viscosity, omega = half + std::hypot(half, 1.0);
  const double square = 2.0 * viscosity * omega / (std::sqrt(3.0) * 0.75 * hardening);
  return {std::sqrt(square * 4.0 / 3.0) * viscosity * omega, omega};
}

TEST(Folds, AreRowsEvenWhereTwoLieBetweenTheSteps) {
  for (const double excess : {1e-3, 1e-2, 0.1, 3.0}) {
    const AnalysisResult sweep = finished(
        run_text(one_harmonic, {fmt::format("analysis.sweep.levels = {}",
                                            (1.0 + excess) * cusp_level_and_omega().first)}));
    const auto folds = rows_where(sweep, {{"bifurcation", 1}});
    EXPECT_EQ(folds.size(), 2U) << excess;
    for (const std::size_t row : folds) EXPECT_NEAR(fold_condition(sweep, row), 0.0, 1e-5);
  }
  const AnalysisResult below = finished(
      run_text(one_harmonic,
               {fmt::format("analysis.sweep.levels = {}", 0.999 * cusp_level_and_omega().first)}));
  EXPECT_THAT(rows_where(below, {{"bifurcation", 1}}), testing::IsEmpty());
}

TEST(Folds, AStopBesideATipHasBothOfItsSolutions) {
  const AnalysisResult sweep = finished(run_text(one_harmonic));
  const std::vector<double> tips = where(sweep, "omega", "bifurcation", 1);
  for (const double gap : {1e-4, 1e-6, 1e-8}) {
    const double high = tips.at(0) * (1.0 - gap), low = tips.at(1) * (1.0 + gap);
    const AnalysisResult stopped = finished(
        run_text(one_harmonic, {fmt::format("analysis.sweep.stops = [{}, {}]", low, high)}));
    for (const double stop : {low, high}) {
      const auto rows = rows_where(stopped, {{"omega", stop}});
      ASSERT_EQ(rows.size(), 3U) << gap;
      EXPECT_GT(fold_condition(stopped, rows[0]), 0.0);
      EXPECT_LT(fold_condition(stopped, rows[1]), 0.0);
      EXPECT_GT(fold_condition(stopped, rows[2]), 0.0);
    }
  }
}

TEST(FoldCurves, MeetInTheCuspOfTheClosedForm) {
  const AnalysisResult folds = finished(run_text(
      one_harmonic +
      R"(analysis.folds = { type = "folds", along = "sweep", levels = [0.01, 0.2], stops = [0.05] })"));
  for (std::size_t row = 0; row < folds.rows(); ++row)
    EXPECT_NEAR(fold_condition(folds, row), 0.0, 1e-4);
  EXPECT_EQ(largest(folds.column("branch")), 1.0);
  for (const double level : {0.05, 0.1, 0.2})
    EXPECT_EQ(rows_where(folds, {{"level", level}}).size(), 2U);
  const auto cusps = rows_where(folds, {{"bifurcation", 5}});
  ASSERT_EQ(cusps.size(), 1U);
  EXPECT_NEAR(folds.column("level")[cusps[0]], cusp_level_and_omega().first, 1e-9);
  EXPECT_NEAR(folds.column("omega")[cusps[0]], cusp_level_and_omega().second, 1e-8);
}

TEST(FoldCurves, NeedASweepThatHasAFold) {
  const Results results =
      run_text(one_harmonic +
                   R"(analysis.folds = { type = "folds", along = "sweep", levels = [0.01, 0.2] })",
               {"analysis.sweep.levels = 0.01"});
  EXPECT_THAT(results.analysis("folds").reason, HasSubstr("sweep has no fold"));
}

TEST(Isolas, AreFoundBetweenTheLevelsAtWhichTheyAreBornAndMerge) {
  // The absorber of Detroux, Habib, Masset and Kerschen, arXiv:1604.05524, with more damping.
  const std::string absorber = R"(
    model.mass = [[1, 0], [0, 0.05]]
    model.stiffness = [[1.0454, -0.0454], [-0.0454, 0.0454]]
    model.damping = [[0.016, -0.013], [-0.013, 0.013]]
    points.x.dof = 1
    load.harmonic = "x"
    forces.host = { law = "cubic", q = [1, 0], stiffness = 1 }
    forces.absorber = { law = "cubic", q = [1, -1], stiffness = 0.0042 }
    analysis.sweep = { type = "hbm", omega = [0.5, 3.5], levels = 0.16, stops = [2], harmonics = 5, samples = 64, estimate_errors = false }
  )";
  const AnalysisResult main = finished(run_text(absorber));
  EXPECT_THAT(main.warnings, Contains(HasSubstr("an isola")));
  EXPECT_LT(largest(main.column("x_h1")), 1.0);

  const std::string all = absorber + R"(
    analysis.folds = { type = "folds", along = "sweep", levels = [0.05, 0.3] }
  )";
  const Results results = run_text(all, {"analysis.sweep.branches = 'all'"});
  const AnalysisResult& sweep = results.analysis("sweep");
  EXPECT_THAT(sweep.warnings, testing::IsEmpty());
  EXPECT_EQ(largest(sweep.column("branch")), 2.0);
  EXPECT_EQ(rows_where(sweep, {{"branch", 2}, {"bifurcation", 1}}).size(), 2U);
  const auto on_isola = rows_where(sweep, {{"branch", 2}, {"omega", 2}});
  ASSERT_EQ(on_isola.size(), 2U);
  const std::size_t upper =
      std::ranges::max(on_isola, {}, [&](std::size_t row) { return sweep.column("x_h1")[row]; });
  const AnalysisResult time =
      finished(run_text(absorber, {"analysis.sweep.branches = 'all'",
                                   transient_from_sweep(fmt::format("row = {}", upper + 1), 400)}));
  EXPECT_NEAR(std::abs(last_harmonic(time.column("x"), 256, 1)), sweep.column("x_h1")[upper], 5e-3);

  // Just inside the two levels there is an isola, and just outside there is none.
  std::vector<double> ends = where(results.analysis("folds"), "level", "bifurcation", 6);
  ASSERT_EQ(ends.size(), 2U);
  std::ranges::sort(ends);
  for (const auto& [level, branches] : {std::pair(0.998 * ends[0], 1.0),
                                        {1.002 * ends[0], 2.0},
                                        {0.998 * ends[1], 2.0},
                                        {1.002 * ends[1], 1.0}}) {
    const AnalysisResult own =
        finished(run_text(absorber, {"analysis.sweep.branches = 'all'",
                                     fmt::format("analysis.sweep.levels = {}", level)}));
    EXPECT_EQ(largest(own.column("branch")), branches) << level;
  }
}

// With friction, negative damping and cubic damping, the force that sustains the resonance is
// 4 f / pi - c a + 3/4 d a^3. Above its minimum there is an isola, and the main branch has no fold.
TEST(Isolas, AreFoundFromTheBackboneWhereNothingFolds) {
  const std::string text = R"(
    model = { mass = 1, stiffness = 1, damping = -0.1 }
    points.x.dof = 1
    load.harmonic = "x"
    forces.friction = { law = "tanh", q = [1], slip_force = 0.1, speed = 0.05 }
    forces.brake = { law = "cubic_damping", q = [1], damping = 0.04 }
    analysis.sweep = { type = "hbm", omega = [0.8, 1.2], levels = 0.08, stops = [1], harmonics = 1, samples = 512, estimate_errors = false }
  )";
  EXPECT_THAT(finished(run_text(text)).warnings, Contains(HasSubstr("an isola")));
  const AnalysisResult sweep = finished(run_text(text, {"analysis.sweep.branches = 'all'"}));
  const auto rows = rows_where(sweep, {{"branch", 2}, {"omega", 1}});
  ASSERT_EQ(rows.size(), 2U);
  for (const std::size_t row : rows) {
    const double a = sweep.column("x_h1")[row];
    EXPECT_NEAR(0.4 / std::numbers::pi - 0.1 * a + 0.03 * a * a * a, 0.08, 6e-4);
  }
}

const std::string hard_driven = R"(
  model = { mass = 1, stiffness = 1, damping = 0.21 }
  points.x.dof = 1
  load.harmonic = "x"
  forces.spring = { law = "cubic", q = [1], stiffness = 1 }
  analysis.sweep = { type = "hbm", omega = 1, levels = [1, 37], stops = [6, 30, 36.5], harmonics = 19, samples = 128, estimate_errors = false }
)";

TEST(FurtherBranches, AreNamedByASweepThatPassesThem) {
  EXPECT_THAT(finished(run_text(hard_driven)).warnings, Contains(HasSubstr("at a branch point")));
}

TEST(FurtherBranches, AppearOnceAndHoldTheMotionThatStartsOnThem) {
  const Scratch scratch;
  const auto path = scratch.write("case.toml", hard_driven);
  run({{path, {"analysis.sweep.branches = 'all'", "analysis.sweep.stability = true"}}},
      {.folder = scratch.path() / "all"});
  const AnalysisResult sweep = read_results(scratch.path() / "all").analysis("sweep");
  for (const std::size_t row : rows_where(sweep, {{"bifurcation", 2}}))
    EXPECT_NEAR(sweep.column("multiplier")[row], 1.0, 1e-2);
  for (const auto& [level, period, count] :
       {std::tuple(6.0, 1, 2U), {30.0, 1, 2U}, {36.5, 2, 3U}}) {
    EXPECT_EQ(rows_where(sweep, {{"level", level}}).size(), count);
    const auto stable = rows_where(sweep, {{"level", level}, {"stable", 1}});
    ASSERT_EQ(stable.size(), 1U) << level;
    const std::size_t row = stable[0];
    EXPECT_GT(sweep.column("branch")[row], 1.0);
    EXPECT_EQ(sweep.column("period")[row], period);
    const AnalysisResult time = finished(run_text(
        hard_driven,
        {fmt::format(
            "analysis = {{ time = {{ type = 'transient', periods = 40, steps_per_period = 4096, "
            "record_periods = 2, "
            "keep_forcing = true, start = {{ results = '{}', analysis = 'sweep', row = {} }} }} }}",
            (scratch.path() / "all").string(), row + 1)}));
    for (const auto& [name, order] : {std::pair("x_half", 1), {"x_h1", 2}, {"x_h2", 4}})
      EXPECT_NEAR(std::abs(last_harmonic(time.column("x"), 8192, order)), sweep.column(name)[row],
                  2e-3)
          << name;
    const double mean = sweep.column("x_h0")[row];
    const auto [low, high] = std::ranges::minmax(time.column("x"));
    EXPECT_NEAR(std::max(high - mean, mean - low), sweep.column("x_peak")[row], 5e-3);
  }
}

// In x'' + c x' + x + b x^2 = F cos(omega t) a small motion of amplitude a modulates the stiffness
// by 2 b a. By Mathieu's equation the period doubles, near omega = 2, where (b a)^2 = (1 - omega^2
// / 4)^2 + (c omega / 2)^2.
TEST(FurtherBranches, DoubleThePeriodBetweenTheEdgesOfMathieusTongue) {
  const AnalysisResult sweep = finished(run_text(R"(
    model = { mass = 1, stiffness = 1, damping = 0.002 }
    points.x.dof = 1
    load.harmonic = "x"
    forces.spring = { law = "polynomial", q = [1], terms = [[1, 1, 2]] }
    analysis.sweep = { type = "hbm", omega = [1.9, 2.1], levels = 0.012, branches = "all", stops = [2] })"));
  const auto edges = rows_where(sweep, {{"branch", 1}, {"bifurcation", 2}});
  ASSERT_EQ(edges.size(), 2U);
  for (const std::size_t row : edges) {
    const double omega = sweep.column("omega")[row];
    EXPECT_NEAR(std::hypot(1.0 - omega * omega / 4.0, 0.001 * omega) / sweep.column("x_h1")[row],
                1.0, 0.02);
  }
  const auto doubled = rows_where(sweep, {{"omega", 2}, {"period", 2}});
  ASSERT_EQ(doubled.size(), 1U);
  EXPECT_GT(sweep.column("x_half")[doubled[0]], 5.0 * sweep.column("x_h1")[doubled[0]]);
}

}  // namespace
}  // namespace overtone::test
