// Three blocks with two perpendicular joints, given as a finite element program would export them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/Geometry>
#include <set>

#include "builder/solid.hpp"
#include "support/cases.hpp"

namespace overtone::test {
namespace {

using Eigen::Vector3d;

/// Blocks are 4 by 2 by 2 bricks of 10 mm. One lies on the first, and one against its side.
class Assembly {
 public:
  explicit Assembly(const Eigen::Matrix3d& turn) : turn_(turn) {
    for (const Vector3d& origin : {Vector3d(0, 0, 0), Vector3d(2, 0, 2), Vector3d(-2, 2, 0)}) {
      for (int place = 0; place < 45; ++place) {
        const Eigen::Array3i at(place % 5, place / 5 % 3, place / 15);
        const auto n = static_cast<int>(solid_.nodes.size());
        solid_.nodes.emplace_back(0.01 * turn * (origin + at.cast<double>().matrix()));
        if (at[0] == 4 || at[1] == 2 || at[2] == 2) continue;
        solid_.bricks.push_back(
            {{n, n + 1, n + 6, n + 5, n + 15, n + 16, n + 21, n + 20}, {2e11, 0.3, 7850}});
      }
    }
    write_matrix("mass.mtx", solid_.mass());
    write_matrix("stiffness.mtx", solid_.stiffness());
    std::string nodes;
    for (std::size_t i = 0; i < solid_.nodes.size(); ++i)
      nodes += fmt::format("{},{}\n", i + 1, fmt::join(entries(solid_.nodes[i]), ","));
    scratch_.write("nodes.csv", nodes);
  }

  [[nodiscard]] Results run(const std::vector<std::string>& overrides) const {
    const auto top = [](int a, int b) { return std::pair(node(0, 2 + a, b, 2), node(1, a, b, 0)); };
    const auto side = [](int a, int b) {
      return std::pair(node(0, a, 2, b), node(2, 2 + a, 0, b));
    };
    const std::string text =
        fmt::format(R"(
      model = {{ mass = "mass.mtx", stiffness = "stiffness.mtx", nodes = "nodes.csv", labels.per_node = 3, damping = {{ ratios = [0.01], modes = [1] }} }}
      points.tip = {{ node = {0}, direction = {1} }}
      load.harmonic = "tip"
      load.static.top = {{ vector = {{ node = {2}, relative_to = {3}, direction = {4} }}, scale = 9000 }}
      load.static.side = {{ vector = {{ node = {5}, relative_to = {6}, direction = {7} }}, scale = 4000 }}
      analysis.modes = {{ type = "modes", count = 5 }}
      analysis.sweep = {{ type = "hbm", harmonics = 3, samples = 32, levels = [400], frequency_hz = [2000, 2010], estimate_errors = false }}
      [forces.top]
      {8}
      [forces.side]
      {9})",
                    node(1, 4, 0, 2), direction({1, 2, 3}), node(0, 3, 1, 0), node(1, 1, 1, 2),
                    direction({0, 0, 1}), node(0, 1, 0, 1), node(2, 3, 2, 1), direction({0, 1, 0}),
                    joint(top, {0, 0, 1}), joint(side, {0, 1, 0}));
    return run_file(scratch_.write("case.toml", text), overrides);
  }

 private:
  static int node(int block, int i, int j, int k) { return 1 + 45 * block + i + 5 * j + 15 * k; }

  [[nodiscard]] std::string direction(const Vector3d& along) const {
    const Vector3d turned = turn_ * along;
    return fmt::format("[{}]", fmt::join(entries(turned), ", "));
  }

  [[nodiscard]] std::string joint(std::pair<int, int> (*pair)(int, int),
                                  const Vector3d& normal) const {
    std::string pairs;
    std::string faces;
    for (int place = 0; place < 9; ++place) {
      const int a = place % 3;
      const int b = place / 3;
      pairs += fmt::format("[{}, {}], ", pair(a, b).first, pair(a, b).second);
      if (a == 2 || b == 2) continue;
      faces += fmt::format("[{}, {}, {}, {}], ", pair(a, b).first, pair(a + 1, b).first,
                           pair(a + 1, b + 1).first, pair(a, b + 1).first);
    }
    return fmt::format(R"(law = "rough_contact"
      elastic_modulus = 2e11
      poisson_ratio = 0.3
      yield_stress = inf
      radius = 1e-3
      friction = 0.2
      asperities = {{ density = 1.5e6, max_gap = 2e-5, count = 21, mean = 0.5, deviation = 0.12 }}
      interface = {{ pairs = [{}], faces = [{}], normal = {} }})",
                       pairs, faces, direction(normal));
  }

  void write_matrix(const std::string& name, const SparseMatrix& matrix) const {
    std::string text = fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n",
                                   matrix.rows(), matrix.nonZeros());
    for (Index column = 0; column < matrix.cols(); ++column) {
      for (SparseMatrix::InnerIterator entry(matrix, column); entry; ++entry) {
        text += fmt::format("{} {} {}\n", entry.row() + 1, column + 1, entry.value());
      }
    }
    scratch_.write(name, text);
  }

  Eigen::Matrix3d turn_;
  builder::Solid solid_;
  Scratch scratch_;
};

double largest_gap(const Results& found, const Results& expected, const std::string& analysis,
                   const std::string& column) {
  const std::vector<double>& ours = found.analysis(analysis).column(column);
  const std::vector<double>& theirs = expected.analysis(analysis).column(column);
  const double gap = std::max(std::abs(ours.front() / theirs.front() - 1.0),
                              std::abs(ours.back() / theirs.back() - 1.0));
  fmt::print("{}: {:.1e}\n", column, gap);
  return gap;
}

TEST(Assembly, RespondsTheSameAfterItIsRotated) {
  const Eigen::Matrix3d turn = Eigen::AngleAxisd(1.1, Vector3d(1, -2, 0.7).normalized()).matrix();
  for (const char* reduce : {"model.reduce=true", "model.reduce=false"}) {
    const Results straight = Assembly(Eigen::Matrix3d::Identity()).run({reduce});
    const Results turned = Assembly(turn).run({reduce});
    const AnalysisResult sweep = finished(straight);
    ASSERT_GT(sweep.column("tip_h3")[0], 1e-3 * sweep.column("tip_h1")[0])
        << "the joints must slip";
    EXPECT_LT(largest_gap(turned, straight, "modes", "omega"), 1e-6);
    EXPECT_LT(largest_gap(turned, straight, "sweep", "tip_h1"), 1e-6);
    EXPECT_LT(largest_gap(turned, straight, "sweep", "tip_h3"), 1e-5);
  }
}

TEST(Assembly, ReducedItHasTheModesAndTheResponseOfTheWhole) {
  const Assembly assembly(Eigen::Matrix3d::Identity());
  const Results whole = assembly.run({});
  const Results reduced = assembly.run({"model.reduce.modes=30"});
  EXPECT_LT(largest_gap(reduced, whole, "modes", "omega"), 1e-3);
  for (const char* column : {"tip_h1", "tip_h3"})
    EXPECT_LT(largest_gap(reduced, whole, "sweep", column), 1e-3);
}

TEST(Assembly, RemovingRigidModesLeavesTheOthersAndRefusesAnUnbalancedLoad) {
  const Assembly assembly(Eigen::Matrix3d::Identity());
  const Results removed = assembly.run({"model.reduce.remove_rigid=true"});
  const Results kept = assembly.run({"model.reduce=true"});
  EXPECT_EQ(kept.arrays.at("prestress").values.size(),
            removed.arrays.at("prestress").values.size() + 6);
  EXPECT_LT(largest_gap(removed, kept, "modes", "omega"), 1e-8);
  EXPECT_THROW(std::ignore = assembly.run(
                   {"model.reduce.remove_rigid=true", "load.static.top.vector.relative_to=50"}),
               InputError);
}

}  // namespace
}  // namespace overtone::test
