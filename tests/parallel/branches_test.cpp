// Further branches, folds, a peak over a key, a fit and a sector give the same files on any number
// of ranks.
#include <gmock/gmock.h>

#include "parallel/studies.hpp"
#include "support/ring.hpp"

namespace overtone::test {
namespace {

constexpr const char* every_search = R"(
model = { mass = 1, stiffness = 1, damping = 0.2 }
points.x.dof = 1
load.harmonic = "x"
forces.spring = { law = "cubic", q = [1], stiffness = 1 }
analysis.sweep = { type = "hbm", omega = 1, levels = [1, 17], branches = "all", stability = true }
analysis.folds = { type = "folds", along = "sweep", levels = [10, 17] }
analysis.top = { type = "peak", superharmonic = 1, mode = 1, point = "x", levels = 0.5, over = "forces.spring.stiffness", values = [0, 2] }
analysis.mode = { type = "epmc", mode = 1, q = [0.01, 2] }
measured.test = { file = "test.csv", analysis = "mode" }
fit = { measured = "test", keys = { "forces.spring.stiffness" = [0.5, 2], "model.damping" = [0.19, 0.21] } }
)";

TEST(Ranks, ShareTheSearchesAndTheRunsOfAFit) {
  std::map<std::string, std::string> first;
  for (const int ranks : {1, 3}) {
    const Scratch scratch;
    scratch.write("case.toml", every_search);
    scratch.write("test.csv",
                  "x_h1,omega,zeta\n0.1,1.004,0.1\n0.5,1.09,0.092\n0.8,1.21,0.082\n1,1.32,0.076\n");
    Process run(scratch, ranks, "fit case.toml -q");
    ASSERT_EQ(run.wait(), 0) << run.output();
    EXPECT_EQ(largest(read_results(scratch / "results").analysis("sweep").column("branch")), 2.0);
    for (const std::string name : {"sweep.csv", "folds.csv", "top.csv", "fit.json"}) {
      const std::string text = read_text(scratch / "results" / name);
      EXPECT_TRUE(text == first.try_emplace(name, text).first->second) << name;
    }
  }
}

TEST(Ranks, FindTheSameWavesOfASector) {
  std::string first;
  for (const int ranks : {1, 3}) {
    const Scratch scratch;
    scratch.write("case.toml", Ring{7, 2}.sector() +
                                   "analysis.sweep = { type = 'hbm', levels = [0.03, 0.06], omega "
                                   "= [0.7, 1.5], segments = 4 }");
    Process run(scratch, ranks, "run case.toml -q");
    ASSERT_EQ(run.wait(), 0) << run.output();
    if (ranks == 1) first = read_text(scratch / "results" / "sweep.csv");
    EXPECT_TRUE(read_text(scratch / "results" / "sweep.csv") == first);
  }
}

}  // namespace
}  // namespace overtone::test
