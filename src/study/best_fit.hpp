#pragma once

#include <charconv>
#include <ranges>

#include "overtone/results.hpp"

namespace overtone::study {

/// Gives each measured backbone the attribute "best_fit" in the member that it fits best. A member
/// has `results`.
template <std::ranges::range Members>
void mark_best_fits(Members&& members) {
  const auto misfit = [](const AnalysisResult& measured) {
    const std::string& text = measured.attributes.at("misfit");
    double value = 0.0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
  };
  std::map<std::string, AnalysisResult*> best;
  for (auto& member : members) {
    for (AnalysisResult& own : member.results.analyses) {
      if (!own.attributes.contains("misfit")) continue;
      AnalysisResult*& leader = best[own.name];
      if (leader == nullptr || misfit(own) < misfit(*leader)) leader = &own;
    }
  }
  for (const auto& [name, measured] : best) measured->attributes["best_fit"] = "true";
}

}  // namespace overtone::study
