// Measured tables in a case. All are synthetic.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/cases.hpp"
#include "support/oscillators.hpp"

namespace overtone::test {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;

class MeasuredTable : public testing::Test {
 protected:
  AnalysisResult run_with(const std::string& table, const std::string& keys) {
    scratch_.write("table.csv", table);
    return finished(run_file(scratch_.write("case.toml", linear_oscillator + R"(
      load.harmonic = "x"
      analysis.mode = { type = "epmc", mode = 1, q = [0.1, 10] }
      analysis.sweep = { type = "hbm", levels = 1, omega = [1, 3] }
      [measured.sweep]
      file = "table.csv"
      )" + keys)));
  }

  void expect_refusal(const std::string& table, const std::string& keys, const char* reason) {
    EXPECT_THAT([&] { run_with(table, keys); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(reason)));
  }

  Scratch scratch_;
};

TEST_F(MeasuredTable, BecomesDisplacementsOfThePoint) {
  const AnalysisResult table = run_with(
      "omega,a_h1,b_h1,b_h3,force_h3,remark\n2,1,8,72,5,loose\n",
      "analysis = 'sweep'\npoint = 'x'\nchannel = 'b'\nquantity = 'acceleration'\nscale = 10");
  EXPECT_EQ(table.name, "measured.sweep");
  EXPECT_THAT(table.column("x_h1"), ElementsAre(DoubleEq(20.0)));
  EXPECT_THAT(table.column("x_h3"), ElementsAre(DoubleEq(20.0)));
}

TEST_F(MeasuredTable, OfASubharmonicHasHarmonicOneBelowTheForcingFrequency) {
  scratch_.write("table.csv", "omega,x_h1\n6,8\n");
  const Results results = run_file(scratch_.write("case.toml", duffing_oscillator + R"(
    analysis.third = { type = "hbm", subharmonic = 3, levels = 4, omega = [3.7, 3.7], start.coefficients = [0, -1.2, 0] }
    measured.a = { file = "table.csv", analysis = "third", quantity = "acceleration" })"));
  EXPECT_THAT(finished(results).column("x_h1"), ElementsAre(DoubleEq(2.0)));
}

TEST_F(MeasuredTable, IsComparedWithoutItsOffsetAndWithinTheBackbone) {
  const double hertz = 1.0 / std::numbers::pi;
  const AnalysisResult fit =
      run_with(fmt::format("Amplitude,Frequency (Hz),ZETA\n1e-3,{},0.054\n1,{},0.046\n99,1,1\n",
                           1.003 * hertz + 0.2, 0.997 * hertz + 0.2),
               "analysis = 'mode'\npoint = 'x'\nquantity = 'displacement'");
  EXPECT_NEAR(std::stod(fit.attributes.at("frequency_offset_hz")), 0.2, 1e-9);
  EXPECT_NEAR(std::stod(fit.attributes.at("misfit")), 0.005, 1e-9);
  EXPECT_THAT(fit.warnings, ElementsAre(testing::HasSubstr("1 of 3 rows lie beyond")));
}

TEST_F(MeasuredTable, IsRefusedIfItIsAmbiguous) {
  const std::string keys = "analysis = 'mode'\npoint = 'x'";
  expect_refusal("amplitude,frequency_hz\n1,2\n", keys, "quantity is missing");
  expect_refusal("a_h1,b_h1,omega\n1,2,3\n", keys, "channel is missing");
  expect_refusal("1,2\n3,4\n", keys, "no column frequency_hz or omega");
  expect_refusal("x_h1,omega\n1,2\n", "analysis = 'mod'", "Did you mean mode?");
}

}  // namespace
}  // namespace overtone::test
