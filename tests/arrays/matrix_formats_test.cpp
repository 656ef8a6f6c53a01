#include <gmock/gmock.h>

#include "arrays/matrix_writers.hpp"
#include "arrays/outcomes.hpp"
#include "support/scratch.hpp"

namespace overtone::test {
namespace {

using io::Label;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class MatrixFormats : public testing::Test {
 protected:
  Grid grid(std::string_view text, const std::string& name = "") const {
    return grid_of(read_array(scratch.write(file, text), name));
  }
  std::vector<Label> labels(std::string_view text, const std::string& name = "") const {
    return read_array(scratch.write(file, text), name).row_labels;
  }
  std::unique_ptr<io::DataFile> open(std::string_view text) const {
    return io::open_data_file(scratch.write(file, text));
  }
  void expect_refusal(std::string_view text, int line, const std::string& cause,
                      const std::string& name = "") const {
    EXPECT_THAT(refusal(scratch.write(file, text), name),
                AllOf(HasSubstr(file + ':' + std::to_string(line) + ':'), HasSubstr(cause)));
  }

  const Scratch scratch;
  std::string file = "a.txt";
  const Grid spring{{2, -1}, {-1, 3}};
};

TEST_F(MatrixFormats, MatrixMarketFollowsItsBanner) {
  const std::string banner = "%%MatrixMarket matrix ";
  EXPECT_EQ(grid(banner + "coordinate real general\n2 3 1\n2 1 5"), (Grid{{0, 0, 0}, {5, 0, 0}}));
  EXPECT_EQ(grid(banner + "array integer general\n2 2\n1\n2\n3\n4\n"), (Grid{{1, 3}, {2, 4}}));
  EXPECT_EQ(grid(banner + "array real skew-symmetric\n2 2\n7\n"), (Grid{{0, -7}, {7, 0}}));
  EXPECT_EQ(grid(banner + "coordinate real skew-symmetric\n2 2 1\n2 1 7\n"),
            (Grid{{0, -7}, {7, 0}}));
  EXPECT_EQ(grid(banner + "coordinate real symmetric\n2 2 4\n1;1;2,0\n1;2;-1\n2;1;-1\n2;2;3D0\n"),
            spring);
  EXPECT_THAT(open(banner + "array real general\n0 0\n")->names(), ElementsAre(""));
}

TEST_F(MatrixFormats, MatrixMarketFaultsNameTheirLine) {
  const std::string banner = "%%MatrixMarket matrix coordinate real symmetric\n";
  expect_refusal(banner + "2 2 1\n3 1 5\n", 3, "from 1 to 2");
  expect_refusal(banner + "2 2 2\n2 1 5\n2 1 5\n", 4, "first on line 3");
  expect_refusal(banner + "2 2 2\n2 1 5\n1 2 6\n", 4, "declared symmetric");
  expect_refusal(banner + "2 2 1\n1 1 5\n2 2 5\n", 4, "goes on");
  expect_refusal(banner + "2 2 1\n1 1 1,250\n", 3, "thousands");
  expect_refusal(banner + "2 3 0\n", 2, "cannot be symmetric");
  expect_refusal("%%MatrixMarket matrix array complex general\n1 1\n1 2\n", 1, "is complex");
  expect_refusal("%%MatrixMarket matrix coordinate pattern general\n", 1, "without values");
}

TEST_F(MatrixFormats, NoBreakSpacesAreBlanksAndControlCharactersAreNamed) {
  EXPECT_EQ(grid("%%MatrixMarket\u00A0matrix array real general\n1\u00A0\u00A01\n5\n"),
            (Grid{{5}}));
  expect_refusal("%%MatrixMarket matrix array real general\n\x1B[1m1 1\n", 2, "binary data");
}

TEST_F(MatrixFormats, AHeaderThatClaimsTooMuchIsRefusedAtOnce) {
  expect_refusal("%%MatrixMarket matrix array real general\n9000000 9000000\n1\n", 2, "announces");
  expect_refusal("%%MatrixMarket matrix coordinate real general\n1 9000000000 0\n", 2, "20000000");
  expect_refusal("title\n1 1 1 1\nRSA 9000000 9000000 90000000000 0\n(I9)\n", 3, "announces");
  expect_refusal("*USER ELEMENT, NODES=9000000\n1,2\n*MATRIX,TYPE=MASS\n1.\n", 1, "cannot hold");
  expect_refusal("99999999       1       2       2K       1P,3E23.16\n", 1, "20000000");
}

TEST_F(MatrixFormats, HarwellBoeingTakesTouchingFieldsAndRightHandSides) {
  EXPECT_EQ(grid("\n 5 1 1 2 1\nRUA 2 2 3 0\n(3I1) (3i1) (2d9.2) (2F4.1)\nF 1 0\n"
                 "134\n122\n-1.00D+00-2.00D+00\n 3.00-100\n 1.0 2.0\n"),
            (Grid{{-1, 0}, {-2, 3e-100}}));
}

TEST_F(MatrixFormats, HarwellBoeingFollowsFortranOnScaleFactorsAndPoints) {
  const std::string start = "title\n3 1 1 1\nrra 2 1 2\n(2I3)(2I3)(1P,2E9.1)\n  1  3\n  1  2\n";
  EXPECT_EQ(grid(start + "     25.0  2.5E+00\n"), (Grid{{2.5}, {2.5}}));
  expect_refusal(start + "       25  2.5E+00\n", 7, "no decimal point");
  expect_refusal(start + "  2.5E+00\n", 7, "calls for 2");
  expect_refusal("title\n3 1 1 1\nCSA 1 1 1 0\n(2I3)(2I3)(2E9.1)\n", 3, "is complex");
  expect_refusal("title\n3 1 1 1\nRSA 1 1 1 0\n(2I3)(2I3)(2Q9.1)\n", 4, "(2Q9.1)");
  expect_refusal("title\n3 1 1 1\nRSA 1 1 1 0\n(2I3)(2I3)(2E9.1)\n  1  1\n", 5, "column pointer");
}

TEST_F(MatrixFormats, AnUnsymmetricSubstructureIsStoredByColumnsBesideATriangle) {
  const std::string text =
      "*USER ELEMENT, NODES=1, LINEAR, UNSYM\n** ELEMENT NODES\n** 7\n1, 3\n"
      "*MATRIX,TYPE=STIFFNESS\n1., 2.\n3., 4.\n*Matrix, type=mass\n2.,\n-.1E+01, 3.\n";
  EXPECT_EQ(grid(text, "STIFFNESS"), (Grid{{1, 3}, {2, 4}}));
  EXPECT_EQ(grid(text, "MASS"), spring);
  EXPECT_THAT(labels(text, "MASS"), ElementsAre(Label{7, 1}, Label{7, 3}));
  EXPECT_THAT(refusal(scratch / file), HasSubstr("\"STIFFNESS\" and \"MASS\""));
}

TEST_F(MatrixFormats, ModalCoordinatesOfASubstructureGetNegativeNodes) {
  const std::string matrix = "*MATRIX,TYPE=MASS\n1.\n0., 1.\n0., 0., 1.\n";
  for (const std::string element :
       {"NODES=3\n** ELEMENT NODES\n** 7, 0, 0\n2\n2, 1\n",
        "NODES=3\n** ELEMENT NODES\n** 7\n2\n2, 1\n", "NODES=1\n** ELEMENT NODES\n** 7\n2\n"}) {
    EXPECT_THAT(labels(std::string("*USER ELEMENT, ").append(element).append(matrix)),
                ElementsAre(Label{7, 2}, Label{-1, 0}, Label{-2, 0}));
  }
}

TEST_F(MatrixFormats, DmigTakesShortExponentsCommasTabsAndScalarPoints) {
  const std::string text =
      "$ a comment\nGRID,5,,0.,0.,0.\n"
      "dmig,K,9,0,,5,3,1.5-3,,+A\n+A,9,,2.+2\n"
      "DMIG\tK\t0\t6\t1\n"
      "DMIG    K       5       3               5       3       -.5E1   $ remark\n"
      "ENDDATA\nDMIG,after,the,end\n";
  EXPECT_EQ(grid(text), (Grid{{-5, 1.5e-3}, {1.5e-3, 200}}));
  EXPECT_THAT(labels(text, "K"), ElementsAre(Label{5, 3}, Label{9, 0}));
}

TEST_F(MatrixFormats, DmigNumbersRowsOverAllMatricesAndRefusesOnlyTheComplexOne) {
  const std::string text =
      "DMIG,Z,0,1,3\nDMIG,Z,3,1,,3,1,1.,2.\n"
      "DMIG,K,0,1,2\nDMIG,K,2,1,,1,1,4.\n"
      "DMIG,P,0,9,2,,,,3\nDMIG,P,2,0,,2,1,5.\n"
      "DMIG,R,0,2,2\nDMIG,R,70,2,,1,1,6.\nDMIG,R,60,1,,3,1,7.\n";
  EXPECT_EQ(grid(text, "K"), (Grid{{0, 4, 0}, {0, 0, 0}, {0, 0, 0}}));
  EXPECT_EQ(grid(text, "P"), (Grid{{0, 0, 0}, {0, 5, 0}, {0, 0, 0}}));
  EXPECT_EQ(grid(text, "R"), (Grid{{0, 6}, {0, 0}, {7, 0}}));
  EXPECT_THAT(open(text)->read("R").column_labels, ElementsAre(Label{60, 1}, Label{70, 2}));
  expect_refusal(text, 1, "\"Z\" is complex", "Z");
}

TEST_F(MatrixFormats, APunchFileOfResultsIsNamed) {
  expect_refusal("$TITLE   = MODES\n$EIGENVECTOR\n   1   G   1.0E+00\n-CONT-   0.0E+00\n", 1,
                 "no DMIG");
}

TEST_F(MatrixFormats, DmigIsFoundBelowManyOtherCards) {
  std::string text;
  for (int node = 1; node < 1000; ++node) text += "GRID," + std::to_string(node) + ",,0.,0.,0.\n";
  EXPECT_EQ(grid(text + "DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,4.\n"), (Grid{{4}}));
}

TEST_F(MatrixFormats, DmigMayStateTheSizeOfTheWholeModel) {
  EXPECT_EQ(grid("DMIG,K,0,6,2,,,,250000\nDMIG,K,1,1,,1,1,4.\n"), (Grid{{4}}));
}

TEST_F(MatrixFormats, DmigFaultsNameTheirLine) {
  expect_refusal("DMIG,K,1,1,,1,1,4.\n", 1, "no header card");
  expect_refusal("DMIG,K,0,6,2\nDMIG,K,1,1,,1,1,4.,5.\n", 2, "imaginary part");
  expect_refusal("DMIG,K,0,6,2\nDMIG,K,1,1,,1,7,4.\n", 2, "component");
  expect_refusal("DMIG,K,0,6,2\nDMIG K 1 1 1 1 4.\n", 2, "not in their columns");
  expect_refusal("DMIG,K,0,6,2,,,,2\nDMIG,K,1,1,,1,1,4.\n", 1, "cut off");
}

TEST_F(MatrixFormats, Op4TakesPackedRunsAndDenseColumnsAndRefusesOnlyTheComplexMatrix) {
  const std::string end = "       2       1       1\n 1.00E+00\n";
  const std::string text =
      "       1       1       1       3Z       1P,2E9.2\n"
      "       1       1       2\n 1.00E+00-2.00E+00\n" +
      end +
      "       1       3       2       2LONGNAME1P,2E9.2\n"
      "       1       0       6\n  196609\n 4.00E+00\n  196611\n 5.00E+00\n" +
      end +
      "       1       3       2       2LONGNAME1P,2E9.2\n"
      "       1       2       2\n-6.00E+00-7.00E+00\n" +
      end;
  EXPECT_THAT(open(text)->names(), ElementsAre("Z", "LONGNAME", "LONGNAME(2)"));
  EXPECT_EQ(grid(text, "LONGNAME"), (Grid{{4}, {0}, {5}}));
  EXPECT_EQ(grid(text, "LONGNAME(2)"), (Grid{{0}, {-6}, {-7}}));
  expect_refusal(text, 1, "\"Z\" is complex", "Z");
}

TEST_F(MatrixFormats, Op4FaultsNameTheirLine) {
  const std::string header = "       1       2       2       1K       1P,2E9.2\n";
  const std::string end = "       2       1       1\n 1.00E+00\n";
  expect_refusal(header + "       1       1       2\n 1.00E+00\n" + end, 4, "stated 2 words");
  expect_refusal(header + "       1       2       2\n 1.00E+00 1.00E+00\n" + end, 4, "last row");
  expect_refusal(header + "       1       1       1\n 1.00E+00\n", 3, "cut off");
}

TEST_F(MatrixFormats, TripletsAreMirroredOnlyIfTheyHoldOneTriangle) {
  file = "K.MTX";
  EXPECT_EQ(grid("row,column,value\n1,1,2\n2,1,-1\n2,2,3\n"), spring);
  EXPECT_EQ(grid("1.0e+00 1.0e+00 2\n1.0e+00 2.0e+00 -1\n2.0e+00 2.0e+00 3\n"), spring);
  EXPECT_EQ(grid("1 1 2\n1 2 -1\n2 1 4\n2 2 3\n"), (Grid{{2, -1}, {4, 3}}));
  EXPECT_TRUE(open("1 1 2\n")->read("").size_is_inferred);
  EXPECT_THAT(open("1 1 2\n")->names(), ElementsAre(""));
  EXPECT_EQ(grid("1 1 2\n", "table"), (Grid{{1, 1, 2}}));
  EXPECT_EQ(grid("0.5 1.5\n", "table"), (Grid{{0.5, 1.5}}));
}

TEST_F(MatrixFormats, AbaqusMatrixInputIsSortedByLabel) {
  const std::string text = "*MATRIX INPUT, NAME=K\n4,2, 4,2, 1e36\n-1,1, 4,2, 5.\n-1,1, -1,1, 6.\n";
  EXPECT_EQ(grid(text), (Grid{{6, 5}, {5, 1e36}}));
  EXPECT_THAT(labels(text), ElementsAre(Label{-1, 1}, Label{4, 2}));
  expect_refusal("*MATRIX INPUT, NAME=K, SCALE FACTOR=2\n1,1, 1,1, 1.\n", 1, "SCALE FACTOR");
}

TEST_F(MatrixFormats, DoubtfulTripletsAreRefused) {
  file = "K.mtx";
  expect_refusal("1 1 2.0e+00\n2 2 3.0e+0", 2, "cut off");
  expect_refusal("1 1 2\n2 2 3", 2, "without a line end");
  expect_refusal("1 1 2\n2 2\n", 2, "2 fields");
  expect_refusal("1 1 2\n1 2 1\n2 1 1\n", 3, "no diagonal entry");
  expect_refusal("1 1 2\n1 2 1\n2 1 1\n1 3 1\n3 3 2\n", 4, "no mirror image");
  expect_refusal("1 1 2\n2 2 3\n1 1 2\n", 3, "first on line 1");
  expect_refusal("0 0 2\n", 1, "from 1 to");
  expect_refusal("3 3 2\n1 1 5\n2 2 5\n", 1, "size of the matrix");
}

TEST_F(MatrixFormats, ATableStaysOneUnlessItIsUnmistakablyAnExport) {
  const std::string exported = write_triplets({{1, 2, 0}, {2, 3, 0}, {0, 0, 4}}, Listing::pairs);
  EXPECT_EQ(grid(exported).size(), 3);
  EXPECT_EQ(grid(exported, "table").size(), 5);
  EXPECT_EQ(grid("i j gap\n" + exported).size(), 5);
  EXPECT_EQ(grid(write_triplets({{1, 2, 3}, {2, 4, 5}, {3, 5, 6}}, Listing::by_rows)).size(), 9);

  const std::string whole_numbers = "1 1 2\n2 1 -1\n2 2 3\n";
  EXPECT_EQ(grid(whole_numbers), (Grid{{1, 1, 2}, {2, 1, -1}, {2, 2, 3}}));
  EXPECT_THAT(open(whole_numbers)->names(), IsEmpty());
  EXPECT_EQ(grid(whole_numbers, "triplets"), spring);
  EXPECT_EQ(grid("1,1,1,1,5\n"), (Grid{{1, 1, 1, 1, 5}}));
  EXPECT_EQ(grid("table,triplets\n1,2\n", "triplets"), (Grid{{2}}));
}

TEST_F(MatrixFormats, CalculixTakesItsSizeAndLabelsFromTheDofFile) {
  file = "job.mas";
  scratch.write("job.dof", "12.1\n12.3\n5.2\n");
  const io::StoredMatrix mass = open("1 1 2\n1 2 -1\n2 2 3\n")->read("");
  EXPECT_EQ(grid_of(mass), (Grid{{2, -1, 0}, {-1, 3, 0}, {0, 0, 0}}));
  EXPECT_THAT(mass.column_labels, ElementsAre(Label{12, 1}, Label{12, 3}, Label{5, 2}));
  EXPECT_FALSE(mass.size_is_inferred);
  expect_refusal("1 1 2\n1 2 0\n2 2 3\n", 3, "cut off");
  EXPECT_THAT(refusal(scratch.write(file, "4 4 1\n")), HasSubstr("lists 3 equations"));
}

TEST_F(MatrixFormats, AColumnOfDecimalsIsBothNumbersAndLabels) {
  EXPECT_EQ(grid("1.1\n2.3\n"), (Grid{{1.1}, {2.3}}));
  EXPECT_THAT(open("1.1\n2.3\n")->labels(), ElementsAre(Label{1, 1}, Label{2, 3}));
  EXPECT_THAT(open("1.1\n2.35\n")->labels(), IsEmpty());
  file = "job.dof";
  EXPECT_THROW((void)open("1.1\n2.")->labels(), InputError);
  EXPECT_THROW((void)open("1.1\n1.1\n")->labels(), InputError);
}

TEST_F(MatrixFormats, AnAnsysMappingGivesLabelsInTheOrderOfEquations) {
  const std::string start = "  Matrix Eqn   Node   DOF\n 1  9  UZ\n";
  EXPECT_THAT(open(start + " 2  4  ROTX\n")->labels(), ElementsAre(Label{9, 3}, Label{4, 4}));
  EXPECT_THROW((void)open(start + " 3  4  UX\n")->labels(), InputError);
  EXPECT_THROW((void)open(start + " 2  4  ROT")->labels(), InputError);
  EXPECT_THAT(refusal(scratch.write(file, start)), HasSubstr("labels of equations"));
}

}  // namespace
}  // namespace overtone::test
