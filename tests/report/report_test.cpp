#include "report/report.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "report/page_test.hpp"
#include "report/sample_results.hpp"

namespace overtone {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Render, RefersToNoOtherFile) {
  const std::string page = report::render(test::sample_results());
  for (const char* reference : {"src=", "<link", "url(", "@import"}) {
    EXPECT_THAT(page, Not(HasSubstr(reference)));
  }
}

TEST(Render, LeavesOutTheCoefficients) {
  Results results = test::sample_results();
  const std::string page = report::render(results);
  results.analyses[1].arrays["coefficients"] = {{1000}, "m", std::vector<double>(1000, 0.5)};
  EXPECT_EQ(report::render(results).size(), page.size());
}

TEST(Render, ReplacesInvalidUtf8) {
  EXPECT_THAT(report::render({.title = "a\xff"}), HasSubstr("\"a\uFFFD\""));
}

class Report : public test::PageTest {
 protected:
  [[nodiscard]] std::string ask(const std::string& probe) const {
    return ask_page(report::render(results), probe);
  }

  Results results = test::sample_results();
};

TEST_F(Report, CheckNoticesEachKindOfFault) {
  const std::string page = report::render(results);
  const auto verdict = test::is_sound_report(page + R"(<script>missing();</script>
      <figure class="plot"></figure><figure class="map"></figure><b class="from-user"></b>)");
  EXPECT_THAT(verdict.message(),
              testing::AllOf(HasSubstr("missing is not defined"), HasSubstr("Empty:"),
                             HasSubstr("Empty map"), HasSubstr("markup")));
}

TEST_F(Report, OpensOnTheStrongestHarmonicAndBreaksLinesBetweenPiecesAndAtPhaseWraps) {
  // Larger than harmonic 3, but without a resonance.
  std::ranges::fill(
      std::ranges::find(results.analyses[1].columns, "tip_h1_h2", &Column::name)->values, 1e-3);
  EXPECT_EQ(
      ask(R"(const pieces = (curve) => curve.getAttribute("d").match(/M/g).length;
                   return lines(texts("figcaption span", section(2)).join("|"),
                     [0, 3].map((index) => all(".curve", plots[index]).map(pieces)));)"),
      lines({"Harmonic 1 at tip_h1|Harmonic 3 at tip_h1|"
             "Phase of harmonic 1 at tip_h1 (displacement)|"
             "Phase of harmonic 3 at tip_h1 (displacement)|"
             "Peak over a cycle at tip_h1|Force that holds the level|Peak per unit force at tip_h1|"
             "Waveform at tip_h1",
             "1,2,2,3"}));
}

TEST_F(Report, FollowsTheReadersChoices) {
  const std::string answer = ask(R"(
      const logarithmic = texts(".y-tick", plots[1]);
      all("button", plots[1])[0].click();
      const linear = [texts(".y-tick", plots[1]), texts(".axis-title", plots[1])[1]];
      all("button", plots[1])[0].click();

      choose("Quantity", 2);
      point(plots[1], "pointermove", 0.5, 0.04);
      const readout = texts("output", plots[1]);

      choose("Higher harmonic", 1);
      all(".legend button", section(2))[0].click();
      const vanishing = [texts("figcaption span", plots[1]), all(".curve", plots[1]).length];
      return lines(logarithmic, linear, readout, vanishing);)");
  // The acceleration is 0.4 mm times (3 * 2 pi * 15 Hz)^2.
  EXPECT_EQ(answer, lines({"10,20,50,100,200", "0,100,200,300,400,Displacement amplitude [µm]",
                           "31.978 m/s² at 15 Hz · level 2 mm", "Harmonic 2 at tip_h1,1"}));
}

TEST_F(Report, ShowsUsersMarkupAsText) {
  results = test::sample_results({test::markup});
  results.title = results.resolved_case = test::markup;
  for (AnalysisResult& analysis : results.analyses) {
    analysis.name = analysis.reason = test::markup;
    analysis.warnings = {test::markup};
    analysis.status = Status::stopped;
  }
  EXPECT_EQ(ask(R"(return texts("h1, option:only-child, pre").join("");)"),
            test::markup + test::markup + test::markup);
}

TEST_F(Report, SaysAtTheTopWhyAnAnalysisStopped) {
  AnalysisResult& sweep = results.analyses[1];
  for (Column& column : sweep.columns) column.values.clear();
  sweep.status = Status::stopped;
  sweep.reason = "No start.";
  sweep.warnings = {"Few samples."};
  EXPECT_EQ(ask(R"(return [plots.length, texts("#notices .notice")];)"),
            "0,sweep: Stopped early. No start.,sweep: Warning. Few samples.");
}

TEST_F(Report, TabulatesModesAndUnknownTypes) {
  results = test::sample_results({"mode"});
  results.analyses[1] = {.type = "constructor", .columns = {{"q", "m", {1.5e-7, std::nan("")}}}};
  EXPECT_EQ(ask(R"(return texts(".numbers td");)"), "1,50,314.159,0.2,−0.5,1.5e-7,–");
}

TEST_F(Report, PlotsALoneSolutionAtConstantForceAgainstRadiansPerSecond) {
  AnalysisResult& sweep = results.analyses[1];
  for (Column& column : sweep.columns) column.values.resize(1);
  sweep.attributes = {{"frequency_unit", "rad/s"}};
  sweep.arrays["harmonics"] = {{1}, "", {1}};
  EXPECT_EQ(ask(R"(return [plots.length, texts(".axis-title", plots[0])[0],
                           all(".dots[d^=M]", section(2)).length];)"),
            "4,Forcing frequency [rad/s],4");
}

TEST_F(Report, DoesNotOpenOnAHarmonicThatIsOnlyRoundingError) {
  for (Column& column : results.analyses[1].columns) {
    if (column.name.ends_with("_h3")) std::ranges::fill(column.values, 1e-19);
  }
  EXPECT_EQ(
      ask(R"(return texts("figcaption span").filter((title) => /armonic [23]/.test(title));)"), "");
}

TEST_F(Report, FollowsABranchThatFoldsBack) {
  AnalysisResult& sweep = results.analyses[1];
  for (Column& column : sweep.columns) column.values.resize(4);
  std::ranges::find(sweep.columns, "frequency_hz", &Column::name)->values = {10, 12, 11, 13};
  EXPECT_EQ(ask(R"(const x = all(".curve", plots[0])[0].getAttribute("d")
                     .slice(1).split("L").map(parseFloat);
                   return x.slice(1).map((value, index) => Math.sign(value - x[index]));)"),
            "1,-1,1");
}

TEST_F(Report, RebuildsThePeakVelocityFromTheHarmonics) {
  constexpr double pi = std::numbers::pi;
  constexpr std::size_t row = 48;
  const AnalysisResult& sweep = results.analyses[1];
  const double omega = sweep.column("omega")[row];
  const double first_phase = 0.7;
  const double third_phase = sweep.column("shaker_h3_phase")[row] + 3 * first_phase;
  double peak = 0.0;
  for (int step = 0; step < 100000; ++step) {
    const double angle = 2 * pi * step / 100000;
    const double velocity =
        omega * sweep.column("shaker_h1")[row] * std::sin(angle - first_phase) +
        3 * omega * sweep.column("shaker_h3")[row] * std::sin(3 * angle - third_phase);
    peak = std::max(peak, std::abs(velocity));
  }
  const std::string answer = ask(R"(const { analyses } = JSON.parse(texts("#results")[0]);
      return Harmonics.peak(analyses[1], "shaker", 1).values[48];)");
  // A parabola through 32 samples a period misses a sine's crest by up to 4e-5 of its height.
  EXPECT_NEAR(std::stod(answer), peak, 4e-5 * peak);
}

TEST_F(Report, ZoomsEveryPlotOnADragAndResetsOnADoubleClick) {
  EXPECT_EQ(ask(R"(point(plots[1], "pointerdown", 0.489, 0.5);
                   point(plots[1], "pointerup", 0.511, 0.5);
                   const zoomed = texts(".x-tick", plots[5]);
                   point(plots[0], "dblclick");
                   return `${zoomed}|${texts(".x-tick", plots[5])}`;)"),
            "14.90,14.95,15.00,15.05,15.10|10,12,14,16,18,20");
}

}  // namespace
}  // namespace overtone
