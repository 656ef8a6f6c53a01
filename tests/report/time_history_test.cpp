#include "report/time_history.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "report/report.hpp"
#include "report/sample_oscillator.hpp"

namespace overtone {
namespace {

using Values = std::vector<double>;

TEST(TimeHistory, KeepsALoneSpikeAndDipAtTheirOwnTimes) {
  AnalysisResult history = test::time_history("ring-down", 300'001);
  test::values_of(history, "x")[123'457] = 0.5;
  test::values_of(history, "x")[123'458] = -0.25;
  const nlohmann::json kept = report::describe_history(history, 1)["history"][0];
  const Values times = kept["times"];
  const Values values = kept["values"];
  const auto spike = static_cast<std::size_t>(std::ranges::max_element(values) - values.begin());
  EXPECT_EQ(values[spike], 0.5);
  EXPECT_EQ(times[spike], 123.457);
  EXPECT_EQ(values[spike + 1], -0.25);
  EXPECT_EQ(times.front(), 0.0);
  EXPECT_EQ(times.back(), 300.0);
  EXPECT_EQ(std::ranges::adjacent_find(times, std::greater_equal{}), times.end());
  EXPECT_LT(report::render({.analyses = {history}}).size(), 400'000U);
}

TEST(TimeHistory, KeepsEveryRowOfTheLastSixCycles) {
  for (const auto& [kind, rows] : {std::pair{"ring-down", 600.0}, {"stepped sine", 300.0}}) {
    const Values times =
        report::describe_history(test::time_history(kind, 10'001), 1)["columns"][0]["values"];
    // A ring-down's last cycles start at a turning point, up to half a cycle earlier.
    EXPECT_NEAR(static_cast<double>(times.size()), rows + 25, 25) << kind;
    EXPECT_NEAR(times.front(), 10.0 - 1e-3 * static_cast<double>(times.size() - 1), 1e-12) << kind;
  }
}

TEST(TimeHistory, BreaksWhereNothingWasRecorded) {
  AnalysisResult history = test::time_history("stepped sine", 200);
  for (double& time : std::span(test::values_of(history, "time")).last(100)) time += 0.05;
  const nlohmann::json described = report::describe_history(history, 1);
  const Values values = described["history"][0]["values"];
  ASSERT_EQ(values.size(), 201);
  EXPECT_TRUE(std::isnan(values[100]));
  EXPECT_EQ(described["columns"][0]["values"].size(), 100);
}

TEST(TimeHistory, LeavesAShortOneWhole) {
  for (const std::size_t rows : {0U, 1U, 2U, 500U}) {
    AnalysisResult history = test::time_history("forced", 500);
    for (Column& column : history.columns) column.values.resize(rows);
    const nlohmann::json described = report::describe_history(history, 1);
    EXPECT_EQ(described["history"].size(), rows > 0 ? 6 : 0);
    for (const nlohmann::json& each : described["history"]) EXPECT_EQ(each["values"].size(), rows);
  }
}

}  // namespace
}  // namespace overtone
