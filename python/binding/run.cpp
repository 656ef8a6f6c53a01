#include <atomic>
#include <csignal>

#include "binding.hpp"
#include "overtone/fit.hpp"
#include "overtone/overtone.hpp"
#include "overtone/ranks.hpp"

namespace overtone::python {
namespace {

/// Python runs its handlers only on the main thread and with the GIL, and a solver has neither. So
/// this notes SIGINT for the solver, and passes it on for Python to see afterwards.
class Interruption {
 public:
  Interruption() {
    was_asked = false;
    sigaction(SIGINT, nullptr, &before);
    if ((before.sa_flags & SA_SIGINFO) != 0 || before.sa_handler == SIG_IGN ||
        before.sa_handler == SIG_DFL)
      return;
    struct sigaction own = before;
    own.sa_flags |= SA_RESTART;
    own.sa_handler = [](int number) {
      was_asked = true;
      before.sa_handler(number);
    };
    sigaction(SIGINT, &own, nullptr);
  }
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() { sigaction(SIGINT, &before, nullptr); }

  static inline std::atomic<bool> was_asked;

 private:
  static inline struct sigaction before{};
};

using Member = std::pair<std::filesystem::path, std::vector<std::string>>;

/// Calls `work` with options that report to `progress`, and stop at Ctrl-C.
void call_solver(RunOptions options, const nb::object& progress,
                 const std::function<void(const RunOptions&)>& work) {
  std::exception_ptr from_progress;
  if (!progress.is_none()) {
    options.on_progress = [&](const Progress& now) {
      const nb::gil_scoped_acquire acquire;
      try {
        if (!from_progress) progress(text_of(now.task), now.share);
      } catch (const nb::python_error&) {
        from_progress = std::current_exception();
        Interruption::was_asked = true;
      }
    };
  }
  options.should_stop = [] { return Interruption::was_asked.load(); };
  try {
    const InLibrary in_library;
    const Interruption interruption;
    work(options);
  } catch (const Interrupted&) {
    // Python's own handler comes first, or it would raise a second time.
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (!from_progress) throw;
  }
  if (from_progress) std::rethrow_exception(from_progress);
}

Member member_of(const CaseRun& one) {
  Member member{one.folder, {}};
  for (const AnalysisResult& analysis : one.results.analyses)
    member.second.push_back(analysis.name);
  return member;
}

/// Gives each member's folder, and the analyses that were asked of it.
std::vector<Member> run_case(const Case& input, const RunOptions& options,
                             const nb::object& progress) {
  std::vector<Member> members;
  call_solver(options, progress, [&](const RunOptions& own) {
    std::ranges::transform(run({input}, own), std::back_inserter(members), member_of);
  });
  return members;
}

/// The same for the best case. Its folder holds fit.json.
std::vector<Member> fit_case(const Case& input, const RunOptions& options,
                             const nb::object& progress) {
  std::vector<Member> members;
  call_solver(options, progress,
              [&](const RunOptions& own) { members = {member_of(fit(input, own).best)}; });
  return members;
}

}  // namespace

void bind_run(nb::module_& module) {
  nb::class_<Case>(module, "Case").def(nb::init<std::filesystem::path, std::vector<std::string>>());
  nb::enum_<Device>(module, "Device")
      .value("auto", Device::automatic)
      .value("cpu", Device::cpu)
      .value("cuda", Device::cuda);
  nb::class_<RunOptions>(module, "RunOptions")
      .def(nb::init<>())
      .def_rw("folder", &RunOptions::folder)
      .def_rw("only", &RunOptions::only)
      .def_rw("threads", &RunOptions::threads, nb::arg("value").none())
      .def_rw("device", &RunOptions::device)
      .def_rw("fresh", &RunOptions::fresh)
      .def_rw("petsc_options", &RunOptions::petsc_options)
      .def_rw("share_ranks", &RunOptions::share_ranks);
  nb::class_<Plan>(module, "Plan")
      .def_ro("member", &Plan::member)
      .def_ro("coordinates", &Plan::coordinates)
      .def_ro("elements", &Plan::elements)
      .def_ro("memory_bytes", &Plan::memory_bytes)
      .def_prop_ro("analyses", [](const Plan& plan) {
        nb::dict steps;
        for (const Plan::Step& step : plan.analyses)
          steps[text_of(step.name)] = text_of(step.description);
        return steps;
      });
  module.def("run", &run_case, nb::arg("case"), nb::arg("options"), nb::arg("progress").none());
  module.def("fit", &fit_case, nb::arg("case"), nb::arg("options"), nb::arg("progress").none());
  module.def("check", &check, nb::call_guard<InLibrary>());
  module.def("rank", &rank);
  module.def("rank_count", &rank_count, nb::call_guard<InLibrary>());
}

}  // namespace overtone::python
