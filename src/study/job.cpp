#include "study/job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

#include "analysis/tables/interface_maps.hpp"
#include "analysis/tables/mesh_surface.hpp"
#include "analysis/tables/motion_table.hpp"
#include "base/digest.hpp"
#include "base/parallel.hpp"
#include "report/report.hpp"
#include "results/atomic_file.hpp"
#include "results/result_files.hpp"
#include "study/store/format_1.hpp"

namespace overtone::study {

static constexpr const char* key_attribute = "input_hash";

Job::Job(Case input, io::Member member, std::optional<std::filesystem::path> folder,
         const RunOptions& options, Systems& systems)
    : input_(std::move(input)),
      member_(std::move(member)),
      folder_(std::move(folder)),
      checkpoint_(folder_.value_or("")),
      options_(options),
      systems_(systems) {}

const io::CaseFile& Job::file() {
  if (!file_) {
    file_ = std::make_shared<io::CaseFile>(input_, member_);
    member_.document.reset();
    choose_analyses();
  }
  return *file_;
}

double Job::task_memory() const {
  double most = 0.0;
  for (const io::NamedAnalysis& named : file_->analyses()) {
    if (chosen_.contains(named.name))
      most = std::max(most, named.analysis->memory() / named.analysis->curves());
  }
  return most;
}

void Job::unload() {
  system_.reset();
  built_ahead_.reset();
  file_.reset();
  stored_.reset();
}

void Job::choose_analyses() {
  const std::vector<io::NamedAnalysis>& analyses = file_->analyses();
  std::vector<std::string> names;
  names.reserve(analyses.size());
  for (const io::NamedAnalysis& named : analyses) names.push_back(named.name);
  const std::vector<std::string>& wanted = options_.only.empty() ? names : options_.only;
  chosen_ = {wanted.begin(), wanted.end()};
  for (const std::string& name : chosen_) {
    if (std::ranges::count(names, name) > 0) continue;
    throw InputError(file_->path().string(),
                     fmt::format("--only names {}, which is no analysis here.", name),
                     fmt::format("The analyses are: {}.", fmt::join(names, ", ")));
  }
  for (const io::NamedAnalysis& named : std::views::reverse(analyses)) {
    if (chosen_.contains(named.name)) chosen_.insert(named.needs.begin(), named.needs.end());
  }
  for (const io::NamedAnalysis& named : analyses) {
    if (named.analysis->accompanies_its_source() && chosen_.contains(named.needs[0]))
      chosen_.insert(named.name);
  }
}

std::string Job::key(const io::NamedAnalysis& named, const char* revision) const {
  return Digest().add(named.hash).add(revision).add(pack(options_.petsc_options)).text();
}

std::set<std::string> Job::checkpoint_keys(bool with_chosen) {
  std::set<std::string> keys;
  for (const io::NamedAnalysis& named : file().analyses()) {
    if (with_chosen || !chosen_.contains(named.name)) keys.insert(key(named));
  }
  return keys;
}

Results& Job::stored() {
  if (stored_) return *stored_;
  const std::vector<io::NamedAnalysis>& analyses = file().analyses();
  stored_.emplace();
  if (!folder_ || (options_.fresh && options_.only.empty())) return *stored_;
  try {
    stored_ = io::read_hdf5(*folder_ / "results.h5");
  } catch (const InputError& error) {
    std::error_code ignored;
    if (std::filesystem::exists(*folder_ / "results.h5", ignored)) stored_fault_ = error.problem();
    return *stored_;
  }
  // Results that --only leaves aside stay as they are, if they still belong to the case.
  std::erase_if(stored_->analyses, [&](AnalysisResult& result) {
    const auto named = std::ranges::find(analyses, result.name, &io::NamedAnalysis::name);
    if (named == analyses.end()) return true;
    std::string& hash = result.attributes[key_attribute];
    if (hash == Format1::result_key(*named, options_)) {
      hash = key(*named, source_hash());
      Format1::warn_of_sliders(file_->model(), result);
    }
    return hash != key(*named, source_hash()) ||
           (chosen_.contains(result.name) && (options_.fresh || result.status != Status::finished));
  });
  return *stored_;
}

bool Job::is_stored(const std::string& name) {
  return std::ranges::count(stored().analyses, name, &AnalysisResult::name) > 0;
}

bool Job::needs_system() {
  return stored().analyses.empty() ||
         std::ranges::any_of(file().analyses(), [&](const io::NamedAnalysis& named) {
           return is_to_run(named) && named.analysis->needs_system();
         });
}

void Job::load_stored_system() {
  if (!folder_ || (options_.fresh && options_.only.empty())) return;
  if (const std::optional<std::string> bytes = checkpoint_.read_system(file().model_hash())) {
    system_ = systems_.load(file_, *bytes);
  } else if (const Format1 old(*folder_); old.model_hash() == file_->model_hash()) {
    system_ = systems_.load(file_, old.decomposition());
  }
}

std::string Job::decompose_ahead(std::size_t most) {
  if (!needs_system()) return {};
  load_stored_system();
  if (systems_.holds(file())) {
    std::ignore = find_system();  // A later job of the same model may have none stored.
    return {};
  }
  const std::string& bytes = systems_.decompose(file());
  return bytes.size() <= most ? bytes : std::string();
}

void Job::build_ahead(const std::string& decomposition) {
  if (!decomposition.empty()) built_ahead_ = systems_.load(file_, decomposition);
}

std::shared_ptr<const SharedSystem> Job::find_system() {
  if (system_ || !needs_system()) return system_;
  load_stored_system();
  if (!system_) system_ = systems_.make(file_);
  return system_;
}

const SharedSystem* Job::system() {
  if (system_ || !needs_system()) return system_.get();
  system_ = systems_.load(file_, checkpoint_.await_system(file_->model_hash()));
  built_ahead_.reset();
  if (!system_)
    throw std::runtime_error("The ranks read different models from " + file_->path().string());
  return system_.get();
}

Plan Job::check() {
  const Model& model = file().model();
  Plan plan{file_->title(), member_.label, model.size(), model.element_count()};
  for (const Point& point : model.points) plan.points.push_back(point.name);
  plan.memory_bytes = file_->memory();
  plan.notes = model.notes;
  plan.warnings = model.warnings;
  if (folder_) file_->protect_starts(*folder_ / "results.h5");
  const std::shared_ptr<const SharedSystem> shared = find_system();
  for (const io::NamedAnalysis& named : file_->analyses()) {
    if (!chosen_.contains(named.name)) continue;
    plan.analyses.push_back({named.name, named.type, named.analysis->describe()});
    try {
      named.analysis->check_needs();
      if (shared) named.analysis->check(shared->system);
    } catch (const ModelError& error) {
      file_->reject(error, "analysis." + named.name + ".");
    }
  }
  return plan;
}

std::vector<std::string> Job::tables() {
  std::vector<std::string> names;
  for (const io::NamedAnalysis& named : file().analyses()) {
    if (chosen_.contains(named.name) || is_stored(named.name)) names.push_back(named.name + ".csv");
  }
  return names;
}

std::vector<std::string> Job::warnings() {
  if (options_.fresh) return {};
  std::ignore = stored();
  if (!stored_fault_.empty())
    return {"The results.h5 in this folder was not used, and all is computed again: " +
            stored_fault_};
  const std::optional<std::string> why =
      file().explain_new_scheme(stored().resolved_case, Format1(*folder_).model_hash());
  return why ? std::vector{*why} : std::vector<std::string>();
}

void Job::migrate_checkpoint(const std::string& decomposition) {
  const Format1 old(*folder_);
  for (const io::NamedAnalysis& named : file_->analyses()) {
    if (old.decomposition() == decomposition)
      old.migrate(named, options_, system_->system, checkpoint_, key(named));
  }
  old.remove();
}

std::vector<Task> Job::begin() {
  io::remove_leftovers(*folder_);
  if (find_system()) {
    const std::string bytes = pack(system_->system.decomposition);
    if (checkpoint_.read_system(file_->model_hash()) != bytes)
      checkpoint_.write_system(file_->model_hash(), bytes);
    migrate_checkpoint(bytes);
  }
  checkpoint_.keep_only(checkpoint_keys(!options_.fresh));

  std::vector<Task> tasks;
  const std::string member = member_.label.empty() ? "" : member_.label + ": ";
  Task last{Task::Kind::publish, member + "report"};
  std::map<std::string, std::vector<int>> curves_of;
  for (int analysis = 0; analysis < std::ssize(file_->analyses()); ++analysis) {
    const io::NamedAnalysis& named = file_->analyses()[analysis];
    if (!is_to_run(named)) continue;
    Task task{.kind = Task::Kind::curve,
              .label = member + named.name,
              .analysis = analysis,
              .whole = named.analysis->cost()};
    task.cost = task.whole.harmonic_balance + task.whole.time_steps;
    if (file_->model().groups.empty()) task.whole.harmonic_balance = 0.0;
    for (const std::string& name : named.needs)
      std::ranges::copy(curves_of[name], std::back_inserter(task.after));
    for (; task.curve < named.analysis->curves(); ++task.curve) {
      if (checkpoint_.has_curve(key(named), task.curve)) continue;
      curves_of[named.name].push_back(static_cast<int>(tasks.size()));
      tasks.push_back(task);
    }
    last.after.push_back(static_cast<int>(tasks.size()));
    tasks.push_back({.kind = Task::Kind::table,
                     .label = last.label,
                     .analysis = analysis,
                     .after = curves_of[named.name]});
  }
  tasks.push_back(std::move(last));
  return tasks;
}

CurveTask Job::prepare(const Task& task) {
  const io::NamedAnalysis& named = file().analyses()[task.analysis];
  std::ignore = system();
  CurveTask prepared{task, file_, system_, checkpoint_, key(named)};
  for (const io::NamedAnalysis& other : file_->analyses()) {
    if (std::ranges::count(named.needs, other.name) == 0) continue;
    prepared.needed[other.name] =
        is_stored(other.name) ? stored().analysis(other.name) : join_curves(other);
  }
  return prepared;
}

AnalysisResult Job::join_curves(const io::NamedAnalysis& named) {
  AnalysisResult whole = checkpoint_.await_curve(key(named), 0);
  for (int curve = 1; curve < named.analysis->curves(); ++curve)
    analysis::append_curve(whole, checkpoint_.await_curve(key(named), curve));
  whole.name = named.name;
  named.analysis->review(whole);
  whole.type = named.type;
  whole.attributes[key_attribute] = key(named, source_hash());
  if (!named.analysis->needs_system()) return whole;
  const solve::System& own = system()->system;
  std::ranges::copy(own.warnings, std::back_inserter(whole.warnings));
  const int coefficients =
      named.analysis->outline() != nullptr ? analysis::harmonics_of(whole).coefficients() : 1;
  for (const auto& [name, value] : own.policy_choice(own.model, coefficients).describe())
    whole.attributes["policy." + name] = value;
  return whole;
}

void Job::write_table(const Task& task) {
  const io::NamedAnalysis& named = file().analyses()[task.analysis];
  io::write_csv(*folder_ / (named.name + ".csv"), join_curves(named));
}

Results Job::publish(Results common) {
  const Stopwatch clock;
  Results results = std::move(common);
  results.title = member_.label.empty() ? file().title()
                                        : fmt::format("{} ({})", file().title(), member_.label);
  results.units = file_->model().units.name;
  results.resolved_case = file_->resolved();
  for (const Point& point : file_->model().points) results.points.push_back(point.name);
  results.arrays.merge(system() != nullptr ? analysis::model_arrays(system_->system)
                                           : std::map(stored().arrays));
  std::optional<analysis::MeshSurface> surface;
  if (file_->model().mesh_link) surface.emplace(file_->model(), results).describe(results);
  const std::set<std::string> left_aside = checkpoint_keys(false);
  for (const io::NamedAnalysis& named : file_->analyses()) {
    const auto kept = std::ranges::find(stored().analyses, named.name, &AnalysisResult::name);
    if (kept != stored().analyses.end()) {
      results.analyses.push_back(std::exchange(*kept, {.name = named.name}));
      results.analyses.back().attributes["reused"] = "true";
      io::write_csv(*folder_ / (named.name + ".csv"), results.analyses.back());
    } else if (chosen_.contains(named.name)) {
      results.analyses.push_back(join_curves(named));
      if (surface) surface->add_motions(results, results.analyses.back());
    }
  }
  results.seconds += clock.seconds();
  std::string page;
  parallel_for(2, true, [&](long i) {
    if (i == 0) io::write_hdf5(*folder_ / "results.h5", results);
    if (i == 0) io::write_summary(*folder_ / "summary.json", results);
    if (i == 1) page = report::render(results);
  });
  io::write_text(*folder_ / "report.html", page);
  checkpoint_.close(left_aside);
  if (left_aside.empty()) Format1(*folder_).remove();
  std::erase_if(results.analyses,
                [&](const AnalysisResult& result) { return !chosen_.contains(result.name); });
  unload();
  return results;
}

}  // namespace overtone::study
