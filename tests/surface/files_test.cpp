// One synthetic scan in the forms in which it may be saved, and with the faults that it may have.
#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <hdf5.h>
#include <matio.h>

#include <random>

#include "formats/scan/scan_file.hpp"
#include "overtone/surface.hpp"
#include "support/scratch.hpp"
#include "support/synthetic_surface.hpp"

namespace overtone::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;

constexpr int columns = 120;
constexpr int rows = 90;
const std::string heights_in_um = "height_unit = 'um'\n";
const std::string all_in_um = heights_in_um + "lateral_unit = 'um'\n";
const std::string spaced = all_in_um + "spacing = 16\n";

class ScanFiles : public testing::Test {
 protected:
  ScanFiles() {
    const SyntheticSurface scan({.columns = columns,
                                 .rows = rows,
                                 .waviness = [](double x, double y) { return 2.0 * x * (x + y); },
                                 .holes = {{{3e-4, 1e-4, 2e-4}}}});
    for (int j = 0; j < rows; ++j) {
      for (int i = 0; i < columns; ++i)
        heights.push_back(std::round(1e9 * scan.height(i, j)) / 1e3);
    }
    clean = process(grid(), spaced);
  }

  [[nodiscard]] std::string cell(int i, int j, const std::string& missing = "") const {
    const double height = heights[j * columns + i];
    return std::isnan(height) ? missing : fmt::format("{:.4f}", height);
  }

  static std::string table(int width, int length,
                           const std::function<std::string(int, int)>& text_of,
                           const std::string& separator = ",") {
    std::string text;
    for (int j = 0; j < length; ++j) {
      for (int i = 0; i < width; ++i) text += text_of(i, j) + (i + 1 < width ? separator : "\n");
    }
    return text;
  }

  [[nodiscard]] std::string grid(const std::string& missing = "",
                                 const std::string& separator = ",") const {
    return table(columns, rows, [&](int i, int j) { return cell(i, j, missing); }, separator);
  }

  /// `form` takes x, y and z. The points are shuffled, and `step` apart.
  [[nodiscard]] std::string list(const std::string& form, const std::string& missing,
                                 double step = 16.0) const {
    std::vector<std::string> lines;
    for (int j = 0; j < rows; ++j) {
      for (int i = 0; i < columns; ++i) {
        if (missing == "absent" && cell(i, j).empty()) continue;
        lines.push_back(fmt::format(fmt::runtime(form), (500 + i) * step, (j - 20) * step,
                                    cell(i, j, missing)));
      }
    }
    std::shuffle(lines.begin(), lines.end(), std::mt19937(1));
    return fmt::format("{}\n", fmt::join(lines, "\n"));
  }

  Surface process_file(const std::string& file, const std::string& keys) {
    return process_surface(
        {scratch.write("case.toml", fmt::format("[surface]\nfaces = '{}'\n{}", file, keys))});
  }

  Surface process(const std::string& text, const std::string& keys) {
    scratch.write("scan.csv", text);
    return process_file("scan.csv", keys);
  }

  std::string refusal(const std::string& text, const std::string& keys) {
    try {
      process(text, keys);
    } catch (const InputError& error) {
      return error.what();
    }
    return "It was accepted.";
  }

  void expect_clean(const Surface& found, const std::string& label) const {
    EXPECT_EQ(found.scans[0].used_points, clean.scans[0].used_points) << label;
    EXPECT_THAT(found.gap->values,
                testing::Pointwise(testing::NanSensitiveDoubleNear(1e-12), clean.gap->values))
        << label;
    EXPECT_NEAR(found.contact.value().radius / clean.contact->radius, 1.0, 1e-6) << label;
  }

  Scratch scratch;
  std::vector<double> heights;  ///< Row by row [µm].
  Surface clean;
};

TEST_F(ScanFiles, GridsAsInstrumentsExportThemAgree) {
  const std::string settings =
      "\"Model\",\"A "
      "1\"\n\"Horizontal\",\"120\"\n\"Pitch\",\"16.0\",\"\xB5m\"\n\n\"Unit\",\"um\"\n";
  expect_clean(
      process(settings + table(columns, rows, [&](int i, int j) { return '"' + cell(i, j) + '"'; }),
              spaced),
      "quoted");
  expect_clean(process("# Width: 1.92 mm\n" + grid("NaN", " "), spaced), "blanks");
  expect_clean(process(grid("", "\t"), spaced), "tabs");
  expect_clean(process(grid("***"), spaced), "stars");
  expect_clean(process(grid("-99999.9999"), spaced + "missing = -99999.9999"), "placeholder");
  expect_clean(process(grid(), heights_in_um + "size = [1.904e-3, 1.424e-3]"), "size");
  std::string german = grid("", ";");
  std::ranges::replace(german, '.', ',');
  expect_clean(process(german, spaced), "decimal commas");
  expect_clean(process(table(columns, rows, [&](int i, int j) { return cell(i, rows - 1 - j); }),
                       spaced + "axes = 'x,-y'"),
               "top down");
  expect_clean(process(table(rows, columns, [&](int j, int i) { return cell(i, rows - 1 - j); }),
                       spaced + "axes = '-y,x'"),
               "turned");
}

TEST_F(ScanFiles, AGridMayHaveCoordinatesOrIndicesAlongItsEdges) {
  const auto framed = [&](const std::string& corner, int step) {
    return table(columns + 1, rows + 1, [&](int i, int j) {
      if (i > 0 && j > 0) return cell(i - 1, rows - j);
      return i + j == 0 ? corner : std::to_string(step * (j == 0 ? i : rows - j));
    });
  };
  expect_clean(process(framed("y\\x", 16), all_in_um), "coordinates");
  expect_clean(process(framed("", 1), spaced), "indices");
  EXPECT_THAT(refusal(framed("0", 20), spaced),
              HasSubstr("has points 20 apart, but spacing is 16"));
}

TEST_F(ScanFiles, ListsAsInstrumentsExportThemAgree) {
  expect_clean(process(list("{},{},{}", "absent"), all_in_um), "bare");
  expect_clean(process("Points,10800,all\n" + list("{},{},{}", ""), all_in_um), "empty cells");
  expect_clean(process("# x [mm] y [mm] z [µm]\n" + list("{:.3f} {:.3f} {}", "nan", 0.016), ""),
               "units in a comment");
  expect_clean(process("id;Height;Y;X;light\n;um;um;um;%\n" + list("P;{2};{1};{0};7", "N/A"), ""),
               "row of units");
  expect_clean(process(list("{}\t{}\t{}", "Bad", 1.0), spaced), "indices");
}

TEST_F(ScanFiles, AListLongerThanOnePieceIsReadInAnyEncoding) {
  const std::string plain = "x,y,z\n" + list("{:<200},{:<200},{}", "NaN");
  std::string utf16 = "\xFF\xFE";
  for (const char letter : plain)
    utf16 += letter == '\n' ? std::string("\r\0\n\0", 4) : std::string{letter, '\0'};
  expect_clean(process(utf16, all_in_um), "UTF-16");
  EXPECT_THAT(refusal(plain + "1,2,oops\n", all_in_um),
              HasSubstr("scan.csv:10802: Column 3 holds \"oops\""));
}

TEST_F(ScanFiles, MatlabAndHdf5FilesAgree) {
  const hid_t file =
      H5Fcreate((scratch / "scan.h5").c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const std::array<hsize_t, 2> shape = {rows, columns};
  const hid_t space = H5Screate_simple(2, shape.data(), nullptr);
  const hid_t set =
      H5Dcreate2(file, "top", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, heights.data());
  H5Dclose(set);
  H5Sclose(space);
  H5Fclose(file);
  expect_clean(process_file("scan.h5", spaced), "HDF5");

  mat_t* matlab = Mat_CreateVer((scratch / "scan.mat").c_str(), nullptr, MAT_FT_MAT5);
  const auto save = [&](const char* name, std::size_t length, std::vector<double> values) {
    std::array sides = {length, values.size() / length};
    matvar_t* variable =
        Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, sides.data(), values.data(), 0);
    Mat_VarWrite(matlab, variable, MAT_COMPRESSION_ZLIB);
    Mat_VarFree(variable);
  };
  std::vector<double> places(columns);
  std::vector<double> by_columns;
  std::vector<double> points;
  for (int i = 0; i < columns; ++i) {
    places[i] = 16.0 * i;
    for (int j = 0; j < rows; ++j) {
      by_columns.push_back(heights[j * columns + i]);
      points.insert(points.end(), {16.0 * i, 16.0 * j, by_columns.back()});
    }
  }
  save("x", 1, places);
  save("y", 1, {places.begin(), places.begin() + rows});
  save("Z", rows, by_columns);
  save("points", 3, points);
  Mat_Close(matlab);
  expect_clean(process_file("scan.mat:Z", spaced), "a matrix");
  expect_clean(process_file("scan.mat", all_in_um), "x, y and Z");
  expect_clean(process_file("scan.mat:points", all_in_um), "a list");
}

TEST_F(ScanFiles, AnEmptyRowKeepsItsPlace) {
  const Surface found = process(
      table(columns, rows, [&](int i, int j) { return j == 40 ? "" : cell(i, j); }), spaced);
  EXPECT_EQ(found.scans[0].points[1], rows);
  EXPECT_THAT(found.warnings, Contains(HasSubstr("1 of 90 rows are empty")));
}

TEST_F(ScanFiles, ScatteredPointsAreGatheredInCells) {
  std::mt19937 random(1);
  std::string text;
  for (int k = 0; k < 20'000; ++k) {
    const double x = 1e-3 * static_cast<double>(random() % 20'000) - 10.0;
    text +=
        fmt::format("{},{},{}\n", x, 1e-3 * static_cast<double>(random() % 10'000), -0.1 * x * x);
  }
  const Surface found = process(text, heights_in_um + "lateral_unit = 'mm'\ntrim = 0");
  EXPECT_THAT(found.warnings, Contains(HasSubstr("lie on no even grid")));
  EXPECT_NEAR(found.gap->largest(), 10e-6, 0.3e-6);  // The outer cells' centres lie 0.08 mm inside.
}

TEST_F(ScanFiles, UnitsThatAreNotStatedOrDisagreeAreNamed) {
  EXPECT_THAT(refusal(grid(), "lateral_unit = 'um'\nspacing = 16"),
              AllOf(HasSubstr("case.toml:2"), HasSubstr("has heights whose unit is not stated"),
                    HasSubstr("Add height_unit")));
  EXPECT_THAT(
      refusal(list("{},{},{}", ""), heights_in_um),
      AllOf(HasSubstr("coordinates whose unit is not stated"), HasSubstr("Add lateral_unit")));
  EXPECT_THAT(refusal(grid(), all_in_um), HasSubstr("distance between its points is not stated"));
  EXPECT_THAT(refusal("x,y,z (nm)\n" + list("{},{},{}", ""), all_in_um),
              HasSubstr("has \"nm\" in its header, but height_unit is \"um\""));
  EXPECT_THAT(refusal(grid(), "height_unit = 'Pa'"), HasSubstr("no known unit of length"));
  EXPECT_THAT(refusal(grid(), all_in_um + "spacing = 16e-6"),
              HasSubstr("spacing is in lateral_unit"));
}

TEST_F(ScanFiles, FaultsAreNamed) {
  EXPECT_THAT(refusal(grid("-9999"), spaced), HasSubstr("add missing = -9999"));
  EXPECT_THAT(refusal(grid() + "1,2,3\n", spaced), HasSubstr("scan.csv:91: The row has 3 cells"));
  EXPECT_THAT(refusal(list("1,{},{},{}", "0"), all_in_um),
              HasSubstr("no header says which are x, y and z"));
  EXPECT_THAT(refusal("0,0,1\n1,0,2\n2,0,1\n", all_in_um), HasSubstr("on one line"));
  EXPECT_THAT(refusal("x,z\n0,1\n1,2\n", all_in_um), HasSubstr("no row of three or more numbers"));
  EXPECT_THAT(refusal(table(20, 20, [](int, int) { return "NaN"; }), spaced),
              HasSubstr("only 0 by 0 measured points"));
  EXPECT_THAT(refusal(grid(), spaced + "trim = 0.5"), HasSubstr("too little is left"));
  EXPECT_THAT(refusal(grid(), spaced + "cutoff = 1e-5"), HasSubstr("is too short"));
  EXPECT_THAT(refusal(grid(), spaced + "holes = [[30, 0, 4]]"), HasSubstr("has one at (30, 0)"));
  EXPECT_THAT(refusal(grid(), spaced + "cutof = 1"), HasSubstr("Did you mean cutoff?"));
  EXPECT_THAT(refusal(grid(), spaced + "patches = 'none.csv'"), HasSubstr("does not exist"));
  const std::string wide = table(10'000, 1, [](int, int) { return "1"; });
  EXPECT_THAT(refusal(wide + std::string(io::most_scan_points / 10'000, '\n'), spaced),
              HasSubstr("the limit is 60000000"));
}

}  // namespace
}  // namespace overtone::test
