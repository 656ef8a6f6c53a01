#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "report/browser.hpp"

namespace overtone::test {

/// Tests that question a page in the browser.
class PageTest : public testing::Test {
 protected:
  void SetUp() override {
    if (may_skip_browser()) GTEST_SKIP() << "no chromium on PATH";
  }

  /// The page's faults follow the answer, so every comparison checks for them too. Analyses count
  /// from 1, and `plots` and `choose` refer to the second unless told otherwise. `plots` and
  /// `overview` leave out the plots of one solution.
  [[nodiscard]] static std::string ask_page(const std::string& page, const std::string& probe) {
    return ask_browser(page, R"(
      const section = (number) => all(`#analysis-${number}`)[0];
      const overview = (root) => all(".plot", root).filter((plot) => !plot.closest(".solution"));
      const plots = overview(section(2));
      function choose(name, index, number = 2) {
        const [select] = all(`select[name="${name}"]`, section(number));
        select.selectedIndex = index;
        select.dispatchEvent(new Event("change"));
      }
      // At shares of the plotting area, from its top left corner.
      function point(plot, type, across = 0, down = 0) {
        const box = all(".axes path", plot)[0].getBoundingClientRect();
        all("svg", plot)[0].dispatchEvent(new PointerEvent(type,
          { clientX: box.x + across * box.width, clientY: box.y + down * box.height }));
      }
      // Throws at the first choice that leaves a fault.
      function tryEveryChoice() {
        for (const select of all("select")) {
          for (let index = select.length - 1; index >= 0; --index) {
            select.selectedIndex = index;
            select.dispatchEvent(new Event("change"));
            if (faults()) throw new Error(`${select.name} ${index}: ${faults()}`);
          }
        }
      }
      const lines = (...answers) => answers.join("\n");
      return (() => {)" + probe + "})() + faults();");
  }

  /// The counterpart of a probe's `lines`, which gets several answers from one start of the
  /// browser.
  [[nodiscard]] static std::string lines(const std::vector<std::string>& answers) {
    std::string text;
    for (const std::string& answer : answers) text += answer + '\n';
    text.pop_back();
    return text;
  }
};

}  // namespace overtone::test
