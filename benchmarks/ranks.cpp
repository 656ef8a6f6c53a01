// Two ranks of one thread against one, and two threads against one.
#include "bench.hpp"

namespace overtone::benchmark {

Figures measure_ranks(Bench& bench) {
  Figures figures{
      "Two against one",
      {"Job", "Shared among", "One [s]", "Two [s]", "Speed-up", "Without making the model ready"}};
  const auto compare = [&](const char* job, bool among_ranks, int repeats,
                           std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"--device", "cpu", "--threads"});
    const auto seconds = [&](std::vector<std::string> words, int count) {
      words.push_back(among_ranks ? "1" : std::to_string(count));
      return bench.run(bench.beam(), words, among_ranks ? std::optional(count) : std::nullopt)
          .seconds;
    };
    // The fastest of several runs, taken in turn, is the one that other machines disturbed least.
    std::array whole = {HUGE_VAL, HUGE_VAL};
    for (int run = 0; run < 2 * repeats; ++run)
      whole[run % 2] = std::min(whole[run % 2], seconds(arguments, 1 + run % 2));
    // A run of the modes alone is the start of MPI and the work before the first task.
    const std::vector<std::string> idle = {"--only", "modes", "--device", "cpu", "--threads"};
    figures.rows.push_back({job, among_ranks ? "ranks" : "threads", whole[0], whole[1],
                            whole[0] / whole[1],
                            (whole[0] - seconds(idle, 1)) / (whole[1] - seconds(idle, 2))});
  };
  compare("The study", true, 1, {});
  compare("The 6 g sweep", true, 5, highest_sweep());
  compare("The 6 g sweep", false, 5, highest_sweep());
  return figures;
}

}  // namespace overtone::benchmark
