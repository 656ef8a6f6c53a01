#include <matio.h>

#include <algorithm>
#include <cstring>

#include "overtone/inspect.hpp"
#include "records/synthetic.hpp"
#include "support/program.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;

const Record clean = sampled(linear_decay(82, 0.003), 1000, 1);
const std::vector<double>& times = clean.channels[0].values;
const std::vector<double>& samples = clean.channels[1].values;

/// Single precision and six printed digits both keep this close to the samples in memory.
void expect_same_backbone(const std::filesystem::path& path, RingdownOptions options = {}) {
  options.low_hz = 70;
  options.high_hz = 95;
  const AnalysisResult result = ringdown(path, options);
  EXPECT_LT(worst_error(result, "frequency_hz", 82), 1e-5) << path;
  EXPECT_LT(worst_error(result, "zeta", 0.003), 2e-3) << path;
  EXPECT_NEAR(result.column("amplitude").at(0),
              std::exp(-0.003 * two_pi * 82 * result.column("time").at(0)), 1e-4);
}

TEST(RecordFiles, TablesAreReadAsLoggersExportThem) {
  const Scratch scratch;
  expect_same_backbone(scratch.write("bare.csv", rows_of(clean)));
  expect_same_backbone(
      scratch.write("units.csv", "Logger 7\nt;a\ns;g\n" + rows_of(clean, "{};{}\r\n")));
  expect_same_backbone(scratch.write("swapped.csv", "x,Time\n" + rows_of(clean, "{1},{0}\n")));
  expect_same_backbone(scratch.write("alone.csv", rows_of(clean, "{1}\n")),
                       {.record = {.rate_hz = 1000}});
  std::string text = "Sample,Date,Time (ms),Load force,Tip [mm]\n";
  for (std::size_t k = 0; k < samples.size(); ++k)
    text += fmt::format("{0},May 1,{0},0,{1}\n", k, samples[k]);
  expect_same_backbone(scratch.write("logger.csv", text));
  std::string in_ms;
  for (std::size_t k = 0; k < samples.size(); ++k) in_ms += fmt::format("{},{}\n", k, samples[k]);
  for (const char* units : {"(ms),(g)\n", "[ms],\n", "ms,g\n"})
    expect_same_backbone(scratch.write("row.csv", std::string("t,a\n") + units + in_ms));
  const auto two = scratch.write("two.csv", "t,a [g],b [g]\n" + rows_of(clean, "{},0,{}\n"));
  for (const char* choice : {"b [g]", "b", "3"}) expect_same_backbone(two, {.channel = choice});
  EXPECT_THAT([&] { expect_same_backbone(two); }, is_refused_with("several responses"));
  EXPECT_THAT([&] { expect_same_backbone(two, {.channel = "c"}); },
              is_refused_with("no channel \"c\""));
  EXPECT_THAT([&] { expect_same_backbone(scratch / "alone.csv"); }, is_refused_with("--rate"));
}

struct Variable {
  const char* name;
  std::size_t rows;
  std::vector<double> values;
};

std::filesystem::path write_mat(const std::filesystem::path& path,
                                std::vector<Variable> variables) {
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, MAT_FT_MAT5);
  for (auto& [name, rows, values] : variables) {
    std::array shape{rows, values.size() / rows};
    matvar_t* variable =
        Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape.data(), values.data(), 0);
    Mat_VarWrite(file, variable, MAT_COMPRESSION_ZLIB);
    Mat_VarFree(variable);
  }
  Mat_Close(file);
  return path;
}

TEST(RecordFiles, MatFilesHoldVectorsOrAMatrix) {
  const Scratch scratch;
  expect_same_backbone(write_mat(scratch / "vectors.mat", {{"x", 1, samples}, {"t", 1000, times}}));
  expect_same_backbone(write_mat(scratch / "rate.mat", {{"Fs", 1, {1000}}, {"x", 1000, samples}}));
  std::vector<double> both = times;
  both.insert(both.end(), samples.begin(), samples.end());
  expect_same_backbone(write_mat(scratch / "matrix.mat", {{"data", 1000, both}}));
  both.resize(3000);
  expect_same_backbone(write_mat(scratch / "wide.mat", {{"data", 1000, both}}),
                       {.channel = "data(2)"});
}

struct Dataset58 {
  int byte_order = 0;  ///< 0 for text, 1 for little-endian, 2 for big-endian.
  bool is_double = false;
  bool is_even = true;
  int function_type = 1;
  int quantity = 12;

  template <class Real>
  void append(std::string& data, Real value) const {
    std::string bytes(sizeof value, ' ');
    std::memcpy(bytes.data(), &value, sizeof value);
    if (byte_order == 2) std::ranges::reverse(bytes);
    data += byte_order != 0     ? bytes
            : sizeof value == 4 ? fmt::format("{:13.6E}", value)  // Negative ones touch.
                                : fmt::format("{:20.12E}", value);
  }

  [[nodiscard]] std::string bytes() const {
    std::string data;
    const std::size_t per_line = (is_double ? 4 : 6) / (is_even ? 1 : 2);
    for (std::size_t k = 0; k < samples.size(); ++k) {
      if (!is_even) append(data, static_cast<float>(times[k]));
      is_double ? append(data, samples[k]) : append(data, static_cast<float>(samples[k]));
      if (byte_order == 0 && ((k + 1) % per_line == 0 || k + 1 == samples.size())) data += "\r\n";
    }
    std::string text = "    -1\r\n    58";
    if (byte_order != 0) text += fmt::format("b{:6}{:6}{:12}{:12}", byte_order, 2, 11, data.size());
    text += "\r\nSynthetic decay\r\nNONE\r\n\r\nNONE\r\nNONE\r\n";
    text += fmt::format("{:5}{:10}{:5}{:10} {:10}{:10}{:4} {:10}{:10}{:4}\r\n", function_type, 0, 0,
                        0, "NONE", 12, -3, "NONE", 0, 0);
    text += fmt::format("{:10}{:10}{:10}{:13.5E}{:13.5E}{:13.5E}\r\n", is_double ? 4 : 2,
                        samples.size(), is_even ? 1 : 0, 0.0, is_even ? 1e-3 : 0.0, 0.0);
    for (const int type : {17, quantity, 0, 0}) {
      text += fmt::format("{:10}    0    0    0 {:20} {:20}\r\n", type, "NONE", "NONE");
    }
    return text + data + "    -1\r\n";
  }
};

const std::string other_dataset = "    -1\n   164\n         1SI\n    -1\n";

TEST(RecordFiles, UniversalFilesAreReadInEveryLayout) {
  const Scratch scratch;
  for (const int byte_order : {0, 1, 2}) {
    for (const bool is_double : {false, true}) {
      for (const bool is_even : {false, true}) {
        const std::string force = Dataset58{byte_order, is_double, is_even, 1, 13}.bytes();
        expect_same_backbone(scratch.write(
            fmt::format("{}-{}-{}.uff", byte_order, is_double, is_even),
            other_dataset + force + Dataset58{byte_order, is_double, is_even}.bytes()));
      }
    }
  }
}

TEST(RecordFiles, InspectNamesTheFunctionsOfAUniversalFile) {
  const Scratch scratch;
  const std::string function = Dataset58{}.bytes();
  const auto arrays =
      inspect(scratch.write("a.uff", function + function + Dataset58{0, false, true, 2, 0}.bytes()))
          .arrays;
  ASSERT_EQ(arrays.size(), 3U);
  EXPECT_EQ(arrays[0].name, "12-Z_acceleration");
  EXPECT_EQ(arrays[1].name, "12-Z~2_acceleration");
  EXPECT_EQ(arrays[1].rows, 1000U);
  ASSERT_TRUE(arrays[2].refusal);
  EXPECT_THAT(arrays[2].refusal->what(), HasSubstr("not a time history"));
  EXPECT_EQ(inspect(scratch.write("column.csv", "-1\n58\n3\n")).arrays.at(0).rows, 3U);
}

TEST(RecordFiles, DamagedUniversalFilesAreRefused) {
  const Scratch scratch;
  const auto reading = [&](const std::string& bytes) {
    return [path = scratch.write("a.uff", bytes)] { return read_record(path); };
  };
  for (const int byte_order : {0, 1}) {
    for (const std::size_t length : {100, 3000}) {
      EXPECT_THAT(reading(Dataset58{byte_order}.bytes().substr(0, length)),
                  is_refused_with("cut off"));
    }
  }
  EXPECT_THAT(reading(Dataset58{}.bytes().erase(2000, 80)), is_refused_with("announces 1000"));
  EXPECT_THAT(reading(other_dataset), is_refused_with("no dataset 58"));
}

TEST(RecordCommands, WriteTheirTablesAndKeepTheirInputs) {
  const Scratch scratch;
  const auto record = scratch.write("decay.csv", rows_of(clean));
  EXPECT_EQ(run_program(scratch, "ringdown decay.csv --band 70 95 -o out.csv").status, 0);
  EXPECT_THAT(read_text(scratch / "out.csv"),
              testing::StartsWith("time,amplitude,frequency_hz,zeta\n0."));
  EXPECT_EQ(run_program(scratch, "ringdown --band 70 95 decay.csv").output,
            read_text(scratch / "out.csv"));

  const Exit above = run_program(scratch, "ringdown decay.csv --band 70 600 -o none.csv");
  EXPECT_EQ(above.status, 2);
  EXPECT_THAT(above.errors, HasSubstr("half the sampling rate"));
  EXPECT_FALSE(exists(scratch / "none.csv"));
  EXPECT_EQ(run_program(scratch, "ringdown decay.csv --band 70 95 -o ./decay.csv").status, 2);
  EXPECT_EQ(read_text(record), rows_of(clean));

  scratch.write("a,b.csv",
                "t,=x,F\n" + rows_of(sampled(linear_decay(82, 0), 1000, 0.1), "{0},{1},{1}\n"));
  const Exit sine =
      run_program(scratch, "stepped-sine --force F --channel 2 a,b.csv a,b.csv --harmonics 2");
  EXPECT_EQ(sine.status, 0) << sine.errors;
  EXPECT_THAT(sine.output, testing::StartsWith(
                               "level,omega,frequency_hz,force,'=x_h0,'=x_h1,'=x_h1_phase,'=x_h2,"
                               "'=x_h2_phase,'=x_peak,branch,force_h2,force_h2_phase\n1,515.22"));
  EXPECT_EQ(std::ranges::count(sine.output, '\n'), 3);
}

}  // namespace
}  // namespace overtone::test
