// The solid elements and the constraints between them, against closed forms and CalculiX.
#include "builder/deck/assembly.hpp"
#include "case/deck/deck_mesh.hpp"
#include "decks/fixture.hpp"

namespace overtone::test {
namespace {

using Eigen::Vector3d;

TEST_F(Decks, EachElementPassesThePatchTest) {
  // It keeps the edges of the cells straight, and bends their faces.
  const auto distorted = [](const Vector3d& at) -> Vector3d {
    const double tent = (1.0 - (at.array() - 1.0).abs()).prod();
    return at + tent * Vector3d(0.25, -0.2, 0.15);
  };
  Eigen::Matrix3d slopes;
  slopes << 1, 2, -3, 4, -5, 6, 7, 0.5, 9;
  const Material steel{210000, 0.3, 0};
  const Eigen::Matrix3d stress =
      steel.lame_constant() * slopes.trace() * Eigen::Matrix3d::Identity() +
      steel.shear_modulus() * (slopes + slopes.transpose());
  const Vector expected{
      {stress(0, 0), stress(1, 1), stress(2, 2), stress(0, 1), stress(1, 2), stress(0, 2)}};
  for (const std::string& type : solid_types) {
    io::DeckMesh source(io::read_deck(scratch_.write(
        "patch.inp",
        DeckWriter(distorted).block("B", type, {0, 0, 0}, {2, 2, 2}, {2, 2, 2}).text())));
    SolidMesh& mesh = source.mesh;
    // A midside node on a diagonal must lie on its straight edge too.
    for (const SolidMesh::Cell& cell : mesh.cells) {
      const Shape& linear = Shape::of(cell.shape->topology, false);
      for (int i = linear.count(); i < cell.shape->count(); ++i) {
        mesh.positions.col(cell.nodes[i]) =
            Matrix(mesh.positions(Eigen::indexing::all, cell.nodes)).leftCols(linear.count()) *
            Vector(linear.at(cell.shape->places.col(i)).row(0));
      }
    }
    const Vector motion = Matrix(slopes * mesh.positions).reshaped();
    const auto [mass, stiffness] = builder::assemble_solids(mesh);
    const Vector force = stiffness * motion;
    const Matrix stresses = mesh.stresses(motion, {});
    EXPECT_NEAR(mass.sum() / 3.0 / 7.85e-9, 8.0, 1e-9) << type;
    for (Index node = 0; node < mesh.positions.cols(); ++node) {
      const bool is_inside = (mesh.positions.col(node).array() - 1.0).abs().maxCoeff() < 0.999;
      EXPECT_LT(is_inside ? force.segment(3 * node, 3).norm() : 0.0, 1e-9 * force.norm()) << type;
      EXPECT_TRUE(stresses.col(0).segment(6 * node, 6).isApprox(expected, 1e-9)) << type;
    }
  }
}

TEST_F(Decks, EachElementGivesCalculixsFrequencies) {
  if (!has_calculix()) GTEST_SKIP() << "ccx is not installed";
  for (const std::string& type : solid_types) {
    if (type == "C3D8R") continue;  // Its control of hourglass modes is another.
    SCOPED_TRACE(type);
    // CalculiX integrates the mass of C3D4 and C3D6 at fewer points, and gives a mass to the
    // incompatible modes. Those differences fall with the square of the elements' size.
    const Eigen::Vector3i counts = type == "C3D8I"                    ? Eigen::Vector3i(32, 3, 3)
                                   : type == "C3D4" || type == "C3D6" ? Eigen::Vector3i(24, 10, 6)
                                                                      : Eigen::Vector3i(12, 3, 2);
    const std::string deck = DeckWriter(turned)
                                 .block("B", type, {0, 0, 0}, {100, 14, 8}, counts)
                                 .text("*BOUNDARY\nB_X0, 1, 3\n");
    fmt::print("{}: {:.1e}\n", type, expect_close(hertz(deck), calculix_hertz(deck), 0.005));
  }
}

TEST_F(Decks, TiesEquationsAndPointMassesGiveCalculixsFrequencies) {
  if (!has_calculix()) GTEST_SKIP() << "ccx is not installed";
  const std::string deck =
      DeckWriter(turned)
          .block("A", "C3D20", {0, 0, 0}, {50, 14, 8}, {6, 2, 2})
          .block("B", "C3D10", {50, 0, 0}, {50, 14, 8}, {7, 3, 2})
          .text(
              "*BOUNDARY\nA_X0, 1, 3\n*TIE, NAME=T\nB_X0_FACE, A_X1_FACE\n*EQUATION\n2\n700, 1, 1, "
              "701, 2, -0.5\n"
              "*ELEMENT, TYPE=MASS, ELSET=M\n9000, 720\n*MASS, ELSET=M\n1e-5\n");
  expect_close(hertz(deck), calculix_hertz(deck), 0.005);
}

/// A light cantilever with a heavy mass on an arm that goes on from its tip.
TEST_F(Decks, ACouplingCarriesAMassOnAnArm) {
  const double length = 200.0, arm = 50.0, mass = 0.05,
               rigidity = 210000.0 * 8 * std::pow(4, 3) / 12;
  const double flexibility = (std::pow(length + arm, 3) - std::pow(arm, 3)) / (3.0 * rigidity);
  const double expected = 1.0 / std::sqrt(mass * flexibility) / (2.0 * std::numbers::pi);
  for (const char* coupling :
       {"*COUPLING, REF NODE=9000, SURFACE=B_X1_FACE\n*KINEMATIC\n",
        "*COUPLING, REF NODE=9000, SURFACE=B_X1_FACE\n*DISTRIBUTING\n1, 6\n",
        "*NODE\n9001\n*RIGID BODY, NSET=B_X1, REF NODE=9000, ROT NODE=9001\n"}) {
    const std::string deck =
        DeckWriter()
            .block("B", "C3D20", {0, -4, -2}, {length, 8, 4}, {20, 1, 1})
            .text(fmt::format("*BOUNDARY\nB_X0, PINNED\n*NODE\n9000, 250, 0, 0\n*ELEMENT, "
                              "TYPE=MASS, ELSET=M\n9000, 9000\n*MASS, ELSET=M\n{}\n{}",
                              mass, coupling));
    // The clamp hinders the contraction across the beam, which stiffens it a little.
    EXPECT_NEAR(hertz(deck)[0] / expected, 1.0, 0.012) << coupling;
  }
}

TEST_F(Decks, ExportedMatricesTakeThePlaceOfItsOwn) {
  if (!has_calculix()) GTEST_SKIP() << "ccx is not installed";
  const std::string deck = DeckWriter()
                               .block("B", "C3D20", {0, 0, 0}, {100, 14, 8}, {8, 2, 1})
                               .text("*BOUNDARY\nB_X0, 1, 3\n");
  scratch_.write("export.inp", deck + "*STEP\n*FREQUENCY, SOLVER=MATRIXSTORAGE\n1\n*END STEP\n");
  run_calculix(scratch_, "export");
  const Results own = run_deck(deck);
  const std::vector<double> expected =
      mesh_fields(own, "modes").point_data.at("alternating_von_mises").values;
  const Results given =
      run_deck(deck + "*PLASTIC\n300, 0\n", "mass = 'export.mas'\nstiffness = 'export.sti'");
  expect_close(given.analysis("modes").column("frequency_hz"),
               own.analysis("modes").column("frequency_hz"), 1e-6);
  EXPECT_THAT(mesh_fields(given, "modes").point_data.at("alternating_von_mises").values,
              testing::Pointwise(testing::DoubleNear(1e-5 * largest(expected)), expected));
}

}  // namespace
}  // namespace overtone::test
