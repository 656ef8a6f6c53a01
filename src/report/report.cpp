#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string_view>
#include <utility>

#include "report/interface_maps.hpp"
#include "report/lookup.hpp"
#include "report/loops.hpp"
#include "report/page_data.hpp"
#include "report/rounding.hpp"
#include "report/structure.hpp"
#include "report/time_history.hpp"
#include "results/status_word.hpp"

namespace overtone::report {
namespace {

using Json = nlohmann::json;

/// Beyond this a model is a reduced or a meshed one, whose coordinate numbers say little.
constexpr std::size_t most_shape_coordinates = 50;
/// Enough to show on which side of the unit circle a lightly damped mode's multiplier lies.
constexpr int multiplier_digits = 6;

/// The other arrays can take hundreds of megabytes.
bool goes_into_page(std::string_view name, const Array& array) {
  if (name == "shapes") return array.shape.size() == 2 && array.shape[1] <= most_shape_coordinates;
  return name == "harmonics" || name == "largest_stress" || name == "accuracy" ||
         name.ends_with("_estimates");
}

bool is_transient(const AnalysisResult& analysis) { return analysis.type == "transient"; }

std::size_t count_transients(const Results& results) {
  return static_cast<std::size_t>(std::ranges::count_if(results.analyses, is_transient));
}

Json describe_table(const AnalysisResult& analysis) {
  Json columns = Json::array();
  for (const Column& column : analysis.columns) {
    columns.push_back({{"name", column.name}, {"unit", column.unit}, {"values", column.values}});
  }
  return {{"columns", std::move(columns)}};
}

/// `transients` counts those of the whole page, which share its room.
Json describe(const AnalysisResult& analysis, std::size_t transients) {
  Json arrays = Json::object();
  for (const auto& [name, array] : analysis.arrays) {
    if (!goes_into_page(name, array)) continue;
    arrays[name] = {{"shape", array.shape}, {"unit", array.unit}, {"values", array.values}};
  }
  if (const Array* multipliers = find_array(analysis.arrays, "multipliers")) {
    arrays["multipliers"] = {{"shape", multipliers->shape},
                             {"values", rounded(multipliers->values, multiplier_digits)}};
  }
  Json described =
      is_transient(analysis) ? describe_history(analysis, transients) : describe_table(analysis);
  described.update({{"name", analysis.name},
                    {"type", analysis.type},
                    {"status", status_word(analysis.status)},
                    {"reason", analysis.reason},
                    {"warnings", analysis.warnings},
                    {"rows", analysis.rows()},
                    {"newtonIterations", analysis.newton_iterations},
                    {"seconds", analysis.seconds},
                    {"attributes", analysis.attributes},
                    {"arrays", std::move(arrays)}});
  return described;
}

/// By row: the factor by which its period is longer, and each point's coefficients.
Json describe_doubled(const AnalysisResult& analysis, const std::vector<std::string>& points) {
  Json doubled = Json::object();
  const Array* rows = find_array(analysis.arrays, "doubled_rows");
  const Array* coefficients = find_array(analysis.arrays, "doubled_point_coefficients");
  std::size_t next = 0;
  for (std::size_t row = 0; rows != nullptr && coefficients != nullptr && row < rows->shape[0];
       ++row) {
    if (rows->values[2 * row] == 1.0) continue;
    const std::size_t count = 2 * static_cast<std::size_t>(rows->values[2 * row + 1]) + 1;
    Json& own = doubled[std::to_string(row)] = {{"period", rows->values[2 * row]}};
    for (std::size_t point = 0; point < points.size(); ++point) {
      std::vector<double> terms(count);
      for (std::size_t i = 0; i < count; ++i)
        terms[i] = coefficients->values.at((next + i) * points.size() + point);
      own["points"][points[point]] = rounded(terms, 4);
    }
    next += count;
  }
  return doubled;
}

Json describe_fit(const Results& results) {
  const Array* whole = find_array(results.arrays, "fit");
  if (whole == nullptr) return nullptr;
  Json fit = {{"misfit", whole->values.at(0)}, {"runs", whole->values.at(1)}};
  for (const auto& [name, array] : results.arrays) {
    if (name.starts_with("fit."))
      fit["keys"].push_back(
          {name.substr(4), array.values.at(0), array.values.at(1), array.values.at(2)});
  }
  return fit;
}

Json describe(const Results& results, std::size_t transients) {
  Json analyses = Json::array();
  for (const AnalysisResult& analysis : results.analyses) {
    analyses.push_back(describe(analysis, transients));
    analyses.back()["doubled"] = describe_doubled(analysis, results.points);
  }
  return {{"title", results.title},
          {"units", results.units},
          {"resolvedCase", results.resolved_case},
          {"version", results.version},
          {"device", results.device},
          {"warnings", results.warnings},
          {"ranks", results.ranks},
          {"threads", results.threads},
          {"seconds", results.seconds},
          {"points", results.points},
          {"analyses", std::move(analyses)}};
}

/// Percent-encoded as in RFC 3986. The leading "./" keeps any folder from reading as a host.
std::string link_to_report(std::string_view folder) {
  constexpr std::string_view kept =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
  std::string link = "./";
  for (const char letter : folder) {
    link += kept.find(letter) != std::string_view::npos
                ? std::string(1, letter)
                : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  }
  return link + (link.ends_with('/') ? "" : "/") + "report.html";
}

}  // namespace

std::string render(const Results& results) {
  Json data = describe(results, count_transients(results));
  data["loops"] = describe_loops(results);
  data["fit"] = describe_fit(results);
  data["interface"] = describe_interface(results);
  data["structure"] = describe_structure(results);
  return page_with(data, data["structure"].is_null() ? "" : three_js());
}

std::string render_comparison(const std::string& title, const std::vector<Member>& members) {
  std::size_t transients = 0;
  for (const Member& member : members) transients += count_transients(member.results);
  Json described = Json::array();
  for (const Member& member : members) {
    Json entry = describe(member.results, transients);
    entry.erase("resolvedCase");
    entry["label"] = member.label;
    entry["link"] = link_to_report(member.folder);
    described.push_back(std::move(entry));
  }
  return page_with({{"title", title}, {"members", std::move(described)}});
}

}  // namespace overtone::report
