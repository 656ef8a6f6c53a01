// One sector of a lumped disk, against a separate solver of that sector.
#include <fstream>
#include <sstream>

#include "reference/reference.hpp"

namespace overtone::test {
namespace {

TEST_F(Reference, OneSectorOfTheDisk) {
  const AnalysisResult sweep = finished(run_text(R"(
    [model]
    mass = [[1.2, 0, 0, 0], [0, 0.35, 0, 0], [0, 0, 0.25, 0], [0, 0, 0, 0]]
    stiffness = [[5.16e7, -1e6, 0, -5e7], [-1e6, 3e6, -2e6, 0], [0, -2e6, 2e6, 0], [-5e7, 0, 0, 5e7]]
    damping.stiffness = 8e-6
    cyclic = { sectors = 24, low = [1], high = [4] }
    [points]
    tip.dof = 3
    [load]
    harmonic = "tip"
    engine_order = 3
    [forces]
    shroud = { law = "jenkins", q = [0, 0, 1, 0], q_next = [0, 0, -1, 0], stiffness = 3e5, slip_force = 1 }
    [analysis.sweep]
    type = "hbm"
    frequency_hz = [180, 235]
    levels = [0.05, 0.2, 0.5, 1.0]
    stops = [185, 190, 193, 195, 200, 205, 210, 215, 220, 230]
    harmonics = 5
    samples = 240)"));
  std::ifstream file(shared_folder() / "problems" / "disk" / "expected.csv");
  int compared = 0;
  double worst = 0.0;
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with("stop")) continue;
    std::ranges::replace(line, ',', ' ');
    std::istringstream row(line.substr(4));
    double level = 0.0, hertz = 0.0, expected = 0.0;
    row >> level >> hertz;
    const AnalysisResult own = at_level(sweep, level);
    for (const char* name : {"tip_h1", "tip_h3", "tip_h5"}) {
      row >> expected;
      worst = std::max(worst, std::abs(where(own, name, "frequency_hz", hertz).at(0) - expected) /
                                  largest(own.column(name)));
      ++compared;
    }
  }
  fmt::print("largest difference: {:.1e} of a maximum\n", worst);
  EXPECT_EQ(compared, 120);
  EXPECT_LT(worst, 1e-6);
}

}  // namespace
}  // namespace overtone::test
