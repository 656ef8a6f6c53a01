#include <gmock/gmock.h>

#include <random>
#include <thread>

#include "analysis/packed_results.hpp"
#include "parallel/studies.hpp"
#include "study/store/record_file.hpp"

namespace overtone::test {
namespace {

using testing::HasSubstr;
namespace fs = std::filesystem;

class Resume : public testing::Test {
 protected:
  void SetUp() override {
    scratch_.write("case.toml", small_study);
    Process whole(scratch_, 0, counting_run);
    ASSERT_EQ(whole.wait(), 0) << whole.output();
    solves_ = whole.solves();
    tables_ = tables_in(scratch_ / "out");
    fs::remove_all(scratch_ / "out");
  }

  /// Returns how many solutions that took.
  int finish(int ranks) {
    Process again(scratch_, ranks, counting_run);
    EXPECT_EQ(again.wait(), 0) << again.output();
    EXPECT_TRUE(tables_in(scratch_ / "out") == tables_);
    EXPECT_EQ(read_results(scratch_ / "out").analyses.size(), 7U);
    // The tables, three more files and the lock.
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch_ / "out"), {}), 7 + 4);
    fs::remove_all(scratch_ / "out");
    return again.solves();
  }

  void interrupt_halfway() {
    Process run(scratch_, 0, counting_run);
    run.read_until_solves(solves_ / 2);
    kill(run.id(), SIGTERM);
    ASSERT_EQ(run.wait(), 75);
  }

  Scratch scratch_;
  int solves_ = 0;
  std::map<std::string, std::string> tables_;
};

TEST_F(Resume, AfterSigkillGivesTheSameBytesAndRepeatsOnlyTheStepsUnderWay) {
  // The longest step of this study is a tracker's search for its start.
  constexpr int longest_step = 15;
  ASSERT_GT(solves_, 30 * longest_step);
  std::mt19937 random(5);
  int most_repeated = 0;
  for (int moment = 0; moment < 20; ++moment) {
    const int ranks = std::array{2, 3, 2, 0}[moment % 4];
    Process run(scratch_, ranks, counting_run);
    // Every fifth falls after the last solution, among the final files.
    run.read_until_solves(moment % 5 == 4 ? solves_
                                          : std::uniform_int_distribution(1, solves_)(random));
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 5000));
    std::vector<pid_t> victims = ranks == 0 ? std::vector{run.id()} : run.children();
    if (moment % 4 < 2 && !victims.empty()) victims = {victims[random() % victims.size()]};
    for (const pid_t victim : victims) kill(victim, SIGKILL);
    run.wait();
    const int repeated = run.solves() + finish(std::array{0, 2, 0}[moment % 3]) - solves_;
    EXPECT_LE(repeated, std::max(ranks, 1) * longest_step) << "moment " << moment;
    most_repeated = std::max(most_repeated, repeated);
  }
  fmt::print("At most {} of {} solutions were repeated.\n", most_repeated, solves_);
}

TEST_F(Resume, ASignalToAnyRankStopsAllWithStatus75) {
  for (const auto& [ranks, signal] : {std::pair{0, SIGINT}, {0, SIGTERM}, {2, SIGTERM}}) {
    Process run(scratch_, ranks, counting_run);
    run.read_until_solves(solves_ / 10);
    kill(ranks == 0 ? run.id() : run.children().at(1), signal);
    EXPECT_EQ(run.wait(), 75);
    EXPECT_THAT(run.output(), HasSubstr("The same command will go on"));
    EXPECT_EQ(run.solves() + finish(0), solves_);
  }
}

TEST_F(Resume, ASecondRunIsRefusedWhileTheFirstLives) {
  Process first(scratch_, 0, counting_run);
  first.read_until_solves(1);
  kill(first.id(), SIGSTOP);
  Process second(scratch_, 0, counting_run);
  EXPECT_EQ(second.wait(), 2);
  EXPECT_THAT(second.output(), HasSubstr("Another run"));
  kill(first.id(), SIGCONT);
  EXPECT_EQ(first.wait(), 0);
  EXPECT_EQ(finish(0), 0);
}

TEST_F(Resume, FreshStartsAgainAndAChangedInputIsNotResumed) {
  interrupt_halfway();
  Process fresh(scratch_, 0, "run case.toml -q -o out --fresh -- -snes_converged_reason");
  EXPECT_EQ(fresh.wait(), 0);
  EXPECT_EQ(fresh.solves(), solves_);

  fs::remove_all(scratch_ / "out");
  interrupt_halfway();
  for (const char* folder : {"out", "clean"}) {
    Process changed(
        scratch_, 0,
        fmt::format(
            "run case.toml -q -o {} --set forces.joint.slip_force=4 -- -snes_converged_reason",
            folder));
    EXPECT_EQ(changed.wait(), 0);
  }
  EXPECT_TRUE(tables_in(scratch_ / "out") == tables_in(scratch_ / "clean"));
}

TEST_F(Resume, OnlyLeavesTheOtherAnalysesWorkAlone) {
  const char* only_modes = "run case.toml -q -o out --only modes -- -snes_converged_reason";
  ASSERT_EQ(Process(scratch_, 0, only_modes).wait(), 0);
  interrupt_halfway();
  ASSERT_EQ(Process(scratch_, 0, only_modes).wait(), 0);
  EXPECT_LE(finish(0), solves_ - solves_ / 2);
}

/// The bytes in all journals. Files may come and go meanwhile.
std::uintmax_t journal_bytes(const fs::path& results) {
  std::uintmax_t sum = 0;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(results / ".checkpoint-2", error)) {
    const std::uintmax_t size = entry.file_size(error);
    if (!error && entry.path().extension() == ".steps") sum += size;
  }
  return sum;
}

/// Newton's iterations that went into all that a checkpoint holds.
long stored_iterations(const fs::path& results) {
  long sum = 0;
  for (const fs::path& path : fs::directory_iterator(results / ".checkpoint-2")) {
    if (path.extension() == ".result")
      sum += unpack<AnalysisResult>(io::read_sealed(path).value()).newton_iterations;
    if (path.extension() != ".steps") continue;
    // The journals KEY.CURVE.TASK.steps outlive the writing of KEY.CURVE.result for a moment.
    const std::string name = path.filename();
    if (fs::exists(path.parent_path() / (name.substr(0, name.find(".all")) + ".result"))) continue;
    const io::RecordFile journal(path, io::RecordFile::Access::read);
    for (const auto& [record, head] : journal.records()) sum += head.iterations;
  }
  return sum;
}

// Options for PETSc turn the task threads off, so this cannot count solutions as those above do.
TEST(TaskThreads, GoOnAfterSigkillWithTheSameTablesAndLittleRepeated) {
  const Scratch scratch;
  // With so many samples, its segments are worth sharing.
  const Case input{scratch.write("case.toml", small_study), {"analysis.sweep.samples=2048"}};
  const auto finish = [&](const char* folder) {
    long iterations = 0;
    run({input},
        {.folder = scratch / folder, .threads = 2, .on_profile = [&](const Profile& profile) {
           iterations = profile.newton_iterations;
         }});
    return iterations;
  };
  const long whole = finish("whole");
  for (const std::uintmax_t bytes : {10'000, 25'000, 40'000}) {
    Process killed(scratch, 0,
                   "run case.toml -q -o out --threads 3 --set " + input.overrides.front());
    for (int naps = 0; journal_bytes(scratch / "out") < bytes; ++naps) {
      ASSERT_LT(naps, 100'000);
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    kill(killed.id(), SIGKILL);
    killed.wait();
    const long kept = stored_iterations(scratch / "out");
    EXPECT_GT(kept, 0);
    // Nothing that had reached the disk is computed again.
    EXPECT_EQ(kept + finish("out"), whole) << bytes;
    EXPECT_TRUE(tables_in(scratch / "out") == tables_in(scratch / "whole"));
    fs::remove_all(scratch / "out");
  }
}

TEST(StoredCheckpoint, OfFormat1IsGoneOnFrom) {
  const Scratch scratch;
  fs::copy(fs::path(OVERTONE_SOURCE_DIR) / "tests/parallel/checkpoint_1", scratch.path(),
           fs::copy_options::recursive);
  std::vector<long> iterations;
  const auto count = [&](const Profile& profile) {
    iterations.push_back(profile.newton_iterations);
  };
  const Results resumed = run({{scratch.path()}}, {.on_profile = count})[0].results;
  const Results fresh = run({{scratch.path()}}, {.fresh = true, .on_profile = count})[0].results;
  // It holds one level of two, and most of the other.
  EXPECT_LT(iterations[0], iterations[1] / 3);
  EXPECT_GT(iterations[0], 0);
  EXPECT_THAT(
      where(finished(resumed), "x_h1", "omega", 1.1),
      testing::Pointwise(testing::DoubleNear(1e-7), where(finished(fresh), "x_h1", "omega", 1.1)));
}

TEST_F(Resume, ADamagedCheckpointIsComputedAgain) {
  for (const bool cut : {true, false}) {
    interrupt_halfway();
    for (const fs::directory_entry& entry :
         fs::directory_iterator(scratch_ / "out/.checkpoint-2")) {
      if (entry.path().extension() == ".system" && !cut) continue;
      const std::uintmax_t middle = entry.file_size() / 2;
      if (cut) fs::resize_file(entry, middle);
      if (!cut)
        std::fstream(entry.path(), std::ios::in | std::ios::out).seekp(static_cast<long>(middle))
            << "damage";
    }
    finish(0);
  }
}

TEST_F(Resume, AFullDiskIsNamedAndSpoilsNoEarlierResult) {
  ASSERT_EQ(Process(scratch_, 0, counting_run).wait(), 0);
  const std::string before = read_text(scratch_ / "out/results.h5");
  // A limit of 16 blocks on each file stands in for the disk's.
  Process limited(scratch_, 0, "run case.toml -q -o out --fresh", "ulimit -f 16");
  EXPECT_EQ(limited.wait(), 1);
  EXPECT_THAT(limited.output(), HasSubstr("cannot write out/"));
  EXPECT_TRUE(read_text(scratch_ / "out/results.h5") == before);
  EXPECT_TRUE(tables_in(scratch_ / "out") == tables_);
}

}  // namespace
}  // namespace overtone::test
