// Two ranks of one thread against one, and two threads against one.
#include "bench.hpp"

namespace overtone::benchmark {

Figures measure_ranks(Bench& bench) {
  Figures figures{"Two against one",
                  {"Job", "Shared among", "One [s]", "Two [s]", "Speed-up",
                   "Without making the model ready", "Lower quartile", "Upper quartile"}};
  const auto compare = [&](const char* job, bool among_ranks, int repeats,
                           std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"--device", "cpu", "--threads"});
    const auto seconds = [&](std::vector<std::string> words, int count) {
      words.push_back(among_ranks ? "1" : std::to_string(count));
      return bench.run(bench.beam(), words, among_ranks ? std::optional(count) : std::nullopt)
          .seconds;
    };
    // A shared machine's speed drifts, so each run is compared with the one just before it.
    std::vector<double> one, two, ratios;
    for (int pair = 0; pair < repeats; ++pair) {
      one.push_back(seconds(arguments, 1));
      two.push_back(seconds(arguments, 2));
      ratios.push_back(one.back() / two.back());
    }
    for (std::vector<double>* list : {&one, &two, &ratios}) std::ranges::sort(*list);
    const int middle = repeats / 2;
    // A run of the modes alone is the start of MPI and the work before the first task.
    const std::vector<std::string> idle = {"--only", "modes", "--device", "cpu", "--threads"};
    figures.rows.push_back({job, among_ranks ? "ranks" : "threads", one[middle], two[middle],
                            ratios[middle],
                            (one[middle] - seconds(idle, 1)) / (two[middle] - seconds(idle, 2)),
                            ratios[repeats / 4], ratios[repeats - 1 - repeats / 4]});
  };
  compare("The study", true, 1, {});
  compare("The 6 g sweep", true, 31, highest_sweep());
  compare("The 6 g sweep", false, 31, highest_sweep());
  return figures;
}

}  // namespace overtone::benchmark
