#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <span>

#include "import/calculix.hpp"
#include "support/cases.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;

constexpr const char* bare_beam = R"(
  analysis.modes = { type = "modes", count = 6 }
  [model.lap_joint]
  length = 0.72
  lap = 0.12
  width = 0.0254
  thickness = 0.0127
  material = { elastic_modulus = 173.4e9, poisson_ratio = 0.3, density = 7850 }
)";

/// The shipped beam, on a mesh coarse enough to be solved unreduced.
std::vector<double> small_beam_hertz(std::vector<std::string> overrides) {
  overrides.insert(overrides.begin(),
                   {"model.lap_joint.mesh={across=2, rings=3, layers=1, size=0.1, lap_size=0.015}",
                    "model.lap_joint.bolts.positions=[-0.03, 0.03]"});
  return run_file(shipped_case("hbrb_high"), overrides, {"modes"})
      .analyses[0]
      .column("frequency_hz");
}

std::string refusal(const std::string& override) {
  try {
    std::ignore = check({shipped_case("hbrb_high"), {override}});
  } catch (const InputError& error) {
    return error.problem();
  }
  return "accepted";
}

TEST(LapJoint, TheShippedBeamHasThePapersSizeAndFrequencies) {
  const Plan plan = check({shipped_case("hbrb_high")}).at(0);
  EXPECT_EQ(plan.coordinates, 860);
  EXPECT_EQ(plan.elements, 232);
  const auto hertz =
      run_file(shipped_case("hbrb_high"), {}, {"modes"}).analyses[0].column("frequency_hz");
  fmt::print("{:.2f}\n", fmt::join(hertz, " "));
  EXPECT_NEAR(hertz[0], 82.0, 0.01 * 82.0);
  EXPECT_NEAR(hertz[3], 557.0, 0.015 * 557.0);
}

// Near 11.4 m/s^2 the excitation passes through zero, and a second branch leads off to 103 Hz.
TEST(LapJoint, VprnmStaysOnItsResonanceWhereTheExcitationVanishes) {
  const Results results =
      run_file(shipped_case("hbrb_medium"),
               {"analysis.vprnm.levels=[10.8, 12.2]", "analysis.vprnm.segments=1",
                "analysis.vprnm.estimate_errors=false"},
               {"modes", "vprnm"});
  const double resonance = results.analysis("modes").column("frequency_hz")[3] / 7.0;
  const AnalysisResult tracked = finished(results);
  EXPECT_EQ(tracked.column("level").back(), 12.2);
  // Three half-widths of the linear resonance.
  for (const double hertz : tracked.column("frequency_hz")) EXPECT_NEAR(hertz, resonance, 0.14);
}

TEST(LapJoint, OneHalfHasTheMeasuredFrequency) {
  const Results results = run_text(std::string(bare_beam) + R"(part = "half"
    mesh = { across = 8, rings = 8, layers = 4, lap_size = 1e-3 }
    bolts = { positions = [-0.03, 0, 0.03], hole_radius = 4.25e-3, shank_radius = 4e-3, head_height = 5e-3 }
    washers = { radius = 8.73e-3, thickness = 1.6e-3 })");
  const double hertz = finished(results).column("frequency_hz")[0];
  fmt::print("{:.2f}\n", hertz);
  EXPECT_NEAR(hertz, 302.9, 0.02 * 302.9);
}

TEST(LapJoint, AnUnjointedBeamAgreesWithCalculix) {
  if (!has_calculix()) GTEST_SKIP() << "ccx is not installed";
  const std::vector<double> expected =
      calculix_bar_hertz({0.72, 0.0254, 0.0127}, "173.4e9, 0.3", "7850");
  const std::vector<double> found =
      finished(run_text(std::string(bare_beam) + "part = \"solid\"")).column("frequency_hz");
  fmt::print("{:.2f}\n{:.2f}\n", fmt::join(found, " "), fmt::join(expected, " "));
  ASSERT_EQ(expected.size(), 6U);
  for (std::size_t mode = 0; mode < 6; ++mode)
    EXPECT_NEAR(found[mode], expected[mode], 0.005 * expected[mode]);
}

TEST(LapJoint, ReducedItHasTheLowModesOfTheWhole) {
  const std::vector<double> whole = small_beam_hertz({"model.reduce=false"});
  const std::vector<double> reduced = small_beam_hertz({});
  fmt::print("{:.4f}\n{:.4f}\n", fmt::join(reduced, " "), fmt::join(whole, " "));
  for (std::size_t mode = 0; mode < 8; ++mode)
    EXPECT_NEAR(reduced[mode], whole[mode], 1e-3 * whole[mode]);
}

TEST(LapJoint, ACoarseInterfaceOnAFineSolidKeepsTheBendingModes) {
  const auto tied =
      small_beam_hertz({"model.lap_joint.mesh={across=2, rings=4, layers=1, size=0.1, "
                        "lap_size=0.006, refinement=2}"});
  const auto fine = small_beam_hertz(
      {"model.lap_joint.mesh={across=4, rings=8, layers=1, size=0.1, lap_size=0.003}"});
  fmt::print("{:.2f}\n{:.2f}\n", fmt::join(tied, " "), fmt::join(fine, " "));
  // Ties stiffen, and these leave only eight contact elements round each hole.
  for (const int mode : {0, 2, 3}) EXPECT_NEAR(tied[mode], 1.01 * fine[mode], 0.01 * fine[mode]);
}

TEST(LapJoint, ANonlinearModeStartsAlthoughYieldingShiftsItsMean) {
  const AnalysisResult backbone = finished(
      run_file(shipped_case("brb"),
               {"model.lap_joint.mesh={across=2, rings=3, layers=1, size=0.1, lap_size=0.015}",
                "load.preload=40000", "analysis.bending1.q=[1e-8, 2e-8]"}));
  EXPECT_NEAR(backbone.column("zeta")[0], 8.7e-4, 0.02 * 8.7e-4);
}

// Euler and Bernoulli: the largest stress of the first free mode is E (h / 2) 1.588 (4.730 / L)^2
// for an amplitude of 2 at the ends, which is 1 / sqrt(mass) times that for a unit modal mass.
TEST(LapJoint, TheStressOnItsSurfaceIsThatOfBeamTheory) {
  const double mass = 7850.0 * 0.72 * 0.0254 * 0.0127;
  const double stress = 173.4e9 * 0.00635 * 1.588 * std::pow(4.730 / 0.72, 2) / std::sqrt(mass);
  const Results results = run_text(std::string(bare_beam) + "part = \"solid\"");
  const Array& stresses = results.analyses[0].arrays.at("surface_stress");
  EXPECT_NEAR(std::ranges::max(std::span(stresses.values).first(stresses.shape[1])), stress,
              0.02 * stress);
  const Array& motions = results.analyses[0].arrays.at("surface_motion");
  const auto [least, most] =
      std::ranges::minmax(std::span(motions.values).first(3 * stresses.shape[1]));
  EXPECT_NEAR(std::max(-least, most) * std::sqrt(mass), 2.0, 0.02);

  // Faces that close it and look outward enclose its volume.
  const std::vector<double>& nodes = results.arrays.at("surface/nodes").values;
  const std::vector<double>& faces = results.arrays.at("surface/faces").values;
  double volume = 0.0;
  for (std::size_t face = 0; face < faces.size(); face += 4) {
    const auto at = [&](int corner, int axis) {
      return nodes[3 * std::lround(faces[face + corner] - 1) + axis];
    };
    volume += at(0, 2) *
              ((at(2, 0) - at(0, 0)) * (at(3, 1) - at(1, 1)) -
               (at(2, 1) - at(0, 1)) * (at(3, 0) - at(1, 0))) /
              2;
  }
  EXPECT_NEAR(7850.0 * volume, mass, 1e-9 * mass);
}

TEST(LapJoint, ModesBeyondTheReductionAreWarnedOf) {
  const auto warnings = [](int modes) {
    return run_file(shipped_case("brb"),
                    {"model.lap_joint.mesh={across=2, rings=3, layers=1, size=0.1, lap_size=0.015}",
                     fmt::format("model.reduce.modes={}", modes)},
                    {"modes"})
        .analyses[0]
        .warnings;
  };
  EXPECT_THAT(warnings(2), testing::Contains(HasSubstr("Raise model.reduce.modes")));
  EXPECT_THAT(warnings(20), testing::IsEmpty());
}

TEST(LapJoint, BoltsNamedOneByOneAreThePreload) {
  const std::vector<double> together = small_beam_hertz({});
  const std::vector<double> apart =
      small_beam_hertz({"load.preload=6003", "load.static=[{bolt=1, scale=2}, {bolt=2, scale=2}]"});
  EXPECT_NEAR(apart[0], together[0], 1e-7 * together[0]);
}

TEST(LapJoint, ATableWithHolesGivesTheGapOfItsPolynomial) {
  const Scratch scratch;
  std::string table = "Scan of the interface\r\nY [m];X [m];gap\r\n";
  for (int i = 0; i < 41 * 11; ++i) {
    const int row = i / 41;
    const double x = 0.003 * (i % 41 - 20);
    const double y = 0.00254 * (row - 5);
    table += i % 7 == 3 ? fmt::format("{};{};\r\n", y, x)
                        : fmt::format("{};{};{}\r\n", y, x, 1e-4 * x + 3e-4 * y);
  }
  const auto from_table =
      small_beam_hertz({fmt::format("forces.joint.interface.gap={{table='{}', scale=1}}",
                                    scratch.write("gap.csv", table).string())});
  const auto from_terms =
      small_beam_hertz({"forces.joint.interface.gap={polynomial=[[1e-4, 1, 0], [3e-4, 0, 1]], "
                        "lengths=[1, 1], scale=1}"});
  EXPECT_NEAR(from_table[0], from_terms[0], 1e-7 * from_terms[0]);
  EXPECT_GT(std::abs(from_table[0] / small_beam_hertz({})[0] - 1.0), 1e-5);
}

TEST(LapJoint, ADesignThatCannotBeMadeIsRefusedByItsKey) {
  EXPECT_THAT(refusal("model.lap_joint.lap=0.8"), HasSubstr("lap_joint.lap is 0.8"));
  EXPECT_THAT(refusal("model.lap_joint.washers.radius=0.02"), HasSubstr("washers.radius"));
  EXPECT_THAT(refusal("model.lap_joint.bolts.positions=[0, 0.01]"),
              HasSubstr("reaches the one before"));
  EXPECT_THAT(refusal("model.lap_joint.mesh.size=1e-12"), HasSubstr("GB of memory"));
  EXPECT_THAT(refusal("points.tip.position=[0.5, 0, 0]"), HasSubstr("outside the structure"));
  EXPECT_THAT(refusal("model.lap_joint.part=half"), HasSubstr("outside the structure"));
  EXPECT_THAT(refusal("forces.joint.interface.gap={table=[[0, 0, 0], [120, 0, 0], [0, 25, 1]]}"),
              HasSubstr("runs from 0 to 120"));
}

TEST(LapJoint, TheCacheIsUsedAndADamagedOneIsMadeAgain) {
  const Scratch cache;
  setenv("OVERTONE_CACHE", cache.path().c_str(), 1);
  const auto entries = [&] {
    std::vector<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(cache.path())) {
      if (entry.path().extension() != ".lock") paths.push_back(entry.path());
    }
    return paths;
  };
  const double first = small_beam_hertz({})[0];
  EXPECT_NE(small_beam_hertz({"load.preload=6000"})[0], first);
  ASSERT_EQ(entries().size(), 1U);
  std::fstream(entries()[0], std::ios::in | std::ios::out).seekp(5000) << "damage";
  EXPECT_NEAR(small_beam_hertz({})[0], first, 1e-9 * first);
  EXPECT_LT(small_beam_hertz({"model.lap_joint.material.density=8000"})[0], first);
  EXPECT_EQ(entries().size(), 2U);
  setenv("OVERTONE_CACHE", "", 1);
}

}  // namespace
}  // namespace overtone::test
