#include "records/synthetic.hpp"

namespace overtone::test {
namespace {

const RingdownOptions around_82{.low_hz = 70, .high_hz = 95};

TEST(Ringdown, NoisyLinearDecayIsWithinToleranceInEveryRow) {
  struct Trial {
    double hertz, zeta, rate_hz, seconds, low_hz, high_hz;
  };
  for (const Trial trial : {Trial{82, 0.002, 2560, 6, 77, 87},
                            {82, 0.001, 1024, 4, 60, 100},
                            {50, 0.005, 5000, 4, 40, 60},
                            {100, 0.01, 10000, 2, 50, 150},
                            {569, 0.0005, 5120, 3, 564, 574}}) {
    double frequency = 0.0;
    double zeta = 0.0;
    for (unsigned seed = 1; seed <= 20; ++seed) {
      const AnalysisResult result = ringdown(
          sampled(linear_decay(trial.hertz, trial.zeta), trial.rate_hz, trial.seconds, 0.01, seed),
          {.low_hz = trial.low_hz, .high_hz = trial.high_hz});
      EXPECT_GE(result.rows(), 8U);
      frequency = std::max(frequency, worst_error(result, "frequency_hz", trial.hertz));
      zeta = std::max(zeta, worst_error(result, "zeta", trial.zeta));
    }
    fmt::print("{} Hz, zeta {}: worst errors {:.4f}% and {:.2f}%\n", trial.hertz, trial.zeta,
               100 * frequency, 100 * zeta);
    EXPECT_LT(frequency, 1e-4);
    EXPECT_LT(zeta, 0.02);
  }
}

TEST(Ringdown, CleanDecayIsExactOffCentreAndWithFewSamples) {
  for (const double rate_hz : {400.0, 3000.0, 50000.0}) {
    const AnalysisResult result =
        ringdown(sampled(linear_decay(82, 0.004), rate_hz, 2), {.low_hz = 79, .high_hz = 110});
    EXPECT_LT(worst_error(result, "frequency_hz", 82), 2e-5) << rate_hz;
    EXPECT_LT(worst_error(result, "zeta", 0.004), 4e-3) << rate_hz;
    for (std::size_t row = 0; row < result.rows(); ++row) {
      const double exact = std::exp(-0.004 * two_pi * 82 * result.column("time")[row]);
      EXPECT_NEAR(result.column("amplitude")[row] / exact, 1.0, 1e-3);
    }
    EXPECT_GT(result.column("amplitude").front(), 0.75);
  }
}

/// A joint with zeta = 0.001 + 0.003 a and omega = omega_0 (1 - shift a), from a = 1. The amplitude
/// then obeys a logistic equation in the time omega_0 t, which `zeta` allows for.
struct Joint {
  double shift;
  static constexpr double omega = two_pi * 82;

  static double growth(double t) { return 4.0 - 3.0 * std::exp(-0.001 * omega * t); }
  static double amplitude(double t) { return std::exp(-0.001 * omega * t) / growth(t); }
  [[nodiscard]] double hertz(double a) const { return 82 * (1.0 - shift * a); }
  [[nodiscard]] double zeta(double a) const { return (0.001 + 0.003 * a) * 82 / hertz(a); }
  double operator()(double t) const {
    return amplitude(t) * std::cos(omega * t - shift * std::log(growth(t)) / 0.003);
  }

  void expect_backbone(const AnalysisResult& result, double of_shift, double of_zeta) const {
    ASSERT_GT(result.rows(), 20U);
    for (std::size_t row = 0; row < result.rows(); ++row) {
      const double a = result.column("amplitude")[row];
      EXPECT_NEAR(result.column("frequency_hz")[row], hertz(a), of_shift * shift * 82) << a;
      EXPECT_NEAR(result.column("zeta")[row] / zeta(a), 1.0, of_zeta) << a;
    }
  }
};

TEST(Ringdown, FollowsAJointBesideAnOffsetAndOtherModes) {
  const Joint joint{.shift = 0.001};
  const Motion others = linear_decay(230, 0.002);
  const Motion motion = [&](double t) { return 1e4 + joint(t) + 0.5 * others(t); };
  for (const double samples : {32.0, 256.0}) {
    const AnalysisResult result = ringdown(sampled(motion, samples * 82, 4), around_82);
    joint.expect_backbone(result, 0.02, 0.01);
    EXPECT_GT(result.column("amplitude").front(), 0.75);
    EXPECT_LT(result.column("amplitude").back(), 0.05);
  }
  joint.expect_backbone(ringdown(sampled(motion, 64 * 82, 4, 0.01), around_82), 0.1, 0.04);
}

TEST(Ringdown, DriftAlongTheFiltersFlankIsNotTakenForDamping) {
  const Joint joint{.shift = 0.05};
  joint.expect_backbone(ringdown(sampled(joint, 4096, 4), {.low_hz = 75, .high_hz = 105}), 0.01,
                        0.02);
}

TEST(Ringdown, LeavesOutSilenceOrAShakerBeforeTheDecay) {
  const Motion decay = linear_decay(82, 0.003);
  const Motion steady = linear_decay(82, 0.0);
  for (const double drive : {0.0, 1.0}) {
    const Motion motion = [&](double t) {
      return t < 1.5 ? drive * steady(t - 1.5) : decay(t - 1.5);
    };
    const AnalysisResult result = ringdown(sampled(motion, 4096, 12, 0.01), around_82);
    EXPECT_LT(worst_error(result, "frequency_hz", 82), 1e-4) << drive;
    EXPECT_LT(worst_error(result, "zeta", 0.003), 0.02) << drive;
    EXPECT_GT(result.column("amplitude").front(), 0.6);
  }
}

TEST(Ringdown, StopsBeforeASecondImpact) {
  const Motion decay = linear_decay(82, 0.003);
  const Motion motion = [&](double t) { return decay(t) + (t > 1.5 ? 0.5 * decay(t - 1.5) : 0.0); };
  const AnalysisResult result = ringdown(sampled(motion, 4096, 4, 0.001), around_82);
  EXPECT_LT(worst_error(result, "zeta", 0.003), 0.02);
  EXPECT_THAT(result.warnings, testing::ElementsAre(testing::HasSubstr("rises again")));
}

TEST(Ringdown, ConvertsAndScalesTheAmplitude) {
  Record record = sampled(linear_decay(82, 0.003), 4096, 2);
  record.channels[1].name = "Accel (g)";
  RingdownOptions options = around_82;
  const double in_g = ringdown(record, options).column("amplitude")[0];
  options.record.scale = 9.81;
  options.amplitude = RecordQuantity::displacement;
  EXPECT_NEAR(ringdown(record, options).column("amplitude")[0] * std::pow(two_pi * 82, 2),
              9.81 * in_g, 1e-4);
  options.record.quantity = RecordQuantity::velocity;
  EXPECT_NEAR(ringdown(record, options).column("amplitude")[0] * two_pi * 82, 9.81 * in_g, 1e-4);
}

TEST(Ringdown, WarnsWhereNoiseKeepsItFromTheTolerances) {
  const AnalysisResult result =
      ringdown(sampled(linear_decay(82, 0.02), 2048, 2, 0.02), {.low_hz = 50, .high_hz = 130});
  EXPECT_THAT(result.warnings, testing::ElementsAre(testing::HasSubstr("too noisy")));
  EXPECT_LT(worst_error(result, "zeta", 0.02), 0.1);
}

TEST(Ringdown, NamesWhatIsWrongWithTheBandOrTheSignal) {
  const auto attempt = [](const Record& record, double low_hz, double high_hz) {
    return [=] { return ringdown(record, {.low_hz = low_hz, .high_hz = high_hz}); };
  };
  const Record good = sampled(linear_decay(82, 0.003), 1000, 3, 0.001);
  EXPECT_THAT(attempt(good, 400, 600), is_refused_with("half the sampling rate"));
  EXPECT_THAT(attempt(good, 95, 70), is_refused_with("the lower one first"));
  EXPECT_THAT(attempt(good, 100, 140), is_refused_with("on the mode"));
  EXPECT_THAT(attempt(good, 300, 400), is_refused_with("on the mode"));
  EXPECT_THAT(attempt(sampled(linear_decay(82, 0.03), 1000, 3), 80, 84), is_refused_with("Widen"));
  for (const double seconds : {0.003, 0.04, 0.15}) {
    EXPECT_THAT(attempt(sampled(linear_decay(82, 0.003), 1000, seconds), 70, 95),
                is_refused_with("too few cycles"));
  }
  EXPECT_THAT(attempt(sampled(linear_decay(82, 0.0), 1000, 3, 0.01), 70, 95),
              is_refused_with("does not decay"));
  EXPECT_THAT(attempt(sampled([](double) { return 2.0; }, 1000, 3), 70, 95),
              is_refused_with("is constant"));
}

}  // namespace
}  // namespace overtone::test
