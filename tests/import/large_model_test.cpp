// Beyond 2000 coordinates the structure stays sparse. A reduction of the same model, which is
// solved in all its modes, is the second method.
#include <fmt/format.h>

#include "support/cases.hpp"

namespace overtone::test {
namespace {

void expect_same(const Results& whole, const Results& reduced, const std::string& analysis,
                 const std::vector<std::string>& columns) {
  ASSERT_EQ(whole.analysis(analysis).status, Status::finished) << whole.analysis(analysis).reason;
  for (const std::string& column : columns) {
    const double expected = reduced.analysis(analysis).column(column).back();
    EXPECT_NEAR(whole.analysis(analysis).column(column).back(), expected, 2e-3 * std::abs(expected))
        << analysis << " " << column;
  }
}

TEST(LargeModel, AFreeBoltedBeamGivesWhatItsReductionGives) {
  const auto run_with = [](const std::string& reduce) {
    return run_file(
        shipped_case("hbrb/model.toml"),
        {"model.lap_joint.mesh={across=2, rings=3, layers=2, size=0.03, lap_size=0.015}",
         "model.reduce=" + reduce,
         "analysis.bending1={type='epmc', mode=1, harmonics=3, samples=32, q=[1e-5, 1.2e-5], "
         "estimate_errors=false}",
         "analysis.hbm={type='hbm', harmonics=3, samples=32, levels=[40], frequency_hz=[70, 70], "
         "estimate_errors=false}"},
        {"modes", "bending1", "hbm"});
  };
  const Results whole = run_with("false");
  const Results reduced = run_with("{modes=60}");
  ASSERT_GT(whole.arrays.at("prestress").values.size(), 2000U);
  expect_same(whole, reduced, "modes", {"omega", "zeta"});
  expect_same(whole, reduced, "bending1", {"omega", "zeta", "tip_h1"});
  expect_same(whole, reduced, "hbm", {"shaker_h1", "tip_h1", "tip_h1_phase", "tip_h3"});
}

TEST(LargeModel, AChainWithASliderAndADashpotGivesWhatItsReductionGives) {
  constexpr int size = 2100;
  const Scratch scratch;
  const auto header = [&](int entries) {
    return fmt::format("%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {1}\n", size,
                       entries);
  };
  std::string mass = header(size);
  std::string stiffness = header(2 * size - 1);
  for (int i = 1; i <= size; ++i) {
    mass += fmt::format("{0} {0} 1e-3\n", i);
    stiffness += fmt::format("{0} {0} {1}\n", i, i < size ? 4000 : 2000) +
                 (i < size ? fmt::format("{} {} -2000\n", i + 1, i) : "");
  }
  scratch.write("m.mtx", mass);
  scratch.write("k.mtx", stiffness);
  scratch.write("c.mtx", header(1) + "1000 1000 0.3\n");
  const auto path = scratch.write("case.toml", R"(
    model = { mass = "m.mtx", stiffness = "k.mtx", damping = "c.mtx" }
    points.end.dof = 2100
    load.harmonic = "end"
    forces.slider = { law = "jenkins", q.dof = 1000, stiffness = 1, slip_force = 0.2 }
    analysis.hbm = { type = "hbm", harmonics = 3, samples = 64, levels = [0.3], omega = [0.9, 1.1], estimate_errors = false }
    analysis.vprnm = { type = "vprnm", mode = 2, superharmonic = 3, harmonics = 3, samples = 64, levels = [0.3, 0.32], estimate_errors = false })");
  const std::string quick = "analysis.quick = { type = 'qsma', mode = 1, q = [0.5, 0.5] }";
  const std::string time =
      "analysis.time = { type = 'transient', periods = 1.3, keep_forcing = true, start.analysis = "
      "'hbm' }";
  const Results whole = run_file(path, {quick, time});
  const Results reduced = run_file(path, {quick, time, "model.reduce=true"});
  expect_same(whole, reduced, "quick", {"omega", "zeta", "end_h1"});
  expect_same(whole, reduced, "time", {"end", "end_velocity"});
  expect_same(whole, reduced, "hbm", {"end_h1", "end_h1_phase", "end_h3"});
  expect_same(whole, reduced, "vprnm", {"omega", "end_h3"});
}

}  // namespace
}  // namespace overtone::test
