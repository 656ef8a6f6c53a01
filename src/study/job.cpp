#include "study/job.hpp"

#include <fmt/format.h>

#include "io/results/result_files.hpp"
#include "report/report.hpp"
#include "solve/system.hpp"

namespace overtone::study {

Job::Job(const Case& input, const std::vector<std::string>& only)
    : file_(input.path, input.overrides) {
  std::vector<std::string> names;
  for (const io::NamedAnalysis& named : file_.analyses()) {
    names.push_back(named.name);
    if (only.empty() || std::ranges::count(only, named.name) > 0) chosen_.push_back(&named);
  }
  for (const std::string& name : only) {
    if (std::ranges::count(names, name) > 0) continue;
    throw InputError(file_.path().string(),
                     fmt::format("--only names {}, which is no analysis here.", name),
                     fmt::format("The analyses are: {}.", fmt::join(names, ", ")));
  }
  seconds_ = reading_.seconds();
}

Job::~Job() = default;

void Job::prepare() {
  const Stopwatch clock;
  try {
    system_ = std::make_unique<solve::System>(file_.model());
  } catch (const ModelError& error) {
    file_.reject(error);
  }
  seconds_ += clock.seconds();
}

Plan Job::plan() const {
  const Model& model = file_.model();
  Plan plan{file_.title(), model.size()};
  for (const kernels::ElementGroup& group : model.groups) plan.elements += group.count();
  for (const Point& point : model.points) plan.points.push_back(point.name);
  for (const io::NamedAnalysis* named : chosen_) {
    plan.analyses.push_back({named->name, named->type, named->analysis->describe()});
  }
  plan.memory_bytes = file_.memory();
  return plan;
}

int Job::tasks() const {
  int count = 0;
  for (const io::NamedAnalysis* named : chosen_) count += named->analysis->parts();
  return count;
}

AnalysisResult Job::run_analysis(const io::NamedAnalysis& named, ProgressMeter& meter) const {
  const analysis::Context context{*system_, [&](double share) {
                                    meter.report(named.name, share);
                                    return true;
                                  }};
  AnalysisResult whole;
  for (int part = 0; part < named.analysis->parts(); ++part) {
    const Stopwatch clock;
    AnalysisResult result = named.analysis->run(part, context);
    result.seconds = clock.seconds();
    meter.finish_task();
    if (part == 0) {
      whole = std::move(result);
    } else {
      analysis::append_part(whole, std::move(result));
    }
  }
  whole.name = named.name;
  whole.type = named.type;
  return whole;
}

Results Job::run(const std::filesystem::path& folder, Results common, ProgressMeter& meter) {
  const Stopwatch clock;
  const Model& model = file_.model();
  Results results = std::move(common);
  results.title = file_.title();
  results.units = model.units.name;
  results.resolved_case = file_.resolved();
  results.points = plan().points;
  const Vector& prestress = system_->prestress.displacement;
  results.arrays["prestress"] = {{static_cast<std::size_t>(prestress.size())},
                                 std::string(model.units.length),
                                 {prestress.begin(), prestress.end()}};
  for (const io::NamedAnalysis* named : chosen_) {
    results.analyses.push_back(run_analysis(*named, meter));
    io::write_csv(folder / (named->name + ".csv"), results.analyses.back());
  }
  system_.reset();
  results.seconds = seconds_ + clock.seconds();
  io::write_hdf5(folder / "results.h5", results);
  io::write_summary(folder / "summary.json", results);
  io::write_text(folder / "report.html", report::render(results));
  return results;
}

}  // namespace overtone::study
