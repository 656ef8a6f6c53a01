#include "report/loops.hpp"

#include <gmock/gmock.h>

#include "report/sample_oscillator.hpp"

namespace overtone {
namespace {

TEST(Loops, KeepEveryRowWithinTheBudgetByLeavingOutThoseThatDissipateLeast) {
  const nlohmann::json loops =
      report::describe_loops({.analyses = {test::with_loops(test::folded_sweep(), 60)}})[0];
  EXPECT_TRUE(loops["omitted"]);
  EXPECT_LT(loops.dump().size(), 4'500'000U);
  ASSERT_EQ(loops["rows"].size(), 99);
  for (const nlohmann::json& row : loops["rows"]) {
    EXPECT_EQ(row[0]["element"], 601);
    EXPECT_GT(row.back()["element"], 11);
  }
}

TEST(Loops, AreLeftOutWhereTheArraysAreMissingOrDisagree) {
  Results results{.analyses = {test::folded_sweep()}};
  results.analyses.resize(4, test::with_loops(test::folded_sweep()));
  results.analyses[1].arrays["loops"].values.pop_back();
  results.analyses[2].arrays.erase("loop_elements");
  const nlohmann::json loops = report::describe_loops(results);
  for (const std::size_t index : {0U, 1U, 2U}) EXPECT_TRUE(loops[index].is_null()) << index;
  EXPECT_FALSE(loops[3]["omitted"]);
}

}  // namespace
}  // namespace overtone
