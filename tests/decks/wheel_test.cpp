// One sector of a meshed wheel against the whole wheel, CalculiX and a closed form.
#include "support/wheel.hpp"

#include "decks/fixture.hpp"

namespace overtone::test {
namespace {

class Wheels : public Decks {
 protected:
  Results run_wheel(const Wheel& wheel, bool is_sector, const std::string& analyses,
                    const std::vector<std::string>& overrides = {}) {
    const std::string name = is_sector ? "sector" : "whole";
    scratch_.write(name + ".inp", wheel.deck(is_sector ? 1 : wheel.sectors));
    return run_file(
        scratch_.write(name + ".toml", wheel.case_for(name + ".inp", is_sector, 2) + analyses),
        overrides);
  }

  /// The lowest, with each travelling wave twice.
  static std::vector<double> of_whole_wheel(const AnalysisResult& modes, int sectors,
                                            std::size_t count) {
    std::vector<double> all;
    for (std::size_t row = 0; row < modes.rows(); ++row) {
      const auto diameter = static_cast<int>(modes.column("nodal_diameter")[row]);
      all.insert(all.end(), 2 * diameter % sectors == 0 ? 1 : 2, modes.column("frequency_hz")[row]);
    }
    std::ranges::sort(all);
    all.resize(count);
    return all;
  }
};

const std::string wheel_sweep = R"(
  analysis.modes = { type = "modes", count = 12 }
  analysis.sweep = { type = "hbm", levels = 10, frequency_hz = [850, 850], harmonics = 3, samples = 40, estimate_errors = false }
)";

TEST_F(Wheels, RespondAndAreExportedAsTheirOneSector) {
  const Wheel wheel{5};
  const std::vector<std::string> keys = {"load.speed_rpm = 1000", "model.reduce = false"};
  const Results sector = run_wheel(wheel, true, wheel_sweep, keys);
  const Results whole = run_wheel(wheel, false, wheel_sweep, {keys[0], keys[1], "load.axis = 'x'"});
  expect_close(of_whole_wheel(sector.analysis("modes"), 5, 12),
               whole.analysis("modes").column("frequency_hz"), 1e-7);
  const AnalysisResult &own = sector.analysis("sweep"), &all = whole.analysis("sweep");
  EXPECT_GT(largest(own.column("tip_h3")), 1e-4 * largest(own.column("tip_h1")));
  for (const char* name : {"tip_h0", "tip_h1", "tip_h3", "rim_h0", "rim_h1", "rim_h1_phase"})
    EXPECT_NEAR(own.column(name)[0] / all.column(name)[0], 1.0, 1e-5) << name;

  // Both have the same motion and stress at each place. On the faces, a sector's stress is the mean
  // of its own cells alone.
  const MeshFields turned = mesh_fields(sector, "sweep", {}),
                   meshed = mesh_fields(whole, "sweep", {});
  EXPECT_EQ(turned.mesh.at("types").shape, meshed.mesh.at("types").shape);
  const auto columns = [](const Array& array) {
    return Matrix::Map(array.values.data(), static_cast<Index>(array.shape[1]),
                       static_cast<Index>(array.shape[0]));
  };
  const Matrix places = columns(turned.mesh.at("points"));
  int compared = 0;
  for (Index point = 0; point < static_cast<Index>(meshed.mesh.at("points").shape[0]); ++point) {
    const Eigen::ArrayXd distances =
        (places.colwise() - columns(meshed.mesh.at("points")).col(point)).colwise().norm();
    Index twin = 0;
    distances.minCoeff(&twin);
    if ((distances < 1e-6).count() != 1) continue;
    ++compared;
    for (const char* name :
         {"displacement_h0", "displacement_h1_cos", "displacement_h3_sin", "mean_stress"}) {
      const auto expected = columns(meshed.point_data.at(name));
      EXPECT_LT((columns(turned.point_data.at(name)).col(twin) - expected.col(point)).norm(),
                1e-4 * expected.cwiseAbs().maxCoeff())
          << name;
    }
  }
  EXPECT_GT(compared, 150);
}

TEST_F(Wheels, GiveTheSameReducedSparseAndFromEitherSide) {
  const Wheel wheel{7, 3};
  const std::string few = R"(
    analysis.modes = { type = "modes", count = 3 }
    analysis.sweep = { type = "hbm", levels = 5, frequency_hz = [800, 800], harmonics = [0, 1, 3], samples = 56, estimate_errors = false })";
  const Results reduced = run_wheel(wheel, true, few);
  const Results sparse = run_wheel(wheel, true, few, {"model.reduce = false"});
  const Results swapped = run_wheel(
      wheel, true, few, {"model.cyclic.faces = ['HIGH', 'LOW']", "load.engine_order = -2"});
  EXPECT_EQ(sparse.analysis("sweep").attributes.at("policy.structure"), "sparse");
  for (const auto& [other, tolerance] : {std::pair(&sparse, 1e-3), {&swapped, 1e-4}}) {
    expect_close(other->analysis("modes").column("frequency_hz"),
                 reduced.analysis("modes").column("frequency_hz"), tolerance);
    expect_close(other->analysis("sweep").column("tip_h1"),
                 reduced.analysis("sweep").column("tip_h1"), tolerance);
  }
}

TEST_F(Wheels, MayBeFreeAndHaveNodesOnTheAxis) {
  const Wheel wheel{5, 1, 0.0};
  const std::string modes = "analysis.modes = { type = 'modes', count = 12 }";
  expect_close(
      of_whole_wheel(run_wheel(wheel, true, modes, {"model.reduce = false"}).analysis("modes"), 5,
                     12),
      run_wheel(wheel, false, modes, {"model.reduce = false"})
          .analysis("modes")
          .column("frequency_hz"),
      1e-6);
}

TEST_F(Wheels, HaveTheModesOfCalculixsCyclicAnalysis) {
  const std::string deck = Wheel{12, 2}.deck(1) + R"(*SURFACE, NAME=SL, TYPE=NODE
FREE_LOW
*SURFACE, NAME=SH, TYPE=NODE
FREE_HIGH
*TIE, CYCLIC SYMMETRY, NAME=T
SL, SH
*CYCLIC SYMMETRY MODEL, N=12, NGRAPH=1, TIE=T
0., 0., 0., 1., 0., 0.
)";
  const AnalysisResult modes =
      run_deck(deck, "cyclic = { sectors = 12, faces = ['LOW', 'HIGH'], axis = 'x' }",
               {"analysis.modes.count = 3"})
          .analysis("modes");
  scratch_.write(
      "other.inp",
      deck + "*STEP\n*FREQUENCY\n6\n*SELECT CYCLIC SYMMETRY MODES, NMIN=1, NMAX=5\n*END STEP\n");
  run_calculix(scratch_, "other");
  // Its rows are the nodal diameter, the mode, the eigenvalue, and the frequency in rad/s and in
  // Hz.
  std::istringstream text(read_text(scratch_ / "other.dat"));
  int compared = 0;
  for (std::string line; std::getline(text, line);) {
    std::istringstream row(line);
    int diameter = 0, mode = 0;
    double square = 0.0, omega = 0.0, hertz = 0.0;
    if (line.find('.') < 16 || !(row >> diameter >> mode >> square >> omega >> hertz) ||
        mode % 2 == 0)
      continue;
    EXPECT_NEAR(where(modes, "frequency_hz", "nodal_diameter", diameter).at(mode / 2) / hertz, 1.0,
                5e-3)
        << line;
    ++compared;
  }
  EXPECT_EQ(compared, 15);
  EXPECT_THROW(run_deck(deck), InputError);
}

TEST_F(Wheels, NameANodeThatHasNoPartner) {
  std::string deck = Wheel{}.deck(1);
  const std::size_t first = deck.find('\n') + 1;
  deck.replace(first, deck.find('\n', first) - first, "1, -3, 20.1, -0.6");
  try {
    run_deck(deck, "cyclic = { sectors = 12, faces = ['LOW', 'HIGH'], axis = 'x' }");
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), testing::HasSubstr("node 1 of the first"));
  }
}

// A rod that spins about one end stretches by rho Omega^2 L^3 / (3 E).
TEST_F(Wheels, StretchUnderTheirCentrifugalLoad) {
  const Results results = run_deck(DeckWriter()
                                       .block("ROD", "C3D20", {0, -1, -1}, {200, 2, 2}, {20, 1, 1})
                                       .text("*BOUNDARY\nROD_X0, 1, 3\n"),
                                   "[points]\nend = { set = 'ROD_X1', direction = 'x' "
                                   "}\n[load]\nspeed_rpm = 3000\naxis = 'z'\nharmonic = 'end'\n"
                                   "[analysis.rest]\ntype = 'hbm'\nlevels = 1\nomega = [1, 1]");
  EXPECT_NEAR(results.analysis("rest").column("end_h0")[0] /
                  (7.85e-9 * std::pow(100.0 * std::numbers::pi, 2) * 8e6 / 630e3),
              1.0, 5e-3);
}

}  // namespace
}  // namespace overtone::test
