#include "analysis/misfits.hpp"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "base/columns.hpp"

namespace overtone::analysis {
namespace {

using Values = std::span<const double>;

/// A measured level belongs to a computed one within this ratio.
constexpr double same_level = 1.1;

/// Between the rows `next` - 1 and `next`, by the cubic whose slopes are those of the parabolas
/// through three rows. Straight lines would miss by a good part of the tolerance, always to one
/// side, which would bias a fit. The slopes are limited, so that a corner or a fold makes no
/// overshoot.
double between_rows(Values along, Values values, std::size_t next, double at) {
  const double run = along[next] - along[next - 1];
  if (run == 0.0) return values[next];
  const double chord = (values[next] - values[next - 1]) / run;
  const auto slope = [&](std::size_t from) {
    if (from >= along.size() - 1) return std::nan("");
    const double own = along[from + 1] - along[from];
    if (own * run <= 0.0) return std::nan("");
    return ((values[from + 1] - values[from]) / own - chord) * run / (own + run);
  };
  // By how much each end's slope departs from the chord's. On a parabola the two are opposite.
  double first = next >= 2 ? slope(next - 2) : std::nan(""), last = slope(next);
  if (std::isnan(first)) first = std::isnan(last) ? 0.0 : -last;
  if (std::isnan(last)) last = -first;
  const double limit = 3.0 * std::min(std::abs(first), std::abs(last));
  const double s = (at - along[next - 1]) / run;
  return std::lerp(values[next - 1], values[next], s) +
         run * s * (1.0 - s) *
             ((1.0 - s) * std::clamp(first, -limit, limit) - s * std::clamp(last, -limit, limit));
}

/// Where `along` first reaches `at`, coming from its small end. Below that end the mode is linear,
/// so the first value holds.
double on_backbone(std::vector<double> along, std::vector<double> values, double at) {
  if (along.empty() || std::isnan(at)) return std::nan("");
  if (along.front() > along.back()) {
    std::ranges::reverse(along);
    std::ranges::reverse(values);
  }
  const std::size_t next =
      std::ranges::find_if(along, [&](double own) { return own >= at; }) - along.begin();
  if (next == along.size()) return std::nan("");
  return next == 0 ? values[0] : between_rows(along, values, next, at);
}

bool is_amplitude(const std::string& name) {
  const std::size_t mark = name.rfind("_h");
  return mark != std::string::npos &&
         name.find_first_not_of("0123456789", mark + 2) == std::string::npos;
}

}  // namespace

void compare_backbone(const AnalysisResult& backbone, const std::string& amplitude,
                      AnalysisResult& measured) {
  Column hertz{"model_frequency_hz", "Hz"}, zeta{"model_zeta"};
  double count = 0.0, offset = 0.0;
  std::vector<std::size_t> compared;
  for (std::size_t row = 0; row < measured.rows(); ++row) {
    const double at = measured.column(amplitude)[row];
    hertz.values.push_back(
        on_backbone(backbone.column(amplitude), backbone.column("frequency_hz"), at));
    zeta.values.push_back(on_backbone(backbone.column(amplitude), backbone.column("zeta"), at));
    const double difference = measured.column("frequency_hz")[row] - hertz.values[row];
    if (std::isnan(difference + measured.column("zeta")[row])) continue;
    compared.push_back(row);
    offset += (difference - offset) / ++count;
  }
  if (const auto beyond =
          std::ranges::count_if(zeta.values, [](double own) { return std::isnan(own); })) {
    measured.warnings.push_back(fmt::format(
        "{} of {} rows lie beyond the backbone's amplitudes, and are not compared. Extend "
        "analysis.{}.q, or check the quantity and the scale.",
        beyond, measured.rows(), backbone.name));
  }
  // A relative shift and a damping ratio are the two parts of one eigenvalue, so they weigh alike.
  double shift_square = 0.0, damping_square = 0.0;
  for (const std::size_t row : compared) {
    const double shifted = measured.column("frequency_hz")[row] - offset;
    shift_square += std::pow(shifted / hertz.values[row] - 1.0, 2) / count;
    damping_square += std::pow(measured.column("zeta")[row] - zeta.values[row], 2) / count;
  }
  measured.columns.insert(measured.columns.end(), {hertz, zeta});
  if (compared.empty()) return;
  for (const auto& [name, value] : {std::pair("frequency_offset_hz", offset),
                                    {"shift_misfit", std::sqrt(shift_square)},
                                    {"damping_misfit", std::sqrt(damping_square)},
                                    {"misfit", std::sqrt(shift_square + damping_square)}}) {
    measured.attributes[name] = fmt::format("{}", value);
  }
}

void compare_response(const AnalysisResult& response, AnalysisResult& measured) {
  if (response.rows() == 0) return;
  const bool is_controlled = response.attributes.contains("control_point");
  const bool is_tracked = response.type == "peak" || response.type == "vprnm";
  const bool is_in_level = is_tracked || response.attributes.contains("continued_in");
  const std::vector<double>* levels = find_column(measured, "level");
  if (levels == nullptr && !is_controlled) levels = find_column(measured, "force");
  const Values along = response.column(is_in_level ? "level" : "omega");
  const Values held = response.column(is_in_level ? "omega" : "level");
  if (levels == nullptr && (is_in_level || std::ranges::min(held) != std::ranges::max(held)))
    return;

  std::vector<Column> columns;
  for (const Column& column : measured.columns) {
    const bool is_held =
        is_controlled && column.name == response.attributes.at("control_point") + "_h1";
    if (find_column(response, column.name) != nullptr && !is_held &&
        (is_amplitude(column.name) || (column.name == "force" && is_controlled)))
      columns.push_back({column.name, column.unit, std::vector(measured.rows(), std::nan(""))});
  }
  const std::vector<double>* branch = find_column(response, "branch");
  for (std::size_t row = 0; row < measured.rows() && !columns.empty(); ++row) {
    const double level = levels == nullptr ? held[0] : (*levels)[row];
    const double omega = measured.column("omega")[row];
    const double at = is_in_level ? level : omega, wanted = is_in_level ? omega : level;
    const double curve =
        std::ranges::min(held, {}, [&](double own) { return std::abs(own - wanted); });
    if (!is_tracked &&
        !(std::abs(std::log(wanted / curve)) < (is_in_level ? 1e-3 : std::log(same_level))))
      continue;
    // A level that a test has missed by a little scales the response with it.
    const double scale = is_in_level ? 1.0 : wanted / curve;
    double nearest = INFINITY;
    for (std::size_t next = 1; next < along.size(); ++next) {
      if ((!is_tracked && (held[next - 1] != curve || held[next] != curve)) ||
          (branch != nullptr && (*branch)[next - 1] != (*branch)[next]) ||
          (along[next - 1] - at) * (along[next] - at) > 1e-18 * at * at)
        continue;
      const auto value = [&](const Column& column) {
        return scale * between_rows(along, response.column(column.name), next, at);
      };
      // Under an overhang, the test was on the solution that is nearest to it.
      const double miss = std::abs(value(columns[0]) - measured.column(columns[0].name)[row]);
      if (!(miss < nearest)) continue;
      nearest = miss;
      for (Column& column : columns) column.values[row] = value(column);
    }
  }
  for (Column& column : columns) {
    column.name.insert(0, "model_");
    measured.columns.push_back(std::move(column));
  }
}

Misfits misfits_of(const AnalysisResult& measured, const std::vector<std::string>& use) {
  Misfits misfits;
  for (const Column& model : measured.columns) {
    if (!model.name.starts_with("model_") || find_column(measured, model.name.substr(6)) == nullptr)
      continue;
    const std::string name = model.name.substr(6);
    const bool is_shift = name == "frequency_hz";
    std::vector<std::string> names = {name};
    if (is_shift) names.insert(names.end(), {"frequency", "shift", "omega"});
    if (name.ends_with("_h1")) names.emplace_back("amplitude");
    const auto chosen = std::ranges::find_first_of(use, names);
    if (use.empty() ? is_amplitude(name) && !name.ends_with("_h1") : chosen == use.end()) continue;
    misfits.quantities.push_back(use.empty() ? name : *chosen);

    const std::vector<double>& own = measured.column(name);
    std::vector<double> values(own.size(), std::nan("")), weights(own.size());
    double offset = 0.0, weight = 0.0;
    for (std::size_t row = 0; row < own.size(); ++row) {
      if (!(own[row] > 0.0) || std::isnan(model.values[row])) continue;
      values[row] = std::log(std::max(model.values[row] / own[row], 1e-6));
      if (!is_shift) continue;
      const double zeta = measured.column("zeta")[row];
      weights[row] = zeta > 0.0 ? 1.0 / zeta : std::nan("");
      if (!(zeta > 0.0)) continue;
      offset += values[row] / (zeta * zeta);
      weight += 1.0 / (zeta * zeta);
    }
    for (std::size_t row = 0; row < own.size(); ++row)
      misfits.values.push_back(is_shift ? (values[row] - offset / weight) * weights[row]
                                        : values[row]);
  }
  return misfits;
}

}  // namespace overtone::analysis
