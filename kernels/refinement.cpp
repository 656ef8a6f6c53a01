#include "kernels/refinement.hpp"

#include <fmt/format.h>

#include "kernels/registry.hpp"

namespace overtone::kernels {
namespace {

constexpr int more_nodes = 2;
constexpr int more_rings = 4;

constexpr const char* offer_continuous =
    R"(Give scheme = "continuous", which needs no count, or raise the count.)";

void refine_gaps(RefinedGroup& refined) {
  SliderTable& table = refined.group.sliders;
  if (table.follows_motion()) {
    table.refinement *= more_nodes;
    refined.setting = "the nodes of the continuous scheme";
    refined.remedy = "Raise harmonics, as the number of nodes rises with it.";
  } else if (!table.gaps.empty()) {
    refined.setting = fmt::format("asperities.count = {}", table.positions.size());
    refined.remedy = offer_continuous;
    table.positions.clear();
    table.weights.clear();
  }
}

}  // namespace

RefinedGroup refine(const ElementGroup& group) {
  RefinedGroup refined{group};
  const LawKind& kind = group.law->kind;
  if (const auto* iwan = std::get_if<Iwan4>(&kind)) {
    refined.group.law = std::make_shared<Law>(Law{ContinuousIwan4{*iwan}});
    // The last slider is that of gross slip, which the key does not count.
    refined.setting = fmt::format("sliders = {}", group.sliders.positions.size() - 1);
    refined.remedy = offer_continuous;
  } else if (std::holds_alternative<RoughContact>(kind)) {
    refine_gaps(refined);
  } else if (const auto* rings = std::get_if<MindlinIwan>(&kind)) {
    refined.group.law =
        std::make_shared<Law>(Law{MindlinIwan::with(rings->contact, more_rings * rings->radii)});
    // The rings make the integrand smooth, so the continuous scheme's nodes are ample.
    if (!group.sliders.follows_motion()) refine_gaps(refined);
    refined.setting +=
        fmt::format("{}radii = {}", refined.setting.empty() ? "" : " and ", rings->radii);
    refined.remedy +=
        refined.remedy.empty() ? "Raise radii." : " Raise radii if that is not enough.";
  }
  return refined;
}

}  // namespace overtone::kernels
