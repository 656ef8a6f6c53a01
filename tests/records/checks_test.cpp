#include <algorithm>

#include "records/synthetic.hpp"
#include "support/scratch.hpp"

namespace overtone::test {
namespace {

const RingdownOptions band{.low_hz = 70, .high_hz = 95};

Record decay(double rate_hz, double noise = 0.0) {
  return sampled(linear_decay(82, 0.003), rate_hz, 2, noise);
}

auto attempt(const Record& record) {
  return [=] { return ringdown(record, band); };
}

TEST(TimeSteps, MayBeRoundedAsPrinted) {
  const Scratch scratch;
  for (const char* format : {"{:.4f},{}\n", "{:.5g},{}\n", "{:.4e},{}\n"}) {
    const AnalysisResult result =
        ringdown(scratch.write("a.csv", rows_of(decay(2560), format)), band);
    EXPECT_LT(worst_error(result, "frequency_hz", 82), 2e-6) << format;
  }
}

TEST(TimeSteps, AreRefusedWithJitterAGapOrARepeat) {
  Record jittered = decay(1000);
  for (double& time : jittered.channels[0].values) time += 5e-5 * std::sin(7e3 * time);
  EXPECT_THAT(attempt(jittered), is_refused_with("time steps are uneven"));
  for (const int lost : {1, 1000, 1998}) {
    Record gap = decay(1000);
    for (RecordChannel& channel : gap.channels) channel.values.erase(channel.values.begin() + lost);
    EXPECT_THAT(attempt(gap), is_refused_with(fmt::format("uneven: sample {},", lost + 1)));
    EXPECT_THAT([&] { return stepped_sine({gap}); }, is_refused_with("uneven"));
  }
  Record repeated = decay(1000);
  repeated.channels[0].values[500] = repeated.channels[0].values[499];
  EXPECT_THAT(attempt(repeated), is_refused_with("uneven"));
  RingdownOptions with_rate = band;
  with_rate.record.rate_hz = 1000;
  EXPECT_LT(worst_error(ringdown(repeated, with_rate), "frequency_hz", 82), 2e-6);
}

TEST(Clipping, IsRefusedAtAnyRateAndOnEitherSide) {
  for (const double rate_hz : {500.0, 2560.0, 20000.0}) {
    // With six samples in a cycle, only two would pass 0.9, which is too few to tell.
    const double mild = rate_hz < 1000 ? 0.7 : 0.9;
    for (const auto& [low, high] : {std::pair(-mild, 2.0), {-2.0, mild}, {-0.3, 0.3}}) {
      Record record = decay(rate_hz, 0.001);
      for (double& value : record.channels[1].values) value = std::clamp(value, low, high);
      EXPECT_THAT(attempt(record), is_refused_with("is clipped")) << rate_hz << " " << low;
    }
  }
  const Motion steady = linear_decay(50, 0.0);
  const Record sine = sampled([&](double t) { return std::min(steady(t), 0.9); }, 1600, 1);
  EXPECT_THAT([&] { return stepped_sine({sine}); }, is_refused_with("is clipped"));
}

TEST(Clipping, IsNotSeenInCrestsThatRoundingFlattens) {
  for (const double rate_hz : {400.0, 1000.0, 1024.0, 51200.0}) {
    for (const double levels : {100.0, 2048.0, 1e6}) {
      for (const double noise : {0.0, 0.002}) {
        Record record = sampled(linear_decay(50, 0.0), rate_hz, 0.5, noise);
        for (double& value : record.channels[1].values) value = std::round(value * levels) / levels;
        EXPECT_NEAR(stepped_sine({record}).column("x_h1").at(0), 1.0, 0.01);
      }
    }
  }
}

TEST(Samples, ThatAreMissingAreNamedAndCanBeLeftOut) {
  Record record = decay(1000);
  record.channels[1].values[1500] = std::nan("");
  EXPECT_THAT(attempt(record), is_refused_with("Sample 1501 of \"x\", at 1.5 s"));
  RingdownOptions options = band;
  options.record = {.from = 0.5, .to = 1.4};
  const AnalysisResult result = ringdown(record, options);
  EXPECT_THAT(result.column("time"),
              testing::Each(testing::AllOf(testing::Gt(0.5), testing::Lt(1.4))));
  EXPECT_LT(worst_error(result, "zeta", 0.003), 0.002);
}

}  // namespace
}  // namespace overtone::test
