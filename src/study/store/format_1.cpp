// Format 1 holds the members of structs one after another, in the machine's byte order. A list or a
// text stands behind its length, an optional value behind 0 or 1, and a matrix behind its two
// sizes.
#include "study/store/format_1.hpp"

#include <fmt/format.h>

#include <fstream>

#include "analysis/packed_results.hpp"
#include "analysis/periodic/peak_search.hpp"
#include "analysis/time/time_record.hpp"
#include "kernels/refinement.hpp"
#include "solve/continuation/sweep.hpp"
#include "study/store/record_file.hpp"

namespace overtone::study {
namespace {

/// All that it reads has passed its checksum.
struct Reader {
  std::string_view bytes;

  template <class... Values>
  void operator()(Values&... values) {
    (read(values), ...);
  }
  template <class Value>
  Value next() {
    Value value{};
    read(value);
    return value;
  }
  void copy(void* target, std::size_t size) {
    bytes = bytes.substr(bytes.copy(static_cast<char*>(target), size));
  }

  template <class Value>
  void read(Value& value) {
    if constexpr (std::is_scalar_v<Value>) {
      copy(&value, sizeof value);
    } else if constexpr (requires { value.rows(); }) {
      const auto rows = next<long>();
      value.resize(rows, next<long>());
      copy(value.data(), value.size() * sizeof(double));
    } else if constexpr (requires { value.has_value(); }) {
      if (next<long>() != 0) read(value.emplace());
    } else if constexpr (requires { value.key_comp(); }) {
      for (auto count = next<long>(); count > 0; --count) read(value[next<std::string>()]);
    } else {
      value.resize(next<long>());
      for (auto& item : value) read(item);
    }
  }
  void read(solve::State& own) { (*this)(own.motion, own.scalars); }
  void read(solve::Solution& own) { (*this)(own.state, own.residual, own.element_sums); }
  void read(Column& own) { (*this)(own.name, own.unit, own.values); }
  void read(Array& own) { (*this)(own.shape, own.unit, own.values); }
  void read(AnalysisResult& own) {
    (*this)(own.name, own.type, own.status, own.reason, own.warnings, own.columns, own.arrays,
            own.attributes, own.newton_iterations, own.seconds);
  }
  void read(analysis::Peak& own) {
    read(own.solution);
    copy(&own.height, sizeof own.height);
    (*this)(own.half_width_below, own.half_width_above);
  }
};

/// Gives the record its present name, and returns its present bytes. Error estimates, which are
/// quick to find again, and notes between tasks have none.
std::optional<std::string> convert(std::string& name, Reader old,
                                   const kernels::SteppedElements& elements) {
  const auto rename = [&](std::string_view from, std::string_view to) {
    const std::size_t place = name.find(from);
    if (place != std::string::npos) name.replace(place, from.size(), to);
    return place != std::string::npos;
  };
  if (name.starts_with("start at ")) {
    solve::Attempt start{old.next<std::optional<solve::Solution>>()};
    if (!old.bytes.empty()) old(start.failure);
    return pack(start);
  }
  if (rename("leg ", "branch ")) {
    if (name.find("step") == std::string::npos) return pack(old.next<solve::State>());
    solve::StepRecord step;
    solve::State point;
    old(step.outcome, step.rows, point, step.tangent);
    return pack(step);
  }
  if (rename("summit at ", "peak at ")) {
    analysis::PeakAttempt peak{old.next<std::optional<analysis::Peak>>()};
    if (!name.starts_with("first")) return pack(peak.found);
    old(peak.failure);
    return pack(peak);
  }
  if (rename("of piece ", "of branch ")) {
    auto values = old.next<Matrix>();
    auto is_converged = old.next<bool>();
    return pack(as_message(std::tie("multipliers", values, "converged", is_converged)));
  }
  if (rename("loop at ", "row at ")) return pack(old.next<std::optional<std::vector<double>>>());
  if (!name.starts_with("dwell ")) return std::nullopt;
  solve::Instant end;
  analysis::TimeRecord record;
  old(end.motion, end.joints.memory, end.joints.last, end.joints.before_last, end.joints.reach,
      record.rows, record.failed_at);
  record.set_end(end, elements);
  return pack(record);
}

/// A journal ends at its first record that is cut off or damaged.
void convert_journal(const std::filesystem::path& path, const kernels::SteppedElements& elements,
                     io::RecordFile& target) {
  std::ifstream file(path, std::ios::binary);
  const auto read = [&, size = std::filesystem::file_size(path)](const io::Seal& seal,
                                                                 std::string& bytes) {
    bytes.resize(std::min<std::uintmax_t>(seal.length, size));
    return file.read(bytes.data(), std::ssize(bytes)) && io::Seal::of(bytes) == seal;
  };
  io::Seal seal;
  std::string bytes, effort;
  while (file.read(reinterpret_cast<char*>(&seal), sizeof seal) && read(seal, bytes)) {
    io::RecordFile::Head head;
    Reader{bytes}(head.name, effort, seal.length, seal.checksum);
    Reader{effort}(head.seconds, head.iterations);
    if (!read(seal, bytes)) return;
    if (const auto body = convert(head.name, {bytes}, elements)) target.append(head, *body);
  }
}

std::string old_key(const io::NamedAnalysis& named, const char* revision,
                    const RunOptions& options) {
  const auto length = [](std::uint64_t count) {
    return std::string(reinterpret_cast<char*>(&count), sizeof count);
  };
  std::string words = length(options.petsc_options.size());
  for (const std::string& word : options.petsc_options) words += length(word.size()) + word;
  return Digest().add(named.hash).add(revision).add(words).text();
}

}  // namespace

Format1::Format1(const std::filesystem::path& results) : folder_(results / ".checkpoint-1") {
  const std::optional<std::string> bytes = io::read_sealed(folder_ / "system");
  if (!bytes) return;
  solve::Decomposition all;
  auto& [prestress, basis, fingerprint] = all;
  long length = 0;
  Reader{*bytes}(model_hash_, length, prestress.displacement, prestress.local_displacement,
                 prestress.local_force, prestress.stuck_stiffness, basis.shapes, basis.mass,
                 basis.stiffness, basis.shift, basis.first_rigid, basis.rigid_count,
                 basis.free_count, fingerprint);
  decomposition_ = pack(all);
}

void Format1::migrate(const io::NamedAnalysis& named, const RunOptions& options,
                      const solve::System& system, const Checkpoint& target,
                      const std::string& key) const {
  const std::string prefix = old_key(named, "1", options) + ".";
  const auto elements = kernels::make_stepped_elements(
      system.model.groups, entries(system.prestress.local_displacement));
  // The files are KEY.CURVE.result and KEY.CURVE.STAGE.steps.
  for (const std::filesystem::path& path : std::filesystem::directory_iterator(folder_)) {
    const std::string name = path.filename();
    if (!name.starts_with(prefix)) continue;
    const int curve = std::stoi(name.substr(prefix.size()));
    if (name.ends_with(".steps")) {
      io::RecordFile journal(target.journal_path(key, curve, Checkpoint::migrated_task),
                             io::RecordFile::Access::append);
      convert_journal(path, *elements, journal);
    } else if (const std::optional<std::string> bytes = io::read_sealed(path)) {
      auto result = Reader{*bytes}.next<AnalysisResult>();
      warn_of_sliders(system.model, result);
      target.write_curve(key, curve, result);
    }
  }
}

std::string Format1::result_key(const io::NamedAnalysis& named, const RunOptions& options) {
  constexpr const char* source_of_release = "4aff2be3ffec6cf20f55f2221f83151759567f25";
  return old_key(named, source_of_release, options);
}

void Format1::warn_of_sliders(const Model& model, AnalysisResult& result) {
  const auto has_sum = [](const kernels::ElementGroup& group) {
    return !kernels::refine(group).setting.empty();
  };
  if (!result.arrays.contains("error_estimates") || result.arrays.contains("slider_estimates") ||
      std::ranges::none_of(model.groups, has_sum))
    return;
  result.warnings.emplace_back(
      "An earlier release computed it, and did not estimate the error of too few asperities or "
      "sliders. Run it with --fresh to have that checked.");
}

}  // namespace overtone::study
