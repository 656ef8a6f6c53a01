#include "bench.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>

#include "base/machine.hpp"
#include "base/stopwatch.hpp"
#include "kernels/load_cuda.hpp"

namespace overtone::benchmark {
namespace {

namespace fs = std::filesystem;

/// A child inherits its parent's high-water mark of memory. The 5 resets it; see proc(5).
void forget_peak_memory() {
  give_memory_back();
  std::ofstream("/proc/self/clear_refs") << 5;
}

/// In a process of its own, whose memory no later child inherits.
double time_one_lu_apart() {
  const std::string command = fmt::format("/proc/{}/exe --yardstick", getpid());
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> output(popen(command.c_str(), "r"), pclose);
  std::array<char, 64> line{};
  if (!output || std::fgets(line.data(), line.size(), output.get()) == nullptr)
    throw std::runtime_error("the yardstick failed");
  return std::stod(line.data());
}

double seconds_in(const timeval& span) {
  return static_cast<double>(span.tv_sec) + 1e-6 * static_cast<double>(span.tv_usec);
}

}  // namespace

Bench::Bench(fs::path beam, std::optional<fs::path> tables)
    : beam_(std::move(beam)),
      tables_(std::move(tables)),
      scratch_(fs::temp_directory_path() / fmt::format("overtone-benchmark-{}", getpid())) {
  fs::create_directories(scratch_);
  setenv("OVERTONE_CACHE", "", 1);
  setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
  setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
}

Bench::~Bench() {
  std::error_code ignored;
  fs::remove_all(scratch_, ignored);
}

fs::path Bench::shipped(const std::string& name) {
  const fs::path packed = program().parent_path() / "cases";  // As scripts/pack-gpu lays them.
  return (fs::exists(packed) ? packed : fs::path(OVERTONE_SOURCE_DIR) / "cases") / name;
}

fs::path Bench::reference(const std::string& name, const std::string& otherwise) {
  const fs::path path = shipped("../../shared/reference/hbrb/" + name).lexically_normal();
  return fs::exists(path) ? path : shipped(otherwise);
}

fs::path Bench::program() { return fs::read_symlink("/proc/self/exe").parent_path() / "overtone"; }

Timed Bench::run(const fs::path& path, const std::vector<std::string>& arguments,
                 std::optional<int> ranks) const {
  std::vector<std::string> words;
  if (ranks)
    words = {"mpirun", "--oversubscribe", "--bind-to", "none", "-n", std::to_string(*ranks)};
  words.insert(words.end(), {program(), "run", path, "--quiet"});
  words.insert(words.end(), arguments.begin(), arguments.end());
  return time(std::move(words));
}

Timed Bench::time(std::vector<std::string> words) const {
  const fs::path folder = results();
  fs::remove_all(folder);
  words.insert(std::ranges::find(words, "--"), {"-o", folder});
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });

  forget_peak_memory();
  const Stopwatch clock;
  pid_t child = 0;
  int status = 1;
  rusage usage{};
  const fs::path log = scratch_ / "output";
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, log.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&streams, STDOUT_FILENO, STDERR_FILENO);
  if (posix_spawnp(&child, pointers[0], &streams, nullptr, pointers.data(), environ) == 0)
    wait4(child, &status, 0, &usage);
  posix_spawn_file_actions_destroy(&streams);
  const std::string output(std::istreambuf_iterator<char>(std::ifstream(log).rdbuf()), {});
  if (status != 0)
    throw std::runtime_error(fmt::format("This failed: {}\n{}", fmt::join(words, " "), output));
  // Several cases have a folder each, and no summary of them all.
  std::ifstream summary(folder / "summary.json");
  return {clock.seconds(), seconds_in(usage.ru_utime) + seconds_in(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) * 1024.0 / 1e6,
          summary ? nlohmann::ordered_json::parse(summary) : nullptr, output};
}

void Bench::keep_tables(const std::string& name) const {
  if (!tables_) return;
  fs::create_directories(*tables_ / name);
  for (const fs::path& file : fs::directory_iterator(results())) {
    if (file.extension() == ".csv" || file.filename() == "summary.json")
      fs::copy(file, *tables_ / name, fs::copy_options::overwrite_existing);
  }
}

std::unique_ptr<kernels::Device> Bench::load_gpu() {
  kernels::LoadedDevice loaded = kernels::load_cuda(0);
  if (!loaded.device && std::getenv("OVERTONE_REQUIRE_GPU") != nullptr)
    throw std::runtime_error(loaded.problem + " " + loaded.remedy);
  return std::move(loaded.device);
}

double Bench::one_lu() {
  if (!one_lu_) one_lu_ = time_one_lu_apart();
  return *one_lu_;
}

std::vector<std::string> highest_sweep(std::vector<std::string> more) {
  more.insert(more.begin(), {"--only", "hbm", "--set", "analysis.hbm.levels=[58.86]"});
  return more;
}

}  // namespace overtone::benchmark
