#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "arrays/outcomes.hpp"
#include "support/scratch.hpp"

// Files that other programs wrote, against figures from other readers.
namespace overtone::test {
namespace {

using testing::HasSubstr;

struct Figures {
  std::size_t nonzeros = 0;
  double trace = 0.0;
  double norm = 0.0;
};

Figures figures_of(const io::StoredMatrix& matrix) {
  Figures figures;
  for (std::size_t column = 0; column < matrix.columns; ++column) {
    const auto start = [&](std::size_t index) {
      return matrix.is_sparse() ? matrix.column_starts[index] : index * matrix.rows;
    };
    for (std::size_t entry = start(column); entry < start(column + 1); ++entry) {
      const std::size_t row = matrix.is_sparse() ? matrix.row_indices[entry] : entry % matrix.rows;
      const double value = matrix.values[entry];
      if (value != 0.0) ++figures.nonzeros;
      if (row == column) figures.trace += value;
      figures.norm = std::hypot(figures.norm, value);
    }
  }
  return figures;
}

TEST(OutsideFiles, MatlabFilesMatchTheirFiguresAndOtherFormatsAreRefused) {
  const auto folder = shared_folder() / "formats";
  std::ifstream table(folder / "expected.csv");
  if (!table) GTEST_SKIP() << "no reference files";
  int compared = 0;
  std::string line;
  std::getline(table, line);
  while (std::getline(table, line)) {
    SCOPED_TRACE(line);
    std::array<std::string, 7> cells;
    std::istringstream stream(line);
    for (std::string& cell : cells) std::getline(stream, cell, ',');
    const auto& [file, name, rows, columns, nonzeros, trace, norm] = cells;
    if (!file.starts_with("matlab")) {
      EXPECT_THAT(refusal(folder / file), HasSubstr("does not read"));
    } else if (name == "sparse_complex") {
      EXPECT_THAT(refusal(folder / file, name), HasSubstr("is complex"));
    } else if (name.starts_with("ROM.")) {
      EXPECT_THAT(refusal(folder / file, name), HasSubstr("class object"));
    } else {
      const io::StoredMatrix matrix = read_array(folder / file, name);
      const Figures figures = figures_of(matrix);
      EXPECT_EQ(matrix.rows, std::stoul(rows));
      EXPECT_EQ(matrix.columns, std::stoul(columns));
      EXPECT_EQ(figures.nonzeros, std::stoul(nonzeros));
      // The table has twelve digits.
      EXPECT_NEAR(figures.norm, std::stod(norm), 1e-11 * figures.norm);
      if (!trace.empty()) {
        EXPECT_NEAR(figures.trace, std::stod(trace), 1e-11 * std::abs(figures.trace));
      }
      ++compared;
    }
  }
  EXPECT_GE(compared, 33);
}

TEST(OutsideFiles, TheHalfBrakeReussBeamHasItsStatedSizes) {
  const auto path = shared_folder() / "reference/hbrb/model.mat";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "no reference files";
  const auto model = io::open_data_file(path);
  const auto size_of = [&](const char* name) {
    const io::StoredMatrix matrix = model->read(name);
    return std::pair(matrix.rows, matrix.columns);
  };
  EXPECT_THAT(size_of("M"), testing::Pair(860, 860));
  EXPECT_THAT(size_of("K"), testing::Pair(860, 860));
  EXPECT_THAT(size_of("L"), testing::Pair(866, 860));
  EXPECT_THAT(size_of("Qm"), testing::Pair(232, 280));
  EXPECT_THAT(size_of("Tm"), testing::Pair(280, 232));
  EXPECT_THAT(size_of("R"), testing::Pair(3, 860));
  EXPECT_EQ(std::ranges::max(model->read("elements").values), 280);
}

}  // namespace
}  // namespace overtone::test
