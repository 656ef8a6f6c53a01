#include <gmock/gmock.h>

#include "report/page_test.hpp"
#include "report/report.hpp"
#include "report/sample_joint.hpp"
#include "report/sample_results.hpp"

namespace overtone {
namespace {

using MeasuredPage = test::PageTest;

/// Synthetic measurements of harmonic 1 over the sample's sweep.
Results with_measurements(const std::string& misfit) {
  Results results = test::sample_joint();
  results.analyses.resize(2);
  const AnalysisResult sweep = results.analyses[1];
  AnalysisResult& measured =
      results.analyses.emplace_back(test::markup, "measured", Status::finished);
  for (const char* name : {"omega", "frequency_hz", "tip_h1"})
    measured.columns.push_back({name, "", {sweep.column(name)[3], sweep.column(name)[9]}});
  measured.attributes = {{"analysis", sweep.name},
                         {"point", "tip"},
                         {"misfit", misfit},
                         {"damping_misfit", misfit},
                         {"shift_misfit", "0"}};
  return results;
}

TEST_F(MeasuredPage, DrawsARingForEachRowOnThePlotsThatItFits) {
  EXPECT_EQ(ask_page(report::render(with_measurements("0.001")), R"(
    tryEveryChoice();
    choose("Point", [...all("select[name=Point]")[0].options].findIndex((one) => one.text === "tip"));
    const rings = (plot) => all(".symbols", plot)[0]?.getAttribute("d").split("M").length - 1 || 0;
    return overview(section(2)).map(rings).filter(Boolean).join();)"),
            "2");
}

TEST_F(MeasuredPage, NamesTheBestFit) {
  Results best = with_measurements("0.0005");
  best.analyses.back().attributes["best_fit"] = "true";
  const std::string page =
      report::render_comparison("", {{"low", "a", with_measurements("0.001")},
                                     {"middle", "b", best},
                                     {"high", "c", with_measurements("0.002")}});
  EXPECT_EQ(ask_page(page, R"(tryEveryChoice(); return all(".best")[0].textContent;)"),
            "The best fit is middle.");
}

}  // namespace
}  // namespace overtone
