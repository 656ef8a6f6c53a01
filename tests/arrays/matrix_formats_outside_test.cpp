#include <gmock/gmock.h>

#include <cmath>

#include "arrays/outcomes.hpp"
#include "support/expected_arrays.hpp"

// Exports of finite element programs, against figures from other readers.
namespace overtone::test {
namespace {

using io::Label;

class OutsideExports : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(folder / "expected.csv")) GTEST_SKIP() << "no reference files";
  }

  const std::filesystem::path folder = shared_folder() / "formats";
};

TEST_F(OutsideExports, MatchTheirFiguresWithOrWithoutTheirSuffix) {
  const Scratch scratch;
  int compared = 0;
  for (const ExpectedArray& figures : expected_arrays(folder)) {
    const auto& [file, name, rows, columns, nonzeros, trace, norm] = figures;
    SCOPED_TRACE(testing::Message() << file << ':' << name);
    if (file.starts_with("matlab") || file.starts_with("numpy")) continue;
    const io::StoredMatrix matrix = read_array(folder / file, name);
    EXPECT_TRUE(same(matrix, read_array(scratch.write("a.txt", read_text(folder / file)), name)));

    std::size_t found_nonzeros = 0;
    double found_trace = 0.0;
    double found_norm = 0.0;
    const auto start = [&](std::size_t column) {
      return matrix.is_sparse() ? matrix.column_starts[column] : column * matrix.rows;
    };
    for (std::size_t column = 0; column < matrix.columns; ++column) {
      for (std::size_t entry = start(column); entry < start(column + 1); ++entry) {
        const double value = matrix.values[entry];
        const auto row = matrix.is_sparse() ? matrix.row_indices[entry] : entry % matrix.rows;
        if (value != 0.0) ++found_nonzeros;
        if (row == column) found_trace += value;
        found_norm = std::hypot(found_norm, value);
      }
    }
    EXPECT_EQ(matrix.rows, std::stoul(rows));
    EXPECT_EQ(matrix.columns, std::stoul(columns));
    EXPECT_EQ(found_nonzeros, std::stoul(nonzeros));
    // The table has twelve digits.
    EXPECT_NEAR(found_norm, std::stod(norm), 1e-11 * found_norm);
    if (!trace.empty()) {
      EXPECT_NEAR(found_trace, std::stod(trace), 1e-11 * std::abs(found_trace));
    }
    ++compared;
  }
  EXPECT_GE(compared, 55);
}

TEST_F(OutsideExports, KeepTheirLabels) {
  const auto rows_of = [&](const char* file, const char* name = "") {
    return read_array(folder / file, name).row_labels;
  };
  EXPECT_EQ(rows_of("abaqus_matrix_input/model_MASS1.mtx").at(1), (Label{-1, 2}));
  EXPECT_EQ(rows_of("abaqus_substructure/inner.mtx", "MASS").at(6), (Label{3, 1}));
  EXPECT_EQ(rows_of("abaqus_substructure/interface-beam-sub.mtx", "MASS").at(146), (Label{47, 6}));
  EXPECT_EQ(rows_of("nastran_dmig/test_case.pch", "VAX").at(3), (Label{2, 4}));
  EXPECT_EQ(rows_of("calculix/dloadlinIf.sti").at(314), (Label{233, 3}));
  EXPECT_EQ(io::open_data_file(folder / "calculix/dloadlinIf.dof")->labels(),
            rows_of("calculix/dloadlinIf.mas"));
  const auto mapping = io::open_data_file(folder / "harwell_boeing/STIFF_ANSYS.mapping")->labels();
  ASSERT_EQ(mapping.size(), 81);
  EXPECT_EQ(mapping[4], (Label{5, 2}));
}

}  // namespace
}  // namespace overtone::test
