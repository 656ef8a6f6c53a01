#include "report/interface_maps.hpp"

#include <gmock/gmock.h>

#include "report/map_rows.hpp"
#include "report/report.hpp"
#include "report/sample_joint.hpp"

namespace overtone {
namespace {

using testing::ElementsAre;
using testing::IsSupersetOf;

TEST(MapRows, KeepEachLevelsPeaksAndEnds) {
  const Results results = test::sample_joint();
  const report::MapRows chosen = report::choose_map_rows(results.analysis("sweep"), results, 15);
  EXPECT_EQ(chosen.rows.size(), 30);
  EXPECT_THAT(chosen.rows, IsSupersetOf({0U, 20U, 49U, 100U, 101U, 121U, 149U, 201U}));
  EXPECT_EQ(chosen.first, 149);
}

TEST(MapRows, PreferTheHigherHarmonicsPeakAndABackbonesEnd) {
  Results results = test::sample_joint();
  // Larger than harmonic 3, but without a resonance.
  AnalysisResult& sweep = results.analyses[1];
  sweep.arrays["harmonics"] = {{3}, "", {1, 2, 3}};
  sweep.columns.push_back({"tip_h2", "m", sweep.column("omega")});
  const auto rows = [&](const char* name) {
    return report::choose_map_rows(results.analysis(name), results, 1).rows;
  };
  EXPECT_THAT(rows("sweep"), ElementsAre(49, 149));
  EXPECT_THAT(rows("excitation of sweep"), ElementsAre(49, 149));
  EXPECT_THAT(rows("backbone"), ElementsAre(40));
}

TEST(InterfaceMaps, HoldTheMeshesOwnElements) {
  const nlohmann::json maps = report::describe_interface(test::sample_joint());
  EXPECT_EQ(maps["meshes"][0]["name"], "lap/top");
  const nlohmann::json& pressure = maps["analyses"][1]["fields"][0]["values"][0][0];
  EXPECT_EQ(pressure[3].get<std::string>().size(), 48 * pressure[2].get<std::size_t>());
  EXPECT_NEAR(pressure[0], 20'000.0 / 7.0, 1e-4);
}

TEST(InterfaceMaps, LeaveOutFieldsThatDoNotCoverTheMesh) {
  Results results = test::sample_joint();
  results.arrays["interface/lap/top/first_element"].values = {2};
  const nlohmann::json maps = report::describe_interface(results);
  EXPECT_TRUE(maps["model"].empty());
  EXPECT_TRUE(maps["analyses"][1].is_null());
}

TEST(InterfaceMaps, KeepThePageOfAFineMeshToAFewMegabytes) {
  constexpr std::size_t elements = 10000;
  Results results = test::sample_joint();
  results.arrays["interface/lap/top/elements"] = {
      {elements - 1, 3}, "", std::vector<double>(3 * (elements - 1), 1.0)};
  AnalysisResult& sweep = results.analyses[1];
  for (const char* name : {"pressure", "slip", "dissipation"}) {
    sweep.arrays[name] = {
        {sweep.rows(), elements}, "", std::vector<double>(sweep.rows() * elements, 1e-6 / 7)};
  }
  EXPECT_THAT(report::render(results).size(),
              testing::AllOf(testing::Gt(1'000'000U), testing::Lt(6'000'000U)));
}

}  // namespace
}  // namespace overtone
