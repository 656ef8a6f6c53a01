// Fits to measurements that are made from closed forms.
#include "overtone/fit.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <random>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

constexpr double true_stiffness = 0.6, true_slip_force = 0.3;

/// A Jenkins element beside a unit mass and spring, by its describing function. The noise is 3% in
/// the damping and 0.2% in the frequency, which also has an offset. Each row's noise has the given
/// correlation with that of the row before.
std::string measured_backbone(unsigned seed, int rows = 24, double correlation = 0.0) {
  std::mt19937 generator(seed);
  std::normal_distribution<double> normal;
  double omega_noise = 0.0, zeta_noise = 0.0;
  std::string table = "x_h1,omega,zeta\n";
  for (int row = 0; row < rows; ++row) {
    const double kept = row == 0 ? 0.0 : correlation;
    for (double* noise : {&omega_noise, &zeta_noise})
      *noise = kept * *noise + std::sqrt(1.0 - kept * kept) * normal(generator);
    const double amplitude = 0.7 * std::pow(1.1, 24.0 * row / rows);
    const double angle = std::acos(1.0 - 2.0 * true_slip_force / (true_stiffness * amplitude));
    const double omega =
        std::sqrt(1.0 + true_stiffness * (angle - 0.5 * std::sin(2.0 * angle)) / std::numbers::pi);
    const double zeta = 0.01 / omega + true_stiffness * std::pow(std::sin(angle) / omega, 2) /
                                           (2.0 * std::numbers::pi);
    table += fmt::format("{},{},{}\n", amplitude, 1.003 * omega * (1.0 + 0.002 * omega_noise),
                         zeta * (1.0 + 0.03 * zeta_noise));
  }
  return table;
}

const std::string jenkins_fit = R"(
  model = { mass = 1, stiffness = 1, damping = 0.02 }
  points.x.dof = 1
  forces.joint = { law = "jenkins", q = [1], stiffness = 1, slip_force = 0.1 }
  analysis.mode = { type = "epmc", mode = 1, q = [0.01, 8], harmonics = 1, samples = 512, estimate_errors = false }
  measured.test = { file = "test.csv", analysis = "mode" }
  [fit]
  measured = "test"
  keys = { "forces.joint.stiffness" = [0.1, 2], "forces.joint.slip_force" = [0.05, 1] }
)";

Fit fit_text(const Scratch& scratch, const std::string& text, const std::string& table,
             const std::vector<std::string>& overrides = {}, const RunOptions& options = {}) {
  std::ignore = scratch.write("test.csv", table);
  return fit({scratch.write("case.toml", text), overrides}, options);
}

TEST(Fitting, IntervalsHoldTheTruthAboutAsOftenAsTheyClaim) {
  int held = 0;
  double squares = 0.0;
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Fit found = fit_text(Scratch(), jenkins_fit, measured_backbone(seed));
    EXPECT_TRUE(found.has_converged);
    EXPECT_THAT(found.warnings, testing::IsEmpty());
    for (const auto& [key, truth] :
         {std::pair(found.keys[0], true_stiffness), {found.keys[1], true_slip_force}}) {
      EXPECT_NEAR(key.value / truth, 1.0, 0.05);
      held += key.low <= truth && truth <= key.high ? 1 : 0;
      squares += std::pow((key.value - truth) / (0.25 * (key.high - key.low)), 2) / 40.0;
    }
  }
  RecordProperty("held_of_40", held);
  // Fewer than 35 of 40 would happen once in 70 times. The second shows intervals that are too
  // wide.
  EXPECT_GE(held, 35);
  EXPECT_NEAR(std::sqrt(squares), 1.0, 0.35);
}

TEST(Fitting, WidensItsIntervalsAndWarnsWhereNeighboursShareTheirNoise) {
  int held = 0;
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Fit found = fit_text(Scratch(), jenkins_fit, measured_backbone(seed, 200, 0.85));
    EXPECT_THAT(found.warnings, testing::ElementsAre(testing::HasSubstr("Neighbouring rows")));
    for (const auto& [key, truth] :
         {std::pair(found.keys[0], true_stiffness), {found.keys[1], true_slip_force}})
      held += key.low <= truth && truth <= key.high ? 1 : 0;
  }
  RecordProperty("held_of_40", held);
  // Taken as independent, these rows would give intervals 3.5 times too narrow: about 17 would
  // hold.
  EXPECT_GE(held, 32);
}

TEST(Fitting, GoesOnAfterAStopAndWritesItsFile) {
  const Fit whole = fit_text(Scratch(), jenkins_fit, measured_backbone(1));
  const Scratch scratch;
  const auto results = scratch.path() / "results";
  EXPECT_THROW(fit_text(scratch, jenkins_fit, measured_backbone(1), {},
                        {.should_stop = [&] { return exists(results / "fit" / "run_008"); }}),
               Interrupted);
  const Fit resumed = fit_text(scratch, jenkins_fit, measured_backbone(1));
  EXPECT_TRUE(
      read_results(results / "fit" / "run_006").analysis("mode").attributes.contains("reused"));
  const auto file = nlohmann::json::parse(std::ifstream(results / "fit.json"));
  EXPECT_EQ(file["runs"], whole.runs);
  EXPECT_EQ(file["misfit"], whole.misfit);
  EXPECT_EQ(file["keys"]["forces.joint.stiffness"]["value"], whole.keys[0].value);
  EXPECT_EQ(file["keys"]["forces.joint.slip_force"]["high"], resumed.keys[1].high);
}

const std::string sweep_fit = R"(
  model = { mass = 1, stiffness = 1.1, damping = { mass = 0.05, stiffness = 0 } }
  points.x.dof = 1
  load.harmonic = "x"
  analysis.sweep = { type = "hbm", omega = [0.5, 1.5], levels = [1, 2] }
  measured.test = { file = "test.csv", analysis = "sweep" }
  [fit]
  measured = "test"
  keys.model = { stiffness = [0.5, 1.5], damping.mass = [0.01, 0.2] }
)";

std::string measured_sweeps() {
  std::string table = "level,omega,x_h1\n";
  for (const double level : {1.0, 2.04}) {
    for (int row = 0; row < 30; ++row) {
      const double omega = 0.6 + 0.025 * row;
      table += fmt::format("{},{},{}\n", level, omega,
                           level / std::hypot(0.9 - omega * omega, 0.08 * omega));
    }
  }
  return table;
}

TEST(Fitting, RecoversTheKeysOfASweep) {
  const Fit found = fit_text(Scratch(), sweep_fit, measured_sweeps());
  EXPECT_NEAR(found.keys[0].value, 0.9, 1e-4);
  EXPECT_NEAR(found.keys[1].value, 0.08, 2e-5);
  EXPECT_LT(found.misfit, 2e-4);
}

TEST(Fitting, SaysWhatTheDataCannotTell) {
  const Fit twins = fit_text(Scratch(), sweep_fit, measured_sweeps(),
                             {"fit.keys.model.damping.stiffness = [0, 0.1]"});
  EXPECT_THAT(twins.warnings,
              testing::Contains(testing::HasSubstr(
                  "cannot tell model.damping.mass and model.damping.stiffness apart")));
  EXPECT_NEAR(twins.keys[0].value, 0.9, 1e-3);
  EXPECT_EQ(twins.keys[1].high, 0.2);

  const Fit bounded = fit_text(Scratch(), sweep_fit, measured_sweeps(),
                               {"fit.keys.model.damping.mass = [0.01, 0.06]"});
  EXPECT_THAT(bounded.warnings,
              testing::Contains(testing::HasSubstr("model.damping.mass lies at its bound")));
  EXPECT_LE(bounded.keys[1].value, 0.06);
}

TEST(Fitting, RefusesWhatItCannotCompare) {
  for (const auto& [change, message] : {std::pair("fit.use = ['zeta']", "fit.use holds zeta"),
                                        {"fit.measured = 'other'", "has no [measured.other]"},
                                        {"fit.keys.model.mass = [2, 1]", "no pair of bounds"},
                                        {"analysis.sweep.levels = [5, 6]", "too few"}}) {
    try {
      fit_text(Scratch(), sweep_fit, measured_sweeps(), {change});
      ADD_FAILURE() << change;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr(message));
    }
  }
}

}  // namespace
}  // namespace overtone::test
