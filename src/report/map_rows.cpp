#include "report/map_rows.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <ranges>
#include <string>
#include <utility>

#include "report/lookup.hpp"

namespace overtone::report {
namespace {

using Rows = std::vector<std::size_t>;
using Values = std::vector<double>;

bool is_sweep(const AnalysisResult& analysis) {
  return analysis.type == "hbm" || attribute(analysis, "along_type") == "hbm";
}

std::vector<Rows> curves_of(const AnalysisResult& analysis) {
  const bool in_level = attribute(analysis, "continued_in") == "level";
  const Values* held =
      is_sweep(analysis) ? find_column(analysis, in_level ? "omega" : "level") : nullptr;
  const auto differ = [](double one, double other) {
    return std::abs(one - other) > 1e-9 * std::abs(one);
  };
  std::vector<Rows> curves;
  for (std::size_t row = 0; row < analysis.rows(); ++row) {
    if (row == 0 || (held != nullptr && differ((*held)[row], (*held)[row - 1]))) {
      curves.emplace_back();
    }
    curves.back().push_back(row);
  }
  return curves;
}

/// For each harmonic above 0, its largest amplitude over the points, row by row.
std::map<long, Values> amplitudes_of(const AnalysisResult& analysis, const Results& results) {
  std::map<long, Values> amplitudes;
  const Array* harmonics = find_array(analysis.arrays, "harmonics");
  if (harmonics == nullptr) return amplitudes;
  for (const double harmonic : harmonics->values) {
    const long order = std::lround(harmonic);
    for (const std::string& point : results.points) {
      const Values* column = find_column(analysis, point + "_h" + std::to_string(order));
      if (order == 0 || column == nullptr) continue;
      Values& largest = amplitudes.try_emplace(order, column->size(), 0.0).first->second;
      std::ranges::transform(largest, *column, largest.begin(),
                             [](double one, double other) { return std::fmax(one, other); });
    }
  }
  return amplitudes;
}

/// How far each row rises above the lowest row on both of its sides. A harmonic that is large
/// throughout, but does not resonate, has none of this.
Values prominence(const Values& signal, const std::vector<Rows>& curves) {
  Values rise(signal.size());
  for (const Rows& curve : curves) {
    double lowest = signal[curve.front()];
    for (const std::size_t row : curve) {
      lowest = std::fmin(lowest, signal[row]);
      rise[row] = signal[row] - lowest;
    }
    lowest = signal[curve.back()];
    for (const std::size_t row : std::views::reverse(curve)) {
      lowest = std::fmin(lowest, signal[row]);
      rise[row] = std::fmin(rise[row], signal[row] - lowest);
    }
  }
  return rise;
}

/// The quantities whose peaks are worth a map, the most telling first.
std::vector<Values> signals_of(const AnalysisResult& analysis, const Results& results) {
  // An excitation has no response of its own, but shares the rows of the sweep that it follows.
  const auto along =
      std::ranges::find(results.analyses, attribute(analysis, "along"), &AnalysisResult::name);
  const bool follows = analysis.type == "excitation" && along != results.analyses.end() &&
                       along->rows() == analysis.rows();
  const AnalysisResult& sweep = follows ? *along : analysis;
  std::map<long, Values> amplitudes = amplitudes_of(sweep, results);

  const auto fundamental = amplitudes.extract(1);
  // Under control, the resonance of harmonic 1 shows only in the force.
  if (const Values* force = find_column(sweep, "force"); fundamental && force != nullptr) {
    Values& response = fundamental.mapped();
    std::ranges::transform(response, *force, response.begin(), std::divides{});
  }
  std::vector<Values> signals;
  signals.reserve(amplitudes.size());
  const std::vector<Rows> curves = curves_of(analysis);
  for (const auto& [order, values] : amplitudes) {
    Values rise = prominence(values, curves);
    if (std::ranges::max(rise) > 0) signals.push_back(std::move(rise));
  }
  std::ranges::sort(signals, std::greater{},
                    [](const Values& values) { return std::ranges::max(values); });
  constexpr std::size_t most_higher_harmonics = 3;
  signals.resize(std::min(signals.size(), most_higher_harmonics));
  if (fundamental)
    signals.insert(signals.begin() + (signals.empty() ? 0 : 1), fundamental.mapped());
  if (const Values* total = find_column(analysis, "excitation")) signals.push_back(*total);
  return signals;
}

std::size_t peak_of(const Values& signal, const Rows& rows) {
  return std::ranges::max(rows, {}, [&](std::size_t row) { return signal[row]; });
}

/// Adds the row farthest from those chosen, until there are `count`. Continuation steps are short
/// where the response changes fast, so even spacing in rows favours the resonances.
void spread(Rows& chosen, const Rows& curve, std::size_t count) {
  const auto clearance = [&](std::size_t row) {
    std::size_t least = std::numeric_limits<std::size_t>::max();
    for (const std::size_t other : chosen) {
      least = std::min(least, std::max(row, other) - std::min(row, other));
    }
    return least;
  };
  while (chosen.size() < std::min(count, curve.size())) {
    chosen.push_back(std::ranges::max(curve, {}, clearance));
  }
}

}  // namespace

std::size_t count_curves(const AnalysisResult& analysis) { return curves_of(analysis).size(); }

MapRows choose_map_rows(const AnalysisResult& analysis, const Results& results,
                        std::size_t per_curve) {
  const std::vector<Values> signals =
      is_sweep(analysis) ? signals_of(analysis, results) : std::vector<Values>{};
  MapRows result;
  for (const Rows& curve : curves_of(analysis)) {
    Rows chosen;
    const auto keep = [&](std::size_t row) {
      if (chosen.size() < per_curve && std::ranges::find(chosen, row) == chosen.end()) {
        chosen.push_back(row);
      }
    };
    if (curve.size() <= per_curve) chosen = curve;
    for (const Values& signal : signals) keep(peak_of(signal, curve));
    keep(curve.back());
    keep(curve.front());
    spread(chosen, curve, per_curve);
    result.rows.insert(result.rows.end(), chosen.begin(), chosen.end());
  }
  result.first = signals.empty() ? analysis.rows() - 1 : peak_of(signals.front(), result.rows);
  std::ranges::sort(result.rows);
  return result;
}

}  // namespace overtone::report
