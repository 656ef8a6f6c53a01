// Defaults that stand for an integral or a limit: each is fine enough, or the run says that it is
// not.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Friction drives mode 2, whose damping ratio is 5e-4, at seven times the frequency of mode 1. The
/// `idle` coordinates are stiff oscillators, each with an element that nothing moves.
std::string seven_to_one(int idle = 0) {
  const int size = 2 + idle;
  const auto row = [&](std::vector<double> first, int one_at = -1, double value = 1.0) {
    first.resize(size);
    if (one_at >= 0) first[one_at] = value;
    return fmt::format("[{}]", fmt::join(first, ","));
  };
  const auto diagonal = [&](std::vector<double> values, double rest, int from = 0) {
    values.resize(size, rest);
    std::string rows;
    for (int i = from; i < size; ++i) rows += row({}, i, values[i]) + ",";
    return "[" + rows + "]";
  };
  return fmt::format(
      "model = {{ mass = {}, stiffness = {}, damping = {} }}\n"
      "points = {{ a.dof = 1, b.dof = 2 }}\nload.harmonic = 'a'\n"
      "forces.joint = {{ law = 'jenkins', q = [{}], stiffness = 0.02, slip_force = 0.01 }}\n{}",
      diagonal({}, 1.0), diagonal({1.0, 50.41}, 1e3), diagonal({0.002, 0.0071}, 10.0),
      row({1.0, 1.0}),
      idle == 0 ? ""
                : fmt::format("forces.idle = {{ law = 'cubic', q = {}, stiffness = 1 }}\n",
                              diagonal({}, 1.0, 2)));
}

TEST(Resolution, ATransientNamesTheStepsThatASuperharmonicNeeds) {
  const auto with_steps = [](int steps) {
    return run_text(seven_to_one() + fmt::format(R"(
      [analysis]
      top = {{ type = "peak", superharmonic = 7, mode = 2, point = "b", harmonics = 15, levels = [3, 3], control = {{ point = "a", quantity = "displacement" }} }}
      time = {{ type = "transient", start.analysis = "top", keep_forcing = true, periods = 300, record_periods = 1, steps_per_period = {} }})",
                                                 steps));
  };
  const auto height = [](const Results& results, int steps) {
    return std::abs(last_harmonic(finished(results).column("b"), steps, 7)) /
           results.analysis("top").column("b_h7")[0];
  };
  const Results usual = with_steps(256);
  EXPECT_LT(height(usual, 256), 0.5);
  const std::vector<std::string> warnings = finished(usual).warnings;
  ASSERT_THAT(warnings, ElementsAre(HasSubstr("harmonic 7 of the load is near mode 2")));
  const int advised = std::stoi(warnings[0].substr(warnings[0].rfind(' ')));
  const Results fine = with_steps(advised);
  EXPECT_NEAR(height(fine, advised), 1.0, 0.02);
  EXPECT_THAT(finished(fine).warnings, IsEmpty());
}

TEST(Resolution, ALargeModelHasTheMultipliersOfASmallOneAtASuperharmonicFold) {
  const auto sweep = [](int idle) {
    std::vector<double> spring(2 + idle);
    spring[1] = 1.0;
    return finished(run_text(seven_to_one(idle) + fmt::format(R"(
      forces.spring = {{ law = "cubic", q = [[{}]], stiffness = 2e4 }}
      analysis.sweep = {{ type = "hbm", harmonics = 9, levels = [3], omega = [1.011, 1.022], stability = true, estimate_errors = false, control = {{ point = "a", quantity = "displacement" }} }})",
                                                              fmt::join(spring, ","))));
  };
  const auto unstable_heights = [](const AnalysisResult& result) {
    const std::vector<double> heights = where(result, "b_h7", "stable", 0.0);
    EXPECT_GT(heights.size(), 3U);
    const auto [low, high] = std::ranges::minmax(heights);
    return std::vector{low / largest(result.column("b_h7")), high / largest(result.column("b_h7"))};
  };
  EXPECT_THAT(unstable_heights(sweep(99)),
              testing::Pointwise(testing::DoubleNear(0.06), unstable_heights(sweep(0))));
}

/// Two square elements, 1 mm wide, whose gap table has a bump that vanishes at every node.
class BumpyGap : public testing::Test {
 protected:
  Results run_with(const std::string& gap) {
    std::string table = "x,y,gap\n";
    for (int i = 0; i <= 80; ++i) {
      for (int j = 0; j <= 40; ++j) {
        const double bump =
            i < 40 ? std::sin(std::numbers::pi * i / 40) * std::sin(std::numbers::pi * j / 40)
                   : 0.0;
        table += fmt::format("{},{},{}\n", 25e-6 * i, 25e-6 * j, 3e-6 * bump);
      }
    }
    scratch_.write("gap.csv", table);
    std::string basis;
    for (int node = 0; node < 6; ++node) basis += "[1, 0], [0, 0], [0, 1], ";
    return run_file(scratch_.write("case.toml", fmt::format(R"(
      model = {{ mass = [[1, 0], [0, 1]], stiffness = [[1e6, 0], [0, 0]] }}
      load.static = [0, 40]
      analysis.modes.type = "modes"
      [forces.joint]
      law = "rough_contact"
      elastic_modulus = 200e9
      poisson_ratio = 0.3
      yield_stress = inf
      radius = 1e-3
      friction = 0.3
      asperities = {{ density = 1e6, max_gap = 25e-6, mean = 0.5, deviation = 0.1 }}
      [forces.joint.interface]
      basis = [{}]
      interpolation = [[0.25, 0.25, 0, 0.25, 0.25, 0], [0, 0.25, 0.25, 0, 0.25, 0.25]]
      integration = [[2.5e-7, 0], [2.5e-7, 2.5e-7], [0, 2.5e-7], [2.5e-7, 0], [2.5e-7, 2.5e-7], [0, 2.5e-7]]
      nodes = [[0, 0], [1e-3, 0], [2e-3, 0], [0, 1e-3], [1e-3, 1e-3], [2e-3, 1e-3]]
      elements = [[1, 2, 5, 4], [2, 3, 6, 5]]
      gap = {})",
                                                            basis, gap)));
  }

  Scratch scratch_;
};

TEST_F(BumpyGap, WarnsAtTheNodesAndGivesTheMeansOverTheElementsIfAsked) {
  EXPECT_THAT(finished(run_with("{ table = 'gap.csv' }")).warnings,
              ElementsAre(HasSubstr("sampling = \"elements\"")));
  EXPECT_THAT(finished(run_with("{ table = 'gap.csv', sampling = 'nodes' }")).warnings, IsEmpty());
  const Results means = run_with("{ table = 'gap.csv', sampling = 'elements' }");
  EXPECT_THAT(finished(means).warnings, IsEmpty());
  // The bump's mean is 4 / pi^2 of its height. The two left corners of a gap give an element half.
  const double corner = 2.0 * 3e-6 * 4.0 / (std::numbers::pi * std::numbers::pi);
  const Results expected = run_with(fmt::format("[{0}, 0, 0, {0}, 0, 0]", corner));
  EXPECT_NEAR(means.arrays.at("prestress_pressure").values[0] /
                  expected.arrays.at("prestress_pressure").values[0],
              1.0, 0.005);
}

}  // namespace
}  // namespace overtone::test
