#pragma once

#include <filesystem>
#include <optional>

#include "figures.hpp"
#include "kernels/device.hpp"

namespace overtone::benchmark {

/// One run of the program, from the start of its process to its end.
struct Timed {
  double seconds;
  double cpu_seconds;  ///< Of all threads, in the program and in the kernel.
  double megabytes;    ///< The most that any one process held.
  nlohmann::ordered_json summary;
  std::string output;
};

/// What the parts of the suite share.
class Bench {
 public:
  Bench(std::filesystem::path beam, std::optional<std::filesystem::path> tables);
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;
  ~Bench();

  [[nodiscard]] static std::filesystem::path shipped(const std::string& name);
  /// A case of the reference beam if that lies beside the checkout, and else a shipped one.
  [[nodiscard]] static std::filesystem::path reference(const std::string& name,
                                                       const std::string& otherwise);
  [[nodiscard]] static std::filesystem::path program();
  /// The case of the paper's study on the bolted beam.
  [[nodiscard]] const std::filesystem::path& beam() const { return beam_; }
  /// For results, and removed at the end.
  [[nodiscard]] const std::filesystem::path& scratch() const { return scratch_; }

  /// `overtone run` with nothing cached, under mpirun if there are `ranks`. Throws if it fails.
  [[nodiscard]] Timed run(const std::filesystem::path& path,
                          const std::vector<std::string>& arguments,
                          std::optional<int> ranks = {}) const;

  /// Any command that writes a summary.json into the folder after "-o", which this adds.
  [[nodiscard]] Timed time(std::vector<std::string> words) const;

  /// What the last command wrote.
  [[nodiscard]] std::filesystem::path results() const { return scratch_ / "results"; }
  /// Copies its CSV files and summary.json into the subfolder `name` of --tables, if that is given.
  void keep_tables(const std::string& name) const;

  /// Null if there is none. The GPU pack sets OVERTONE_REQUIRE_GPU, and then this throws the
  /// reason.
  [[nodiscard]] static std::unique_ptr<kernels::Device> load_gpu();

  /// The yardstick, which is timed once [s].
  [[nodiscard]] double one_lu();

 private:
  std::filesystem::path beam_;
  std::optional<std::filesystem::path> tables_;
  std::filesystem::path scratch_;
  std::optional<double> one_lu_;
};

/// The arguments for the beam's sweep at its highest level alone.
[[nodiscard]] std::vector<std::string> highest_sweep(std::vector<std::string> more = {});

// The parts of the suite.
using Part = Figures(Bench&);
Part measure_study, measure_converged, measure_devices, measure_agreement, measure_small,
    measure_kernels, measure_ranks, measure_growth, measure_large, measure_surface, measure_laws,
    measure_records, measure_policy, measure_prediction, measure_traffic, measure_jobs,
    measure_calls, measure_deck, measure_wheel;

}  // namespace overtone::benchmark
