#include "study/store/checkpoint.hpp"

#include <fmt/format.h>

#include <thread>

#include "analysis/packed_results.hpp"
#include "base/stopwatch.hpp"
#include "results/atomic_file.hpp"
#include "results/seal.hpp"

namespace overtone::study {
namespace {

namespace fs = std::filesystem;

/// A network file system may take a while to show a file that another node has written.
std::string await(const fs::path& path) {
  for (const Stopwatch clock; clock.seconds() < 65.0;
       std::this_thread::sleep_for(std::chrono::milliseconds(200))) {
    if (std::optional<std::string> bytes = io::read_sealed(path)) return std::move(*bytes);
    std::error_code error;
    const fs::directory_iterator refresh(path.parent_path(), error);
    if (error && clock.seconds() > 5.0) break;
  }
  throw std::runtime_error(fmt::format(
      "cannot read {}. Every rank must see the folder of results, and nothing else may change it.",
      path.string()));
}

}  // namespace

std::optional<std::string> Checkpoint::read_system(const std::string& key) const {
  return io::read_sealed(folder_ / (key + ".system"));
}

std::string Checkpoint::await_system(const std::string& key) const {
  return await(folder_ / (key + ".system"));
}

void Checkpoint::write_system(const std::string& key, std::string_view bytes) const {
  // Steps in the coordinates of another decomposition are of no use.
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
  keep_only({});
  io::write_sealed(folder_ / (key + ".system"), bytes);
}

fs::path Checkpoint::journal_path(const std::string& key, int curve,
                                  const std::string& task) const {
  return folder_ / fmt::format("{}.{}.{}.steps", key, curve, task);
}

fs::path Checkpoint::curve_path(const std::string& key, int curve) const {
  return folder_ / fmt::format("{}.{}.result", key, curve);
}

bool Checkpoint::has_curve(const std::string& key, int curve) const {
  return io::read_sealed(curve_path(key, curve)).has_value();
}

AnalysisResult Checkpoint::await_curve(const std::string& key, int curve) const {
  return unpack<AnalysisResult>(await(curve_path(key, curve)));
}

void Checkpoint::write_curve(const std::string& key, int curve,
                             const AnalysisResult& result) const {
  io::write_sealed(curve_path(key, curve), pack(result));
}

void Checkpoint::keep_only(const std::set<std::string>& keys) const {
  std::error_code error;
  fs::create_directory(folder_, error);
  if (error) throw io::write_error(folder_, error.message());
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
    const std::string name = entry.path().filename();
    if (!name.ends_with(".system") && !keys.contains(name.substr(0, name.find('.'))))
      fs::remove(entry, error);
  }
}

void Checkpoint::close(const std::set<std::string>& keys) const {
  keep_only(keys);
  const auto is_system = [](const fs::directory_entry& entry) {
    return entry.path().extension() == ".system";
  };
  std::error_code ignored;
  if (std::ranges::all_of(fs::directory_iterator(folder_), is_system))
    fs::remove_all(folder_, ignored);
}

}  // namespace overtone::study
