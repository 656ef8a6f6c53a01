#include "report/loops.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "report/lookup.hpp"
#include "report/packing.hpp"

namespace overtone::report {
namespace {

using Json = nlohmann::json;
/// Displacement and force in turn, at each instant.
using Loop = std::span<const double>;

/// For all analyses together. A loop of 64 instants takes about 320 bytes, so this is 3 MB.
constexpr std::size_t loop_budget = 9'000;

struct Element {
  double number;
  std::vector<Loop> directions;
  double work = 0.0;  ///< The area that its loops enclose.
};

using ElementsByRow = std::vector<std::vector<Element>>;

bool is_whole(const Array* array, std::size_t rank, std::size_t rows) {
  return array != nullptr && array->shape.size() == rank && array->shape[0] == rows &&
         !array->values.empty() &&
         array->values.size() == std::reduce(array->shape.begin(), array->shape.end(),
                                             std::size_t{1}, std::multiplies{});
}

double area_of(Loop loop) {
  double area = 0.0;
  for (std::size_t at = 0; at < loop.size(); at += 2) {
    const std::size_t next = (at + 2) % loop.size();
    area += (loop[next] - loop[at]) * (loop[next + 1] + loop[at + 1]) / 2;
  }
  return area;
}

/// Empty unless the analysis has both arrays, in shapes that agree.
ElementsByRow rows_of(const AnalysisResult& analysis) {
  const Array* numbers = find_array(analysis.arrays, "loop_elements");
  const Array* loops = find_array(analysis.arrays, "loops");
  if (!is_whole(numbers, 2, analysis.rows()) || !is_whole(loops, 5, analysis.rows()) ||
      loops->shape[1] != numbers->shape[1] || loops->shape[4] != 2) {
    return {};
  }
  const std::size_t directions = loops->shape[2];
  const std::size_t length = 2 * loops->shape[3];
  ElementsByRow rows(analysis.rows());
  for (std::size_t place = 0; place < numbers->values.size(); ++place) {
    Element element{.number = numbers->values[place]};
    for (std::size_t direction = 0; direction < directions; ++direction) {
      const Loop loop =
          Loop(loops->values).subspan((place * directions + direction) * length, length);
      if (!std::ranges::all_of(loop, [](double value) { return std::isfinite(value); })) continue;
      element.directions.push_back(loop);
      element.work += area_of(loop);
    }
    if (element.number >= 1 && !element.directions.empty()) {
      rows[place / numbers->shape[1]].push_back(std::move(element));
    }
  }
  for (auto& row : rows) std::ranges::stable_sort(row, std::greater{}, &Element::work);
  return rows;
}

/// How many elements of each row fit the budget. One always stays.
std::size_t affordable_elements(const std::vector<ElementsByRow>& analyses) {
  std::vector<std::size_t> cost_of_rank;
  for (const ElementsByRow& rows : analyses) {
    for (const auto& row : rows) {
      cost_of_rank.resize(std::max(cost_of_rank.size(), row.size()));
      for (std::size_t rank = 0; rank < row.size(); ++rank) {
        cost_of_rank[rank] += row[rank].directions.size();
      }
    }
  }
  std::partial_sum(cost_of_rank.begin(), cost_of_rank.end(), cost_of_rank.begin());
  const auto count = std::ranges::upper_bound(cost_of_rank, loop_budget) - cost_of_rank.begin();
  return std::max<std::size_t>(static_cast<std::size_t>(count), 1);
}

/// `side` 0 is the displacement, and 1 the force.
Json packed_side(Loop loop, std::size_t side) {
  std::vector<double> values;
  for (std::size_t at = side; at < loop.size(); at += 2) values.push_back(loop[at]);
  return packed(values, 2);
}

Json describe(const Element& element) {
  Json directions = Json::array();
  for (const Loop loop : element.directions) {
    directions.push_back(Json::array({packed_side(loop, 0), packed_side(loop, 1)}));
  }
  return {{"element", element.number}, {"directions", std::move(directions)}};
}

Json describe(const ElementsByRow& rows, const std::string& unit, std::size_t most_elements) {
  Json described = Json::array();
  bool omitted = false;
  for (const auto& row : rows) {
    Json& kept = described.emplace_back(Json::array());
    for (const Element& element : std::span(row).first(std::min(row.size(), most_elements))) {
      kept.push_back(describe(element));
    }
    omitted = omitted || row.size() > most_elements;
  }
  return {{"unit", unit}, {"omitted", omitted}, {"rows", std::move(described)}};
}

}  // namespace

Json describe_loops(const Results& results) {
  std::vector<ElementsByRow> analyses(results.analyses.size());
  std::ranges::transform(results.analyses, analyses.begin(), rows_of);
  const std::size_t most_elements = affordable_elements(analyses);
  Json described = Json::array();
  for (std::size_t index = 0; index < analyses.size(); ++index) {
    described.push_back(analyses[index].empty()
                            ? Json()
                            : describe(analyses[index],
                                       results.analyses[index].arrays.at("loops").unit,
                                       most_elements));
  }
  return described;
}

}  // namespace overtone::report
