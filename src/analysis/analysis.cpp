#include "analysis/analysis.hpp"

#include <algorithm>

namespace overtone::analysis {

using Reader = std::unique_ptr<Analysis>(Parameters&, const Model&);

// The registry of analyses. Each reader is in the file of its name.
Reader read_modes, read_hbm;
constexpr std::pair<std::string_view, Reader*> readers[] = {
    {"modes", read_modes},
    {"hbm", read_hbm},
};

std::unique_ptr<Analysis> read_analysis(Parameters& parameters, const Model& model) {
  Parameters::Words types;
  for (const auto& [type, reader] : readers) types.push_back(type);
  return readers[parameters.choice("type", types)].second(parameters, model);
}

void append_part(AnalysisResult& whole, AnalysisResult part) {
  const auto append = [](auto& to, const auto& from) {
    to.insert(to.end(), from.begin(), from.end());
  };
  for (std::size_t i = 0; i < whole.columns.size(); ++i) {
    append(whole.columns[i].values, part.columns[i].values);
  }
  for (auto& [name, array] : whole.arrays) {
    // An array of rank 1 describes the analysis. The others have a first index that counts rows.
    if (array.shape.size() == 1) continue;
    const Array& more = part.arrays.at(name);
    array.shape[0] += more.shape[0];
    append(array.values, more.values);
  }
  if (part.status == Status::stopped) {
    whole.status = Status::stopped;
    whole.reason += (whole.reason.empty() ? "" : " ") + part.reason;
  }
  for (std::string& warning : part.warnings) {
    if (std::ranges::count(whole.warnings, warning) == 0)
      whole.warnings.push_back(std::move(warning));
  }
  whole.newton_iterations += part.newton_iterations;
  whole.seconds += part.seconds;
}

}  // namespace overtone::analysis
