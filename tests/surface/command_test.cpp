// From synthetic scans, through the command, into a case.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "overtone/surface.hpp"
#include "report/browser.hpp"
#include "support/cases.hpp"
#include "support/program.hpp"
#include "support/synthetic_surface.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;

/// A rigid block on four pairs of nodes, in millimetres, with its scans in the same file.
constexpr const char* block_on_scans = R"(units = "mm-t-s"
extends = "surface/contact.toml"
[surface]
faces = ["face.csv", "face.csv"]
flip = "y"
[model]
mass = "identity.csv"
stiffness = "identity.csv"
[load]
static = [0, 0, 50, 0, 0, 50, 0, 0, 50, 0, 0, 50]
[forces."lap 1"]
law = "rough_contact"
elastic_modulus = 2e5
poisson_ratio = 0.3
yield_stress = inf
friction = 0.5
[forces."lap 1".interface]
pairs = [[1, 0], [2, 0], [3, 0], [4, 0]]
normal = [0, 0, 1]
nodes = [[-2.3, -1.5], [2.3, -1.5], [2.3, 1.5], [-2.3, 1.5]]
elements = [[1, 2, 3, 4]]
[analysis.modes]
type = "modes"
count = 1
)";

void write_block(const Scratch& scratch) {
  SyntheticSurface({.columns = 300, .rows = 200}).write_list(scratch / "face.csv");
  std::string identity;
  for (int k = 0; k < 144; ++k)
    identity += fmt::format("{:d}{}", k % 13 == 0, k % 12 == 11 ? '\n' : ',');
  scratch.write("identity.csv", identity);
  scratch.write("case.toml", block_on_scans);
}

TEST(SurfaceCommand, ACaseTakesItsContactFromItsOwnScans) {
  const Scratch scratch;
  write_block(scratch);
  const Exit exit = run_program(scratch, "surface .");
  ASSERT_EQ(exit.status, 0) << exit.errors;
  EXPECT_THAT(exit.output, HasSubstr("equivalent radius"));
  const auto summary = nlohmann::json::parse(read_text(scratch / "surface/summary.json"));
  EXPECT_EQ(summary["format_version"], 1);
  EXPECT_NEAR(summary["radius"], 0.5 * std::sqrt(3.0), 0.04);
  EXPECT_NEAR(summary["density"], 1.0 / (0.32 * 0.32), 0.5);

  // Hertz's force, summed over every pair of the asperities found, must carry the case's pressure.
  const Results results = run_file(scratch / "case.toml");
  const double overlap = results.arrays.at("prestress").values.at(2);
  std::vector<double> heights;
  for (const Scan& scan : process_surface({scratch.path()}).scans) {
    for (const Asperity& asperity : scan.asperities) heights.push_back(asperity.height);
  }
  double sum = 0.0;
  const double highest = std::ranges::max(heights);
  for (const double one : heights) {
    for (const double other : heights)
      sum += std::pow(std::max(overlap + one + other - 2 * highest, 0.0), 1.5);
  }
  const double pressure = 4.0 / 3.0 * 2e5 / (2 * 0.91) *
                          std::sqrt(summary["radius"].get<double>()) *
                          summary["density"].get<double>() * sum / std::pow(heights.size(), 2);
  // The table rounds each depth to a fiftieth of their range.
  EXPECT_NEAR(pressure * 4.6 * 3.0, 200.0, 2.0);
}

TEST(SurfaceCommand, TakesAFolderAndOverridesAndRefusesBadInput) {
  const Scratch scratch;
  write_block(scratch);
  ASSERT_EQ(run_program(scratch, "surface --set surface.cutoff=1.5 case.toml -o out").status, 0);
  EXPECT_EQ(nlohmann::json::parse(read_text(scratch / "out/summary.json"))["scans"][1]["cutoff"],
            1.5);

  scratch.write("unflipped.toml", "[surface]\nfaces = ['face.csv', 'face.csv']");
  const Exit exit = run_program(scratch, "surface unflipped.toml");
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.errors, HasSubstr("surface.flip is missing"));
  EXPECT_THAT(run_program(scratch,
                          "surface . --set 'surface.faces=[{file=\"face.csv\"}, "
                          "{file=\"face.csv\", axes=\"y,x\"}]'")
                  .errors,
              HasSubstr("but the first face is"));
  EXPECT_EQ(run_program(scratch, "surface case.toml case.toml").status, 2);
  EXPECT_FALSE(std::filesystem::exists(scratch / "surface"));
}

TEST(SurfaceCommand, TheShippedScansGiveAReportWithMapsAndHistograms) {
  const Scratch scratch;
  const Surface found = process_surface(
      {shipped_case("measured_joint/scans.toml"), {"title=" + nlohmann::json(markup).dump()}},
      scratch.path());
  EXPECT_THAT(found.warnings, testing::IsEmpty());
  EXPECT_TRUE(found.scans[0].asperities.empty());  // They come from the patch.
  if (may_skip_browser()) GTEST_SKIP() << "no chromium on PATH";
  EXPECT_EQ(
      ask_browser(
          read_text(scratch / "report.html"),
          R"(return [faults(), all(".map").length, all(".plot").length, texts("h1")].join("|");)"),
      "|4|3|" + markup);
}

}  // namespace
}  // namespace overtone::test
