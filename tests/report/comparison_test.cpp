#include <gmock/gmock.h>

#include "report/page_test.hpp"
#include "report/report.hpp"
#include "report/sample_joint.hpp"
#include "report/sample_results.hpp"

namespace overtone {
namespace {

using Comparison = test::PageTest;

/// With harmonics 1 to `highest`, and harmonic 3 multiplied by `gain`.
report::Member with_harmonics(std::size_t highest, double gain) {
  Results results = test::sample_joint();
  results.analyses.resize(2);
  AnalysisResult& sweep = results.analyses[1];
  for (double& value : std::ranges::find(sweep.columns, "tip_h3", &Column::name)->values) {
    value *= gain;
  }
  if (highest < 3) {
    std::erase_if(sweep.columns,
                  [](const Column& each) { return each.name.starts_with("tip_h3"); });
  }
  Array& harmonics = sweep.arrays["harmonics"] = {{highest}, "", {}};
  for (std::size_t order = 1; order <= highest; ++order) {
    harmonics.values.push_back(static_cast<double>(order));
    if (order == 1 || order == 3) continue;
    for (const char* suffix : {"", "_phase"}) {
      sweep.columns.push_back(
          {"tip_h" + std::to_string(order) + suffix, "m", std::vector<double>(sweep.rows())});
    }
  }
  return {"H = " + std::to_string(highest), "", results};
}

TEST_F(Comparison, OverlaysUnlikeMembersAndKeepsUsersMarkupAsText) {
  Results stopped = test::sample_joint();
  stopped.analyses[1].status = Status::stopped;
  stopped.analyses[1].reason = stopped.analyses[2].name = test::markup;
  for (Column& column : stopped.analyses[1].columns) column.values.clear();
  const std::string page = report::render_comparison(
      test::markup, {{test::markup, "a b/μ=1#?%\"", test::sample_joint()},
                     {"other points", "", test::sample_results({test::markup})},
                     {"stopped", "javascript:x", stopped},
                     {"empty", "none/", {}}});
  EXPECT_EQ(ask_page(page, R"(tryEveryChoice();
      const links = all(".members td a");
      return lines(texts("h1"), links[0].textContent,
        links.map((link) => link.getAttribute("href")),
        texts(".members .status"), all("section").map((each) => all(".plot", each).length),
        all(".curve", section(4)).length, all(".study").length);)"),
            lines({test::markup, test::markup,
                   ("./a%20b/%CE%BC%3D1%23%3F%25%22/report.html,./report.html,"
                    "./javascript%3Ax/report.html,./none/report.html"),
                   "finished,finished,stopped,no results", "2,6,3,4,4,5,3,3,3", "8", "0"}));
}

TEST_F(Comparison, ReadsASweepOverHarmonicsAsAConvergenceStudy) {
  const std::string page =
      report::render_comparison("Harmonics", {with_harmonics(7, 1.0), with_harmonics(1, 1.0),
                                              with_harmonics(3, 1.1), with_harmonics(5, 0.99)});
  EXPECT_EQ(ask_page(page, R"(const answer = lines(texts(".verdict"),
        all(".convergence tbody tr").map((row) => row.cells[4].textContent),
        texts(".convergence mark"), plots.map((plot) => all(".curve", plot).length),
        texts(".footer", plots[2]));
      tryEveryChoice();
      return answer;)"),
            lines({"From H = 5 on, these figures are within 2% of H = 7.", "–,10%,−1%,reference",
                   "10%", "5,4,3,4,3,4", "Not in: H = 1. "}));
}

}  // namespace
}  // namespace overtone
