#include <gmock/gmock.h>

#include "parallel/studies.hpp"

namespace overtone::test {
namespace {

namespace fs = std::filesystem;

const fs::path stored_folder = fs::path(OVERTONE_SOURCE_DIR) / "tests/parallel/stored";

/// A folder of results for one of the stored cases.
class StoredFolder {
 public:
  /// Without an `origin`, it is empty.
  explicit StoredFolder(const std::string& name, const std::string& origin = "")
      : case_(stored_folder / (name + ".toml")) {
    if (!origin.empty())
      fs::copy(stored_folder / origin / name, path(), fs::copy_options::recursive);
  }

  struct Effort {
    AnalysisResult result;
    long iterations = 0;
    /// How often the run asked whether to stop, which it does after each new record. Time steps and
    /// quasi-static cycles have no other count.
    int pauses = 0;
  };

  Effort run_only(const std::string& analysis, bool fresh = false) {
    Effort effort;
    RunOptions options{.folder = path(), .only = {analysis}, .threads = 1, .fresh = fresh};
    options.should_stop = [&] { return ++effort.pauses < 0; };
    options.on_profile = [&](const Profile& all) { effort.iterations = all.newton_iterations; };
    effort.result = finished(run({{case_}}, options)[0].results);
    return effort;
  }

  [[nodiscard]] const fs::path& path() const { return scratch_.path(); }

 private:
  fs::path case_;
  Scratch scratch_;
};

struct Unfinished {
  std::string name, analysis;
  /// Rows are compared where the column `key` has one of the `stops`. Without a key, all are.
  std::string key;
  std::vector<double> stops;
  std::vector<std::string> columns;
};

const Unfinished unfinished_analyses[] = {
    {"sliders", "sweep", "omega", {0.92, 0.94, 0.96, 0.98}, {"level", "a_h1"}},
    {"sliders", "pair", "omega", {0.91, 0.92}, {"level", "a_h1"}},
    {"sliders", "stable", "level", {0.6, 0.7}, {"a_h1", "a_h3", "multiplier"}},
    {"sliders", "backbone", "q", {1.5, 2, 3, 3.9}, {"omega", "zeta"}},
    {"sliders", "tracker", "level", {2.5, 3, 3.9}, {"omega", "a_h3"}},
    {"sliders", "top", "level", {2, 3, 4}, {"omega", "a_h3"}},
    {"sliders", "static", "", {}, {"q", "omega", "zeta"}},
    {"sliders", "history", "", {}, {"time", "a"}},
    {"rings", "history", "", {}, {"time", "x"}},
};

void expect_same_rows(const Unfinished& work, const AnalysisResult& found,
                      const AnalysisResult& fresh) {
  for (const std::string& column : work.columns) {
    // Another build goes on with other steps, but solves the same equations to 1e-8.
    const auto near = testing::DoubleNear(1e-6 * largest(fresh.column(column)));
    if (work.key.empty()) {
      EXPECT_THAT(found.column(column), testing::Pointwise(near, fresh.column(column))) << column;
    }
    for (const double stop : work.stops) {
      const std::vector<double> expected = where(fresh, column, work.key, stop);
      EXPECT_FALSE(expected.empty());
      EXPECT_THAT(where(found, column, work.key, stop), testing::Pointwise(near, expected))
          << column << " at " << stop;
    }
  }
}

class StoredWork : public testing::TestWithParam<std::string> {};

TEST_P(StoredWork, OfEachAnalysisIsGoneOnFromAndGivesTheRowsOfAFreshRun) {
  for (const Unfinished& work : unfinished_analyses) {
    SCOPED_TRACE(work.name + ", " + work.analysis);
    const auto fresh = StoredFolder(work.name).run_only(work.analysis);
    const auto resumed = StoredFolder(work.name, GetParam()).run_only(work.analysis);
    expect_same_rows(work, resumed.result, fresh.result);
    EXPECT_LT(resumed.pauses, fresh.pauses);
    // More than half of each was done. A sweep also follows its branch beyond its range and looks
    // for isolas, which no stored work holds, so only the iterations of its stored rows are saved.
    EXPECT_LE(resumed.iterations,
              work.analysis == "sweep" ? fresh.iterations - 85 : 3 * fresh.iterations / 5);
  }
}

TEST_P(StoredWork, OutlivesAFreshRunOfAnotherAnalysis) {
  const long whole = StoredFolder("sliders").run_only("top").iterations;
  StoredFolder folder("sliders", GetParam());
  EXPECT_EQ(folder.run_only("backbone", true).iterations,
            StoredFolder("sliders").run_only("backbone").iterations);
  EXPECT_FALSE(fs::exists(folder.path() / ".checkpoint-1"));
  EXPECT_LT(folder.run_only("top").iterations, whole);
}

TEST_P(StoredWork, IsGoneOnFromWhereItsJournalsAreCutOff) {
  const Unfinished& work = unfinished_analyses[4];
  StoredFolder folder(work.name, GetParam());
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder.path())) {
    if (entry.path().extension() == ".steps") fs::resize_file(entry, entry.file_size() / 2);
  }
  const auto fresh = StoredFolder(work.name).run_only(work.analysis);
  const auto resumed = folder.run_only(work.analysis);
  expect_same_rows(work, resumed.result, fresh.result);
  EXPECT_LT(resumed.iterations, fresh.iterations);
}

INSTANTIATE_TEST_SUITE_P(, StoredWork, testing::Values("format_1", "format_2"),
                         [](const auto& format) { return format.param; });

TEST(StoredResults, OfTheFirstReleaseAreReadAndReused) {
  StoredFolder folder("rings", "finished");
  const AnalysisResult stored = finished(read_results(folder.path()));
  // The second time, they are in the file that the first has written.
  for (int time = 0; time < 2; ++time) {
    const AnalysisResult reused = folder.run_only("history").result;
    EXPECT_THAT(reused.attributes, testing::Contains(testing::Pair("reused", "true")));
    EXPECT_EQ(reused.column("x"), stored.column("x"));
  }
  expect_same_rows(unfinished_analyses[8], stored,
                   StoredFolder("rings").run_only("history").result);
}

}  // namespace
}  // namespace overtone::test
