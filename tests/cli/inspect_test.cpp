#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "support/expected_arrays.hpp"
#include "support/program.hpp"

namespace overtone::test {
namespace {

using nlohmann::json;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

TEST(Inspect, GivesTheFiguresOfATableAndItsColumns) {
  const Scratch scratch;
  scratch.write("K.csv", "a,b\n3,0\n0,4\n");
  const Exit exit = run_program(scratch, "inspect K.csv --json");
  EXPECT_EQ(exit.status, 0);
  EXPECT_EQ(json::parse(exit.output), json::parse(R"([
    {"name": "", "rows": 2, "columns": 2, "nonzeros": 2, "trace": 7, "frobenius_norm": 5},
    {"name": "a", "rows": 2, "columns": 1, "nonzeros": 1, "trace": null, "frobenius_norm": 3},
    {"name": "b", "rows": 2, "columns": 1, "nonzeros": 1, "trace": null, "frobenius_norm": 4}])"));
}

TEST(Inspect, TellsOfSymmetryPenaltiesAndTheNameInACase) {
  const Scratch scratch;
  scratch.write("K.csv", "1e36,-1\n-1,2\n");
  const std::string table = run_program(scratch, "inspect K.csv").output;
  EXPECT_THAT(table, ContainsRegex("2 +2 +4 .* dense, symmetric, 1 fixed by a penalty"));
  EXPECT_THAT(table, HasSubstr("as \"K.csv\""));
  scratch.write("K.csv", "1e36,-1\n1,2\n");
  EXPECT_THAT(run_program(scratch, "inspect K.csv").output, Not(HasSubstr("symmetric")));
}

TEST(Inspect, ARefusedArrayHidesNoOther) {
  const Scratch scratch;
  scratch.write("a.csv", "side,x\nleft,1\nright,2\n");
  const Exit exit = run_program(scratch, "inspect a.csv --json");
  EXPECT_EQ(exit.status, 0);
  const json list = json::parse(exit.output);
  ASSERT_EQ(list.size(), 2U);
  EXPECT_THAT(list[0].at("refused").get<std::string>(), HasSubstr("not a number"));
  EXPECT_EQ(list[1].at("rows"), 2);
}

TEST(Inspect, AFileThatCannotBeReadIsBadInput) {
  const Scratch scratch;
  scratch.write("cut.npy", "\x93NUMPY\1");
  for (const std::string name : {"absent.mat", "cut.npy"}) {
    const Exit exit = run_program(scratch, "inspect --json " + name);
    EXPECT_EQ(exit.status, 2);
    EXPECT_EQ(exit.output, "");
    EXPECT_THAT(exit.errors, HasSubstr(name + ": error:"));
  }
}

TEST(Inspect, SpellsOutControlCharactersInNames) {
  const Scratch scratch;
  scratch.write("a.csv", "x\u009By\tz,\u00B5\n1,2\n3,4\n");
  const std::string table = run_program(scratch, "inspect a.csv").output;
  EXPECT_THAT(table, HasSubstr("\"a.csv:x\\u009By\\u0009z\""));
  EXPECT_THAT(table, HasSubstr("\u00B5"));
  EXPECT_THAT(table + run_program(scratch, "inspect a.csv --json").output,
              Not(HasSubstr("\u009B")));
}

/// Files that other programs wrote, against figures from other readers.
TEST(Inspect, GivesEveryRealMatrixOfTheReferenceFiles) {
  const auto folder = shared_folder() / "formats";
  if (!std::filesystem::exists(folder / "expected.csv")) GTEST_SKIP() << "no reference files";
  const Scratch scratch;
  std::map<std::string, json> lists;
  int compared = 0;
  for (const ExpectedArray& figures : expected_arrays(folder)) {
    const auto& [file, name, rows, columns, nonzeros, trace, norm] = figures;
    SCOPED_TRACE(testing::Message() << file << ':' << name);
    if (!lists.contains(file)) {
      const Exit exit = run_program(scratch, "inspect --json '" + (folder / file).string() + "'");
      lists[file] = exit.output.empty() ? json::array() : json::parse(exit.output);
    }
    const bool is_object = name.starts_with("ROM.");
    const std::string listed = is_object ? "ROM" : name;
    const json& list = lists[file];
    const auto entry = std::find_if(list.begin(), list.end(),
                                    [&](const json& item) { return item.at("name") == listed; });
    if (entry == list.end()) {
      ADD_FAILURE() << "not in " << list;
    } else if (is_object || name == "sparse_complex") {
      EXPECT_THAT(entry->value("refused", ""), HasSubstr(is_object ? "class object" : "complex"));
    } else {
      ASSERT_FALSE(entry->contains("refused")) << *entry;
      EXPECT_EQ(entry->at("rows"), std::stol(rows));
      EXPECT_EQ(entry->at("columns"), std::stol(columns));
      EXPECT_EQ(entry->at("nonzeros"), std::stol(nonzeros));
      const auto expect_figure = [&](const char* key, double expected) {
        // The table has twelve digits.
        EXPECT_NEAR(entry->at(key).get<double>(), expected, 1e-11 * std::abs(expected)) << key;
      };
      expect_figure("frobenius_norm", std::stod(norm));
      EXPECT_EQ(entry->at("trace").is_null(), trace.empty());
      if (!trace.empty()) expect_figure("trace", std::stod(trace));
      ++compared;
    }
  }
  EXPECT_GE(compared, 90);
}

}  // namespace
}  // namespace overtone::test
