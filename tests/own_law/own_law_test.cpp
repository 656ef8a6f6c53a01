#include <gmock/gmock.h>

#include <numbers>

#include "overtone/law.hpp"
#include "support/cases.hpp"
#include "support/program.hpp"

namespace overtone::test {
namespace {

using std::numbers::pi;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

const std::filesystem::path example_case =
    std::filesystem::path(OVERTONE_SOURCE_DIR) / "examples/own_law/case.toml";

AnalysisResult run_example(const std::filesystem::path& program, const std::filesystem::path& path,
                           const Scratch& scratch) {
  EXPECT_EQ(std::system(fmt::format("'{}' '{}' '{}'", program.string(), path.string(),
                                    (scratch / "results").string())
                            .c_str()),
            0);
  return finished(read_results(scratch / "results"));
}

TEST(Example, BalancesTheFirstHarmonicsOfItsLawsInClosedForm) {
  const Scratch scratch;
  const std::string text = fmt::format(
      "extends = '{}'\n[analysis.sweep]\nharmonics = [1]\nsamples = 2048\nlevels = [0.2]\n",
      example_case.string());
  const AnalysisResult sweep =
      run_example(OVERTONE_EXAMPLE, scratch.write("case.toml", text), scratch);
  int compared = 0;
  for (std::size_t row = 0; row < sweep.rows(); ++row) {
    const double omega = sweep.column("omega")[row];
    const double amplitude = sweep.column("mass_h1")[row];
    // The steady loop of Dahl rises as F (1 - exp(-k u / F) / cosh(k A / F)). Its cosine is a
    // Bessel function, and its sine follows from its area.
    const double reach = 0.5 * amplitude / 0.1;
    if (reach < 4.0) continue;  // Below this, two sweeps do not reach the steady loop.
    const double in_phase = 2.0 * 0.1 * std::cyl_bessel_i(1.0, reach) / std::cosh(reach);
    const double lagging = 4.0 * 0.1 / pi * (1.0 - std::tanh(reach) / reach);
    const double drag = 8.0 / (3.0 * pi) * 0.05 * std::pow(omega * amplitude, 2);
    // The trapezoid rule's error at the loop's corners is about (2 pi / 2048)^2.
    EXPECT_NEAR(std::hypot((1.0 - omega * omega) * amplitude + in_phase, lagging + drag) / 0.2, 1.0,
                1e-5)
        << omega;
    ++compared;
  }
  EXPECT_GT(compared, 5);
}

TEST(Example, KeepsItsResultsUntilTheProgramChanges) {
  const Scratch scratch;
  const auto is_reused = [&] {
    return run_example(scratch / "program", example_case, scratch).attributes.contains("reused");
  };
  std::filesystem::copy(OVERTONE_EXAMPLE, scratch / "program");
  EXPECT_FALSE(is_reused());
  EXPECT_TRUE(is_reused());
  std::ofstream(scratch / "program", std::ios::app) << "another build";
  EXPECT_FALSE(is_reused());
}

class OwnSpring : public testing::Test {
 protected:
  OwnSpring() { add_spring(1.0); }

  /// A cubic spring, with a factor that the case knows nothing of.
  static void add_spring(double factor) {
    add_law({.name = "spring", .feels_velocity = false, .read = [=](LawKeys& keys) {
               return [stiffness = factor * keys.number("stiffness")](const Step& at) {
                 at.force[0] =
                     stiffness * at.displacement[0] * at.displacement[0] * at.displacement[0];
               };
             }});
  }

  Results run_with(const std::vector<std::string>& overrides, Device device = Device::automatic) {
    return run({{path_, overrides}}, {.folder = scratch_ / "results", .device = device})
        .back()
        .results;
  }

  Scratch scratch_;
  std::filesystem::path path_ = scratch_.write("case.toml", R"(
    model = { mass = [[1]], stiffness = [[1]], damping.mass = 0.2 }
    points.a.dof = 1
    load = { harmonic = "a", static = [0.5] }
    forces.joint = { law = "spring", q = [1], stiffness = 0.3 }
    analysis.sweep = { type = "hbm", levels = [0.2], omega = [0.5, 1.2], harmonics = 3, samples = 32 })");
};

TEST_F(OwnSpring, GivesWhatTheBuiltInOneGives) {
  const AnalysisResult own = finished(run_with({}));
  const AnalysisResult built_in = finished(run_with({"forces.joint.law=cubic"}));
  for (const char* column : {"a_h0", "a_h1", "a_h2"})
    EXPECT_NEAR(own.column(column).back() / built_in.column(column).back(), 1.0, 1e-7);
}

TEST_F(OwnSpring, IsComputedAgainWhenItChangesWithinOneProgram) {
  const double before = finished(run_with({})).column("a_h1").back();
  EXPECT_TRUE(finished(run_with({})).attributes.contains("reused"));
  add_spring(2.0);
  const AnalysisResult after = finished(run_with({}));
  EXPECT_FALSE(after.attributes.contains("reused"));
  EXPECT_GT(std::abs(after.column("a_h1").back() / before - 1.0), 0.01);
}

TEST_F(OwnSpring, RunsOnlyOnTheCpu) {
  EXPECT_EQ(run_with({}).device, "cpu");
  const auto names_the_law =
      ThrowsMessage<InputError>(AllOf(HasSubstr("The law spring"), HasSubstr("only on the CPU")));
  EXPECT_THAT([&] { run_with({}, Device::cuda); }, names_the_law);
  const std::vector<std::string> in_a_variant = {"forces.joint.law=cubic",
                                                 "variant.own.forces.joint.law=spring"};
  EXPECT_THAT([&] { run_with(in_a_variant, Device::cuda); }, names_the_law);
}

TEST_F(OwnSpring, HasItsFaultsNamedByCheck) {
  const auto check_with = [&](const std::string& setting) {
    return [&, setting] { std::ignore = check({path_, {setting}}); };
  };
  EXPECT_THAT(check_with("forces.joint.stifness=1"),
              ThrowsMessage<InputError>(HasSubstr("Did you mean stiffness?")));
  EXPECT_THAT(check_with("forces.joint.law=sprng"),
              ThrowsMessage<InputError>(HasSubstr("Did you mean spring?")));
  add_law({.name = "damper", .feels_velocity = false, .read = [](LawKeys& keys) {
             return [c = keys.number("stiffness")](const Step& at) {
               at.force[0] = c * at.velocity[0];
             };
           }});
  EXPECT_THAT(check_with("forces.joint.law=damper"),
              ThrowsMessage<InputError>(HasSubstr("no finite force at rest")));
}

TEST(OwnLaw, IsRefusedIfIllFormed) {
  const auto read = [](LawKeys&) { return [](const Step&) {}; };
  EXPECT_THROW(add_law({.name = "jenkins", .read = read}), std::invalid_argument);
  EXPECT_THROW(add_law({.name = "wide", .displacements = 4, .read = read}), std::invalid_argument);
  EXPECT_THROW(add_law({.name = "mute"}), std::invalid_argument);
}

}  // namespace
}  // namespace overtone::test
