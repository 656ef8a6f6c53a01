// Interfaces between surfaces, bolts, and the way back to the stress.
#include <fmt/ranges.h>
#include "builder/deck/contact_surfaces.hpp"
#include "case/deck/deck_mesh.hpp"
#include "decks/fixture.hpp"

namespace overtone::test {
namespace {

using Eigen::Vector3d;

const std::string dry_joint = R"(
  [forces.joint]
  law = "dry_friction"
  normal_stiffness = 2e4
  tangential_stiffness = 1e4
  friction = 0.3
  limit = "circle"
  interface.surfaces = ["upper_z0_face", "Lower_Z1_Face"]
)";

TEST_F(Decks, AUniformPressureCrossesMeshesThatDoNotMatch) {
  for (const auto& [lower, upper] :
       {std::pair("C3D8", "C3D8"), {"C3D20", "C3D10"}, {"C3D4", "C3D20"}, {"C3D15", "C3D4"}}) {
    const std::string deck = DeckWriter(turned)
                                 .block("LOWER", lower, {0, 0, 0}, {10, 10, 4}, {3, 4, 1})
                                 .block("UPPER", upper, {0, 0, 4}, {10, 10, 4}, {5, 3, 1})
                                 .text();
    const Vector3d down = turned({0, 0, -1});
    const Results results =
        run_deck(deck,
                 fmt::format("[load]\nstatic = {{ set = 'upper_z1_face', relative_to = "
                             "'lower_z0_face', direction = [{}], scale = 5000 }}\n{}",
                             fmt::join(down, ","), dry_joint),
                 {fmt::format("forces.joint.interface.refine={}", lower[3] == '1' ? 1 : 0)});
    const std::vector<double>& pressures = results.arrays.at("prestress_pressure").values;
    fmt::print("{} on {}: {:.1e}\n", upper, lower,
               expect_close(pressures, std::vector(pressures.size(), 50.0), 0.01));
    EXPECT_NEAR(results.arrays.at("clamp_force/joint").values[0], 5000.0, 0.5);
  }
}

TEST_F(Decks, CurvedSurfacesHaveTheirGapAndTheirAreaWhereTheyOverlap) {
  const auto rolled = [](const Vector3d& at) {
    return Vector3d(at[2] * std::sin(at[0]), at[1], at[2] * std::cos(at[0]));
  };
  const io::DeckMesh source(io::read_deck(scratch_.write(
      "tubes.inp", DeckWriter(rolled)
                       .block("LOWER", "C3D20", {0, 0, 18}, {1, 10, 2}, {7, 2, 1})
                       .block("UPPER", "C3D20", {0.25, 0, 20.1}, {1, 10, 2}, {5, 3, 1})
                       .text())));
  const auto faces = [&](const char* name) {
    return source.faces_of(source.deck.surfaces.at(name));
  };
  const builder::ContactSurfaces contact =
      builder::join_surfaces(source.mesh, faces("UPPER_Z0_FACE"), faces("LOWER_Z1_FACE"), {});
  EXPECT_NEAR(contact.areas.sum() / (0.75 * 20.1 * 10), 1.0, 0.005);
  EXPECT_LT((contact.gaps.array() - 0.1).abs().maxCoeff(), 2e-4);
  // The inner tube swells by 1%, which closes the gap by 0.2.
  Eigen::Matrix3Xd motion = 0.01 * Vector3d(1, 0, 1).asDiagonal() * source.mesh.positions;
  for (auto node : motion.colwise()) node *= node.norm() < 0.2005 ? 1.0 : 0.0;
  const Matrix local =
      Vector(contact.relative * Vector(motion.reshaped())).reshaped(3, Eigen::AutoSize);
  EXPECT_LT((local.row(2).array() - 0.2).abs().maxCoeff(), 2e-3);
  EXPECT_LT(local.topRows(2).cwiseAbs().maxCoeff(), 2e-3);
}

/// The joint diagram: a pull is shared by the bolt and the clamped parts as their stiffnesses are.
TEST_F(Decks, ABoltIsTightenedAndThenTakesItsShareOfAPull) {
  const std::string deck = DeckWriter()
                               .block("LOWER", "C3D8", {0, 0, 0}, {10, 10, 5}, {2, 2, 1})
                               .block("UPPER", "C3D8", {0, 0, 5}, {10, 10, 5}, {2, 2, 1})
                               .text();
  const double bolt = 210000.0 * std::numbers::pi * 16.0 / 10.0,
               parts = 100.0 / (10.0 / 210000.0 + 1.0 / 2e4);
  for (const double pull : {0.0, 2000.0, 9000.0}) {
    for (const char* reduce : {"true", "false"}) {
      const Results results = run_deck(deck, fmt::format(R"(reduce = {}
        [bolts]
        one = {{ head = "UPPER_Z1_FACE", nut = "LOWER_Z0_FACE", diameter = 8, scale = 0.5 }}
        [load]
        preload = 1e4
        static = {{ set = "UPPER_Z1_FACE", relative_to = "LOWER_Z0_FACE", direction = "z", scale = {} }}
        {})",
                                                         reduce, pull, dry_joint));
      const double clamp = std::max(5000.0 - pull * parts / (bolt + parts), 0.0);
      EXPECT_NEAR(results.arrays.at("clamp_force/joint").values[0], clamp, 0.01);
      EXPECT_NEAR(results.arrays.at("bolt_force/one").values[0], clamp + pull, 0.01);
    }
  }
}

TEST_F(Decks, APreTensionSectionStretchesItsShankEvenly) {
  // The shank is the only solid. Its ends are held, and its section lies across its middle.
  const std::string deck =
      DeckWriter()
          .block("B", "C3D8", {0, 0, 0}, {2, 2, 8}, {1, 1, 4})
          .text(
              "*SURFACE, NAME=CUT\n2, S2\n*NODE\n900\n*PRE-TENSION SECTION, SURFACE=CUT, NODE=900\n"
              "*BOUNDARY\nB_Z0, 3\nB_Z1, 3\nB_X0, 1\nB_Y0, 2\n*STEP\n*STATIC\n*CLOAD\n900, 1, "
              "400\n*END STEP\n");
  const Results results = run_deck(deck, R"(damping.modal = 0.01
    [load]
    harmonic = { node = 10, direction = "z" }
    [analysis.sweep]
    type = "hbm"
    levels = 1
    omega = [1, 2])");
  EXPECT_NEAR(results.arrays.at("bolt_force/node_900").values[0], 400.0, 1e-6);
  EXPECT_NEAR(results.arrays.at("bolt_shortening/node_900").values[0], 100.0 / 210000.0 * 8.0,
              1e-12);
  EXPECT_THAT(mesh_fields(results, "sweep").point_data.at("mean_von_mises").values,
              testing::Each(testing::DoubleNear(100.0, 1e-6)));
}

TEST_F(Decks, TheStressOfALinearResonanceIsCalculixs) {
  if (!has_calculix()) GTEST_SKIP() << "ccx is not installed";
  for (const char* type : {"C3D20", "C3D10", "C3D8I"}) {
    const std::string deck = DeckWriter()
                                 .block("B", type, {0, 0, 0}, {100, 14, 8}, {16, 2, 2})
                                 .text("*BOUNDARY\nB_X0, 1, 3\n");
    const double resonance = hertz(deck)[0];
    const Results results = run_deck(deck, fmt::format(R"(damping.modal = 0.01
      [load]
      harmonic = {{ set = "B_X1", direction = "z" }}
      [analysis.sweep]
      type = "hbm"
      levels = 1
      frequency_hz = [{0}, {0}])",
                                                       resonance));
    const MeshFields fields = mesh_fields(results, "sweep");
    const std::size_t loaded = io::read_deck(scratch_ / "mesh.inp").node_sets.at("B_X1").size();
    scratch_.write("steady.inp",
                   deck + fmt::format("*STEP\n*FREQUENCY, STORAGE=YES\n10\n*END "
                                      "STEP\n*STEP\n*STEADY STATE DYNAMICS\n{:.7g}, {:.7g}, 2, 1\n"
                                      "*MODAL DAMPING\n1, 10, 0.01\n*CLOAD\nB_X1, 3, {:.9g}\n*NODE "
                                      "FILE\nU\n*EL FILE\nS\n*END STEP\n",
                                      1.00001 * resonance, 1.00002 * resonance,
                                      1.0 / static_cast<double>(loaded)));
    run_calculix(scratch_, "steady");
    // At the resonance the response is its imaginary part. A line has a node and six stresses.
    const std::string file = read_text(scratch_ / "steady.frd");
    std::istringstream lines(file.substr(file.rfind(" -4  STRESSI")));
    const std::vector<double>& found = fields.point_data.at("alternating_von_mises").values;
    double worst = 0.0;
    int compared = 0;
    for (std::string line; std::getline(lines, line) && !line.starts_with(" -3");) {
      if (!line.starts_with(" -1")) continue;
      const std::size_t node = std::stoul(line.substr(3, 10)) - 1;
      if (node >= found.size() || fields.mesh.at("points").values[3 * node] < 12.0) continue;
      Eigen::Array<double, 6, 1> s;
      for (int i = 0; i < 6; ++i) s[i] = std::stod(line.substr(13 + 12 * i, 12));
      const double expected = std::sqrt(1.5 * (s.head<3>() - s.head<3>().mean()).square().sum() +
                                        3.0 * s.tail<3>().square().sum());
      if (expected < 0.3 * largest(found)) continue;
      worst = std::max(worst, std::abs(found[node] / expected - 1.0));
      ++compared;
    }
    fmt::print("{}: {:.1e} at {} nodes\n", type, worst, compared);
    EXPECT_GT(compared, 20);
    EXPECT_LT(worst, 0.02) << type;
  }
}

TEST_F(Decks, AReducedModelGivesTheUnreducedOnesStress) {
  // The free strips, whose meshes match, have rigid modes for the way back to deal with.
  for (const auto& [support, cells] : {std::pair("*BOUNDARY\nLOWER_X0, 1, 3\n", 5), {"", 4}}) {
    const std::string deck = DeckWriter()
                                 .block("LOWER", "C3D8I", {0, 0, 0}, {60, 10, 3}, {4, 1, 1})
                                 .block("UPPER", "C3D8I", {0, 0, 3}, {60, 10, 3}, {cells, 1, 1})
                                 .text(support);
    const std::string keys = R"(damping.modal = 0.01
      [points]
      tip = { set = "UPPER_X1", direction = "z" }
      [bolts]
      one = { head = "UPPER_Z1_FACE", nut = "LOWER_Z0_FACE", stiffness = 1e4 }
      [load]
      harmonic = "tip"
      preload = 300
      )" + dry_joint + "interface.gap = 0\n";
    const double resonance = hertz(deck, keys)[0];
    std::vector<MeshFields> fields;
    for (const char* reduce : {"true", "false"}) {
      const Results results = run_deck(
          deck, keys,
          {fmt::format("model.reduce={}", reduce),
           fmt::format("analysis.sweep={{ type = 'hbm', levels = 0.02, harmonics = 3, samples = "
                       "64, estimate_errors = false, frequency_hz = [{0}, {0}] }}",
                       0.99 * resonance)});
      fields.push_back(mesh_fields(results, "sweep"));
      EXPECT_NEAR(results.analysis("sweep").arrays.at("largest_stress").values[0] /
                      largest(fields.back().point_data.at("alternating_von_mises").values),
                  1.0, 1e-6);
    }
    for (const char* name : {"alternating_von_mises", "mean_von_mises", "displacement_at_060"}) {
      const std::vector<double>& expected = fields[1].point_data.at(name).values;
      EXPECT_THAT(fields[0].point_data.at(name).values,
                  testing::Pointwise(testing::DoubleNear(0.002 * largest(expected)), expected))
          << name;
    }
  }
}

TEST_F(Decks, AnExportRefusesADeckThatHasChanged) {
  const std::string deck = DeckWriter().block("B", "C3D8", {0, 0, 0}, {8, 2, 2}, {4, 1, 1}).text();
  const Results results = run_deck(deck);
  scratch_.write("mesh.inp", deck + "*ELASTIC\n70000, 0.3\n");
  EXPECT_THAT([&] { std::ignore = mesh_fields(results, "modes"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("has changed since the run")));
}

}  // namespace
}  // namespace overtone::test
