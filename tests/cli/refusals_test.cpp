// What a law or an analysis cannot do is refused by a check, with the reason.
#include <gmock/gmock.h>

#include "support/cases.hpp"
#include "support/program.hpp"

namespace overtone::test {
namespace {

struct Refusal {
  std::vector<std::string> overrides;
  const char* reason;
};

constexpr const char* more = "load.more.second.order = 2";
constexpr const char* mode = "analysis.mode = { type = 'epmc', mode = 1, q = [0.1, 1] }";

std::string transient(const std::string& keys) {
  return "analysis.time = { type = 'transient', " + keys + " }";
}

TEST(Check, RefusesWhatCannotBeDone) {
  const Refusal refusals[] = {
      {{"analysis.sweep.subharmonic = 3"}, "needs a start"},
      {{"analysis.sweep.subharmonic = 4"}, "lacks harmonic 4, which carries a load"},
      {{"load.more.fifth.order = 5"}, "lacks harmonic 5, which carries a load"},
      {{"analysis.sweep.start.analysis = 'sweep'"}, "cannot run before this one"},
      {{"analysis.sweep.start.coefficients = [1, 2, 3]"}, "Give rows of 2 coordinates"},
      {{"analysis.sweep.start = { results = 'none', analysis = 'a' }"}, "cannot be read"},
      {{mode, "analysis.sweep.start.analysis = 'mode'"}, "whose type is epmc"},
      {{"analysis.sweep.loops = [2]"}, "from 1 to 1"},
      {{mode, "analysis.mode.stability = true"}, "stability is not a known key"},
      {{more, "analysis.top = { type = 'vprnm', mode = 2, superharmonic = 3, levels = [1, 2] }"},
       "cannot be used with load.more"},
      {{"load.unbalance = 'tip'", mode,
        "analysis.rom = { type = 'epmc_rom', backbone = 'mode', levels = 1, omega = [1, 2] }"},
       "a level of unbalance is neither"},
      {{"load.base = { direction = 'x', quantity = 'velocity' }"}, "by the model's labels"},
      {{"forces.damper = { law = 'cubic_damping', q = [1, 0], damping = 1 }",
        "analysis.quick = { type = 'qsma', mode = 1, q = [0.1, 1] }"},
       "forces.damper, whose law cubic_damping depends on velocity"},
      {{transient("duration = 1")}, "neither a load nor a start"},
      {{transient("duration = 1, level = 1, omega = 1, control.point = 'tip'")},
       "needs a controller"},
      {{transient("duration = 1e6, level = 1, omega = 1")}, "limit of 5000000 rows"},
      {{transient("duration = 1e300, record_periods = 1, start.velocity = [1, 0]")}, "steps"},
      {{transient("duration = 1, start.displacement = [1, 0, 0]")}, "has 3 values"},
      {{mode, transient("duration = 1, keep_forcing = true, start.analysis = 'mode'")},
       "a forced row"},
      {{"points.time = [1, 0]", transient("duration = 1, level = 1, omega = 1")},
       "two columns time"},
  };
  const Scratch scratch;
  const auto path = scratch.write("case.toml", small_case);
  for (const Refusal& refusal : refusals) {
    EXPECT_THAT([&] { std::ignore = check({path, refusal.overrides}); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(refusal.reason)));
  }
}

}  // namespace
}  // namespace overtone::test
