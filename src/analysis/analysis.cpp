#include "analysis/analysis.hpp"

#include <algorithm>

#include "analysis/settings.hpp"
#include "analysis/tables/motion_table.hpp"
#include "solve/structure/decomposition.hpp"

namespace overtone::analysis {

using Reader = std::unique_ptr<Analysis>(Parameters&, const Setting&);

// The registry of analyses. Each reader is in the file of its name.
Reader read_modes, read_hbm, read_epmc, read_vprnm, read_peak, read_epmc_rom, read_vprnm_rom,
    read_excitation, read_transient, read_qsma, read_folds;
constexpr std::pair<std::string_view, Reader*> readers[] = {
    {"modes", read_modes},         {"hbm", read_hbm},
    {"epmc", read_epmc},           {"vprnm", read_vprnm},
    {"peak", read_peak},           {"epmc_rom", read_epmc_rom},
    {"vprnm_rom", read_vprnm_rom}, {"excitation", read_excitation},
    {"transient", read_transient}, {"qsma", read_qsma},
    {"folds", read_folds},
};

std::unique_ptr<Analysis> read_analysis(Parameters& parameters, const Setting& setting) {
  Parameters::Words types;
  for (const auto& [type, reader] : readers) types.push_back(type);
  const auto [type, reader] = readers[parameters.choice("type", types)];
  std::unique_ptr<Analysis> analysis = reader(parameters, setting);
  refuse_unfit_structure(parameters, type, setting.model);
  return analysis;
}

double system_memory(const Model& model) { return solve::structure_memory(model); }

void stop(AnalysisResult& result, const std::string& reason) {
  result.status = Status::stopped;
  result.reason += (result.reason.empty() ? "" : " ") + reason;
}

void append_curve(AnalysisResult& whole, AnalysisResult curve) {
  const auto append = [](auto& to, const auto& from) {
    to.insert(to.end(), from.begin(), from.end());
  };
  share_harmonics(whole, curve);
  for (std::size_t i = 0; i < whole.columns.size(); ++i) {
    append(whole.columns[i].values, curve.columns[i].values);
  }
  // A curve from the checkpoint of an earlier release may lack an array.
  std::erase_if(whole.arrays,
                [&](const auto& entry) { return !curve.arrays.contains(entry.first); });
  for (auto& [name, array] : whole.arrays) {
    // An array of rank 1 describes the analysis. The others grow along their first index.
    if (array.shape.size() == 1) continue;
    const Array& more = curve.arrays.at(name);
    array.shape[0] += more.shape[0];
    append(array.values, more.values);
  }
  if (curve.status == Status::stopped) stop(whole, curve.reason);
  for (std::string& warning : curve.warnings) {
    if (std::ranges::count(whole.warnings, warning) == 0)
      whole.warnings.push_back(std::move(warning));
  }
  whole.newton_iterations += curve.newton_iterations;
  whole.seconds += curve.seconds;
}

}  // namespace overtone::analysis
