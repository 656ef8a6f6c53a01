// Meshes with numbered rows, and measured tables with units or in structs.
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <random>

#include "arrays/matlab_writer.hpp"
#include "overtone/overtone.hpp"
#include "support/program.hpp"

namespace overtone::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

using CornerRows = std::vector<std::vector<int>>;

/// The frequencies of unit masses on a grid of `side` by `side` nodes, pressed on the ground.
std::vector<double> pressed_frequencies(int side, const CornerRows& elements,
                                        const std::string& keys = "") {
  const int size = 3 * side * side;
  std::string unit =
      fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {0}\n", size);
  std::string pairs, nodes, load, rows;
  for (int k = 1; k <= size; ++k) unit += fmt::format("{0} {0} 1\n", k);
  for (int k = 0; k < side * side; ++k) {
    pairs += fmt::format("[{}, 0],", k + 1);
    nodes += fmt::format("[{}, {}],", k % side, k / side);
    load += "0, 0, 1,";
  }
  for (const auto& row : elements) rows += fmt::format("[{}],", fmt::join(row, ","));
  const Scratch scratch;
  scratch.write("unit.mtx", unit);
  const auto path = scratch.write(
      "case.toml",
      fmt::format(
          "model = {{ mass = 'unit.mtx', stiffness = 'unit.mtx' }}\nload.static = [{}]\n"
          "analysis.m = {{ type = 'modes', count = {} }}\n[forces.j]\nlaw = 'dry_friction'\n"
          "tangential_stiffness = 1\nnormal_stiffness = 100\nfriction = 0.5\n[forces.j.interface]\n"
          "normal = 'z'\npairs = [{}]\nnodes = [{}]\nelements = [{}]\n{}",
          load, size, pairs, nodes, rows, keys));
  return run({{path}}, {}).at(0).results.analysis("m").column("omega");
}

TEST(NumberedMeshes, AreNeverReadAsTheOtherKind) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    std::mt19937 random(seed);
    const int side = 3 + static_cast<int>(seed % 3);
    const bool has_triangles = seed % 2 == 0;
    CornerRows plain;
    for (int k = 1; k < side * (side - 1); ++k) {
      if (k % side == 0) continue;
      const CornerRows own = has_triangles
                                 ? CornerRows{{k, k + 1, k + side + 1}, {k, k + side + 1, k + side}}
                                 : CornerRows{{k, k + 1, k + side + 1, k + side}};
      plain.insert(plain.end(), own.begin(), own.end());
    }
    if (seed >= 8) {
      std::ranges::shuffle(plain, random);
      for (auto& row : plain)
        std::ranges::rotate(row, row.begin() + static_cast<long>(random() % 3));
    }
    CornerRows numbered = plain;
    for (int number = seed % 4 < 2 ? 1 : 501; auto& row : numbered)
      row.insert(row.begin(), number++);
    const std::vector<double> expected = pressed_frequencies(side, plain, "numbered = false");
    EXPECT_EQ(pressed_frequencies(side, plain), expected) << seed;
    EXPECT_EQ(pressed_frequencies(side, numbered), expected) << seed;
  }
}

TEST(NumberedMeshes, ThatCouldBeEitherKindAreRefused) {
  const CornerRows either{{1, 1, 2, 4}, {3, 1, 4, 3}};
  EXPECT_THAT([&] { return pressed_frequencies(2, either); },
              testing::ThrowsMessage<InputError>(HasSubstr("ambiguous")));
  EXPECT_EQ(pressed_frequencies(2, either, "numbered = true"),
            pressed_frequencies(2, {{1, 2, 4}, {1, 4, 3}}));
}

TEST(MatrixSizes, ThatDifferAreBothNamed) {
  const Scratch scratch;
  scratch.write("K.csv", "2,-1\n-1,2\n");
  scratch.write("case.toml", "[model]\nmass = [[1,0,0],[0,1,0],[0,0,1]]\nstiffness = 'K.csv'\n");
  EXPECT_THAT(run_program(scratch, "check case.toml").errors,
              testing::ContainsRegex(
                  "model.stiffness is 2 by 2 .*K.csv., but must be 3 by 3, as model.mass is"));
}

AnalysisResult measured_from(const Scratch& scratch, const std::string& keys,
                             const std::string& units = "SI") {
  const auto path = scratch.write(
      "case.toml",
      fmt::format("units = '{}'\n{}[measured.t]\nanalysis = 'sweep'\npoint = 'tip'\n{}", units,
                  small_case, keys));
  return run({{path}}, {}).at(0).results.analysis("measured.t");
}

TEST(MeasuredTables, UseTheUnitsThatTheyState) {
  const Scratch scratch;
  for (const char* header :
       {"Frequency,Amplitude,zeta\nrad/s,g,%", "omega,amplitude,zeta\n[rad/s],[g],[%]",
        "f (rad/s),Amplitude (g),zeta [%]"}) {
    scratch.write("t.csv", std::string(header) + "\n0.5,1,2\n1.0,3,4\n");
    const AnalysisResult table = measured_from(scratch, "file = 't.csv'", "mm-t-s");
    EXPECT_THAT(table.column("tip_h1"), Pointwise(DoubleNear(1e-9), {4.0 * 9806.65, 3.0 * 9806.65}))
        << header;
    EXPECT_THAT(table.column("zeta"), Pointwise(DoubleNear(1e-15), {0.02, 0.04}));
    EXPECT_THAT(table.warnings, testing::IsEmpty());
  }
  EXPECT_THAT(measured_from(scratch, "file = 't.csv'\nscale = 10").column("tip_h1"),
              Pointwise(DoubleNear(1e-12), {40.0, 30.0}));
  EXPECT_THAT([&] { return measured_from(scratch, "file = 't.csv'\nquantity = 'velocity'"); },
              testing::ThrowsMessage<InputError>(HasSubstr("no unit of velocity")));
}

TEST(MeasuredTables, MayBeStructs) {
  const Scratch scratch;
  const auto sweep = [](double level) {
    return std::vector{dense("frequency", {1, 2}, {0.1, 0.2}),
                       dense("amplitude", {1, 2}, {level, 2.0 * level}),
                       dense("level", {1, 1}, {level})};
  };
  std::vector<matvar_t*> fields = sweep(1.0);
  std::ranges::copy(sweep(3.0), std::back_inserter(fields));
  save(scratch / "t.mat", version7, {structs("sweeps", 2, fields)});
  const std::string quantity = "\nquantity = 'displacement'";
  const AnalysisResult second = measured_from(scratch, "file = 't.mat:sweeps(2)'" + quantity);
  EXPECT_THAT(second.column("tip_h1"), testing::ElementsAre(3.0, 6.0));
  EXPECT_THAT(second.warnings, testing::ElementsAre(HasSubstr("assumed to be in Hz")));
  for (const char* file : {"file = 't.mat'", "file = 't.mat:sweeps'"})
    EXPECT_THAT(measured_from(scratch, file + quantity).column("level"),
                testing::ElementsAre(1.0, 1.0, 3.0, 3.0));
}

}  // namespace
}  // namespace overtone::test
