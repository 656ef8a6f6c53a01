#include <gmock/gmock.h>

#include <cmath>
#include <limits>
#include <sstream>

#include "report/map_rows.hpp"
#include "report/page_test.hpp"
#include "report/report.hpp"
#include "report/sample_oscillator.hpp"

namespace overtone {
namespace {

class Oscillator : public test::PageTest {
 protected:
  [[nodiscard]] std::string ask(const std::string& probe) const {
    return ask_page(report::render(results), probe);
  }

  Results results = test::sample_oscillator();
};

TEST(MapRows, TakeASweepInLevelFrequencyByFrequency) {
  EXPECT_EQ(report::count_curves(test::level_sweep()), 2);
}

TEST_F(Oscillator, IsDrawnUnderEveryChoiceWithUsersMarkupAsText) {
  results = test::sample_oscillator(test::markup, test::markup);
  for (AnalysisResult& analysis : results.analyses) analysis.name += test::markup;
  EXPECT_EQ(ask(R"(tryEveryChoice();
                   return lines(all("section").map((each) => all(".plot", each).length),
                                texts("[name=Element] option")[0]);)"),
            lines({"2,12,9,9,10,8,5,2,5,6,3,0", test::markup + ", element 20"}));
}

TEST_F(Oscillator, IsDashedFromOneBifurcationToTheNextAndFaintWhereStabilityIsUnknown) {
  AnalysisResult& sweep = results.analyses[1];
  std::vector<double>& stable = test::values_of(sweep, "stable");
  std::vector<double>& bifurcation = test::values_of(sweep, "bifurcation");
  std::ranges::fill(stable, 1.0);
  std::ranges::fill(bifurcation, 0.0);
  // One bifurcation lies on a stable row, and the other on an unstable one.
  std::fill(stable.begin() + 11, stable.begin() + 21, 0.0);
  bifurcation[10] = 2;
  bifurcation[20] = 3;
  stable[50] = std::numeric_limits<double>::quiet_NaN();
  EXPECT_EQ(ask(R"(const count = (path, letter) => path.getAttribute("d").split(letter).length - 1;
      const summary = (plot) => all(".curve", plot).map((curve) => [count(curve, "L"),
        curve.getAttribute("stroke-dasharray"), curve.getAttribute("stroke-opacity")].join("/")) +
        ` ${count(all(".symbols", plot)[0], "M")}`;
      return lines([...new Set(plots.map(summary))], texts(".key div", section(2)),
        texts("figcaption span", plots.at(-1)), all(".limit", section(2)).length);)"),
            lines({"86/none/1,10/5 4/1,2/none/0.3 2",
                   "stable,unstable,stability unknown,period doubling,torus",
                   "Largest Floquet multiplier", "1"}));
}

TEST_F(Oscillator, NamesWhatEachKindOfSweepShows) {
  EXPECT_EQ(
      ask(R"(const titles = (number) => texts("figcaption span", section(number));
      return lines(texts(".legend > span, .legend button", section(3)),
        texts(".axis-title", section(3))[0], titles(4).slice(0, 2),
        [0, 4, 7].map((index) => titles(5)[index]).join("|"),
        [5, 6].map((number) => texts(".axis-title", section(number))
          .find((title) => /^(Base|Force) .*amplitude/.test(title))),
        [7, 8].map((number) => all(".curve", all(".plot", section(number))[1]).length));)"),
      lines({"Frequency,1 rad/s,1.5 rad/s,Stability", "Force level [N]",
             "Harmonic 1 (1/3 of the forcing frequency) at x,Harmonic 3 (forced) at x",
             "Harmonic 1 at x, relative to the base|Harmonic 1 at x, absolute|Base acceleration",
             "Base acceleration amplitude [m/s²],Force amplitude [N]", "2,2"}));
}

TEST_F(Oscillator, ShowsTheAbsoluteMotionOfASubharmonicAndOfAHistory) {
  AnalysisResult& sweep = results.analyses[4];
  sweep.attributes["subharmonic"] = "3";
  sweep.columns.end()[-2].name = "x_absolute_h3";
  sweep.columns.back().name = "x_absolute_h3_phase";
  AnalysisResult& history = results.analyses[8];
  history.attributes["excitation"] = "base";
  history.columns.push_back({"x_absolute_acceleration", "m/s^2", history.column("x_acceleration")});
  EXPECT_EQ(
      ask(R"(return lines(...all(".plot").map((plot) => texts("figcaption span", plot)[0])
      .filter((title) => title.includes("absolute")), texts(".axis-title", section(5))[11]);)"),
      lines({"Harmonic 3 (forced) at x, absolute",
             "Phase of harmonic 3 at x, absolute (displacement)", "Acceleration at x, absolute",
             "Acceleration at x, absolute: the last cycles", "Lag behind the base [deg]"}));
}

TEST_F(Oscillator, OverlaysOnlyBackbonesOfTheSameMode) {
  results.analyses[7].attributes["mode"] = "2";
  EXPECT_EQ(ask(R"(return all(".curve", section(8)).length;)"), "2");
}

TEST_F(Oscillator, MovesAtAThirdOfTheForcingFrequencyInItsSubharmonic) {
  const AnalysisResult& sweep = results.analysis("third");
  const double omega = sweep.column("omega")[30] / 3;
  const double size = sweep.column("x_h1")[30];
  const double angle = test::detail::turn * 20 / 128 - sweep.column("x_h1_phase")[30];
  std::istringstream answer(ask(R"(const sweep = JSON.parse(texts("#results")[0]).analyses[3];
      return [...Harmonics.waveform(sweep, "x", 1, 30).points[20],
        Harmonics.amplitude(sweep, "x", 3, 2).values[30]].join(" ");)"));
  for (const double expected : {test::detail::turn * 20 / 128 / omega,
                                -omega * size * (std::sin(angle) + 0.3 * std::sin(3 * angle)),
                                size / 10 * 9 * omega * omega}) {
    double found = 0.0;
    answer >> found;
    EXPECT_NEAR(found, expected, 1e-12);
  }
}

TEST_F(Oscillator, ShowsTheRowThatIsClickedOrSlidTo) {
  EXPECT_EQ(ask(R"(const [detail] = all(".solution", section(2));
      const [slider] = all("input", detail);
      const caption = () => texts(".controls output", detail)[0].split(":")[0];
      const ring = () => all(".picked", plots[2])[0].getAttribute("cx");
      point(plots[0], "pointerdown", 1, 0.95);
      point(plots[0], "pointerup", 1, 0.95);
      const clicked = [caption(), slider.value, Math.round(ring())];
      choose("Element", 2);
      slider.value = 1;
      slider.dispatchEvent(new Event("input"));
      return lines(clicked, [caption(), Math.round(ring())], texts("figcaption span", detail));)"),
            lines({"99 of 99,99,544", "1 of 99,78",
                   "Waveform at x,Loop of spring,Largest Floquet multipliers"}));
}

TEST_F(Oscillator, KeepsALoopToAFewPartsInTenThousandOfItsSize) {
  const std::string answer = ask(R"(const { analyses, loops } = JSON.parse(texts("#results")[0]);
      const { plots: loopPlots } = Loops.of(analyses[1], loops[1], 6)[0];
      const errors = loopPlots[2].series[0].pieces[0].flatMap(([x, y], instant) => [
        x / 7e-6 - Math.cos(instant * Math.PI / 32), y / 2e6 - Math.cos(instant * Math.PI / 32 + 1)]);
      // Half a step is 1/4095 of the half axis, and the range is rounded to 5 digits.
      return lines(Math.max(...errors.map(Math.abs)) < 3e-4, errors.length / 2, loopPlots[2].title,
        loopPlots[2].y.unit);)");
  EXPECT_EQ(answer, lines({"true", "65", "Loop of lap, top, element 20: normal", "Pa"}));
}

TEST_F(Oscillator, ZoomsTheWholeHistoryApartFromItsLastCycles) {
  EXPECT_EQ(ask(R"(const histories = all(".plot", section(9));
      const ticks = () => histories.map((plot) => String(texts(".x-tick", plot)));
      const before = ticks();
      point(histories[0], "pointerdown", 0.2, 0.5);
      point(histories[0], "pointerup", 0.4, 0.5);
      return ticks().map((now, index) => now !== before[index]);)"),
            "true,false,true,false,false");
}

TEST_F(Oscillator, IsComparedAcrossMembers) {
  Results other = test::sample_oscillator();
  other.analyses[3].attributes["subharmonic"] = "2";
  other.analyses[8] = test::time_history("forced", 1);
  const std::string page =
      report::render_comparison("Study", {{test::markup, "a", results}, {"other", "b", other}});
  EXPECT_EQ(ask_page(page, R"(tryEveryChoice();
      return lines(all("section").map((each) => all(".plot", each).length),
        all(".curve[stroke-dasharray='5 4']", plots[0]).length,
        texts("[name=Frequency] option"), all(".curve", section(11)).length);)"),
            lines({"2,6,6,6,8,6,3,2,5,6,3,6", "2", "All,1 rad/s,1.5 rad/s", "6"}));
}

}  // namespace
}  // namespace overtone
