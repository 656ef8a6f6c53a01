// cases/measured_joint, by the commands of its README.
#include <gmock/gmock.h>

#include <sstream>

#include "support/cases.hpp"
#include "support/program.hpp"

namespace overtone::test {
namespace {

TEST(MeasuredJoint, GoesFromScansToAReportThatFindsTheFriction) {
  const Scratch scratch;
  for (const char* name : {"README.md", "scans.toml", "face.csv", "patch.csv", "model.toml",
                           "hammer.toml", "case.toml"})
    std::filesystem::copy(shipped_case("measured_joint") / name, scratch.path());
  const std::string readme = read_text(scratch / "README.md");
  std::istringstream lines(readme.substr(readme.find("overtone surface")));
  Exit last{};
  for (std::string line; std::getline(lines, line) && line.starts_with("overtone ");) {
    last = run_program(scratch, line.substr(line.find(' ')));
    ASSERT_EQ(last.status, 0) << line << last.errors;
  }
  EXPECT_THAT(last.output,
              testing::ContainsRegex("Best fit to measured.hammer: .*friction=0.4\\)"));
  EXPECT_THAT(read_text(scratch / "results/report.html"),
              testing::HasSubstr(R"("best_fit":"true")"));
}

}  // namespace
}  // namespace overtone::test
