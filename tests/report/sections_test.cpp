#include <gmock/gmock.h>

#include "report/page_test.hpp"
#include "report/report.hpp"
#include "report/sample_joint.hpp"

namespace overtone {
namespace {

class Sections : public test::PageTest {
 protected:
  [[nodiscard]] std::string ask(const std::string& probe) const {
    return ask_page(report::render(results), probe);
  }

  Results results = test::sample_joint();
};

TEST_F(Sections, DrawEveryTypeUnderEveryChoiceAndKeepUsersMarkupAsText) {
  results = test::sample_joint(test::markup, test::markup);
  for (AnalysisResult& analysis : results.analyses) {
    analysis.name += test::markup;
    for (const char* setting : {"along", "backbone", "mode"}) {
      if (analysis.attributes.contains(setting)) analysis.attributes[setting] += test::markup;
    }
  }
  EXPECT_EQ(ask(R"(tryEveryChoice();
                   const count = (kind) => all("section").map((each) => all(kind, each).length);
                   return lines(all("section").map((each) => overview(each).length),
                     count(".solution .plot"), count(".map"), texts("#interface figcaption")[0]);)"),
            lines({"2,6,4,8,4,6,6,3,0,0", "0,1,1,1,1,1,0,0,0,0", "0,3,3,0,0,0,1,1,1,0",
                   "Pressure under the preload: " + test::markup}));
}

TEST_F(Sections, OverlayBackbonesWithoutStretchingAndModelsInTheLevelsColour) {
  EXPECT_EQ(ask(R"(const overlays = all("button", all(".legend", section(2))[1]);
                   const curves = () => plots.map((plot) => all(".curve", plot).length);
                   const ticks = () => String(texts(".x-tick, .y-tick", plots[0]));
                   const [own, model] = [1, 6].map((index) => all(".curve", plots[0])[index]);
                   const before = { curves: curves(), ticks: ticks() };
                   overlays.forEach((button) => button.click());
                   return lines(overlays.map((button) => button.textContent),
                     before.curves, curves(), before.ticks === ticks(),
                     own.getAttribute("stroke") === model.getAttribute("stroke"),
                     model.getAttribute("stroke-dasharray"));)"),
            lines({"backbone (EPMC),vprnm,peak,reduced (VPRNM ROM)", "7,6,6,6,6,6", "2,2,2,2,2,2",
                   "true", "true", "7 4"}));
}

TEST_F(Sections, PairOnlyAnalysesUnderTheSameControl) {
  for (const std::size_t index : {1U, 3U}) {
    results.analyses[index].attributes.insert(
        {{"control_point", "tip"}, {"control_quantity", "displacement"}});
  }
  EXPECT_EQ(ask(R"(return lines(texts("button", all(".legend", section(2))[1]),
                                all(".curve", plots[5]).length, all(".verdict").length);)"),
            lines({"vprnm", "3", "0"}));
}

TEST_F(Sections, FollowAPrimaryResonanceByHarmonicOne) {
  for (const std::size_t index : {3U, 4U})
    results.analyses[index].attributes["superharmonic"] = "1";
  EXPECT_EQ(ask(R"(return lines(texts("figcaption span", section(5)).slice(0, 3),
                                texts(".accuracy figcaption span")[0]);)"),
            lines({"Harmonic 1 at tip,Forcing frequency,Harmonic 3 at tip", "Harmonic 1 at tip"}));
}

TEST_F(Sections, StateErrorsAndNameTheirAxes) {
  EXPECT_EQ(ask(R"(choose("Quantity", 2, 3);
                   return lines(texts(".verdict")[0].split(" (")[0], texts(".estimates td"),
                     texts(".estimates mark"), texts(".axis-title", section(3)).slice(0, 4),
                     texts(".x-tick", all(".plot", section(3))[0]));)"),
            lines({"At worst, VPRNM's harmonic 3 at tip is 8% below the peak's",
                   "1 N,14.9,3,1.9%,–,0.4%,2 N,14.8,3,5%,0.01%,30%", "5%,30%",
                   ("Acceleration at tip, harmonic 1 [m/s²],Natural frequency [Hz],"
                    "Acceleration at tip, harmonic 1 [m/s²],Damping ratio [%]"),
                   "10⁻²,10⁻¹,10⁰,10¹"}));
}

TEST_F(Sections, MapATiltedMeshAtTrueAspectForTheChosenRow) {
  // The first cell is element 2 of the model: 1e4 * 150 * 2 / 7 Pa in row 150.
  EXPECT_EQ(ask(R"(const [map] = all(".map", section(2));
                   const [cell] = all(".cell", map);
                   const read = () => {
                     cell.dispatchEvent(new PointerEvent("pointermove", { bubbles: true }));
                     return texts("output", map);
                   };
                   const { width, height } = cell.getBBox();
                   const opening = [texts("[name=Solution] :checked").join("|"), read()];
                   choose("Solution", 0);
                   return lines(...opening, read(), all(".cell", map).length,
                     (width / height).toFixed(2), texts(".axis-title", map));)"),
            lines({("level 2 N, 12 Hz (row 122)|q 0.01 m kg^0.5, 12.0273 Hz (row 41)|"
                    "level 2 N, 14.8 Hz (row 150, peak)|level 8 N, 14.2142 Hz (row 5)"),
                   "348.6 kPa in element 1", "2857 Pa in element 1", "48", "1.00",
                   "x [m],y′ (projected) [m],Mean pressure [kPa]"}));
}

}  // namespace
}  // namespace overtone
