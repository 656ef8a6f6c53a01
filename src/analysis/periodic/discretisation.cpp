#include "analysis/periodic/discretisation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <set>

#include "base/memory.hpp"
#include "kernels/backend.hpp"

namespace overtone::analysis {
namespace {

constexpr int highest_harmonic = 1'000'000;
/// Among more displacements the ripples of fixed samples average out, and a GPU could not keep the
/// joints' forces to itself.
constexpr Index most_anchored = 100;

Harmonics read_harmonics(Parameters& parameters) {
  if (parameters.is_number("harmonics")) {
    return Harmonics::up_to(parameters.integer("harmonics", 1, highest_harmonic));
  }
  std::set<int> orders;
  for (const double order : parameters.numbers("harmonics", Bound::not_negative)) {
    if (order != std::floor(order) || order > highest_harmonic ||
        !orders.insert(static_cast<int>(order)).second) {
      parameters.reject("harmonics",
                        fmt::format("holds {}, which is repeated or no harmonic.", order),
                        "List whole numbers once each, such as [0, 1, 3].");
    }
  }
  if (!orders.contains(1)) {
    parameters.reject("harmonics", "lacks harmonic 1, which carries the load.",
                      "Add 1 to the list.");
  }
  return Harmonics({orders.begin(), orders.end()});
}

}  // namespace

bool has_smooth_forces(const Model& model) {
  return !model.groups.empty() &&
         std::ranges::all_of(model.groups, [](const kernels::ElementGroup& group) {
           return group.sliders.follows_motion() && !group.sliders.has_partial_slip;
         });
}

Harmonics harmonics_up_to(int highest, bool is_symmetric) {
  if (!is_symmetric) return Harmonics::up_to(highest);
  // Harmonic 2 stays, to show when a finer motion has lost its symmetry.
  std::vector<int> orders = {0, 2};
  for (int order = 1; order <= highest; order += 2) orders.push_back(order);
  return Harmonics(std::move(orders));
}

bool may_anchor_samples(const Model& model) {
  return !has_smooth_forces(model) && model.to_elements.rows() <= most_anchored;
}

int usual_samples(const Model& model, int highest) {
  return static_cast<int>(
      std::bit_ceil(std::max(256U, (has_smooth_forces(model) ? 20U : 32U) * highest)));
}

Discretisation read_discretisation(Parameters& parameters, const Model& model, int usual_highest) {
  Discretisation discretisation{parameters.has("harmonics") ? read_harmonics(parameters)
                                                            : Harmonics::up_to(usual_highest)};
  const int highest = discretisation.harmonics.highest();
  const int least = 2 * highest + 1;
  const int usual = usual_samples(model, highest);

  discretisation.samples = least;
  require_memory(parameters, "harmonics", periodic_memory(model, discretisation, 100),
                 "Use fewer harmonics.");
  discretisation.samples = parameters.has("samples")
                               ? parameters.integer("samples", 1, std::numeric_limits<int>::max())
                               : usual;
  // The ripples of friction alone are slight, so it begins with samples that are fixed in time.
  const auto may_open = [](const kernels::ElementGroup& group) {
    return group.law_name() == "unilateral" || group.law_name() == "dry_friction";
  };
  discretisation.is_anchored = !parameters.has("samples") && may_anchor_samples(model) &&
                               std::ranges::any_of(model.groups, may_open);
  if (discretisation.samples < least) {
    parameters.reject(
        "samples", fmt::format("is {}, too few for harmonic {}.", discretisation.samples, highest),
        fmt::format("Give at least {}; {} is usual.", least, usual));
  }
  require_memory(parameters, "samples", periodic_memory(model, discretisation, 100),
                 "Use fewer samples.");
  if (!fits_kernels(discretisation)) {
    parameters.reject("samples", "times the number of coefficients is above the limit of 2^28.",
                      "Use fewer samples or harmonics.");
  }
  return discretisation;
}

double periodic_memory(const Model& model, const Discretisation& discretisation, double rows) {
  // Rows are held twice while they are joined. The solver has up to 200 vectors.
  const double solution =
      sizeof(double) * static_cast<double>(model.size()) * discretisation.harmonics.coefficients();
  return kernels::cpu_backend_memory(model.groups, discretisation) +
         solution * (2.0 * rows + 200.0);
}

double periodic_memory(const Model& model, const Discretisation& discretisation,
                       const Range& range) {
  return periodic_memory(model, discretisation, 200.0 + static_cast<double>(range.stops.size()));
}

bool fits_kernels(const Discretisation& discretisation) {
  return discretisation.samples * (discretisation.harmonics.coefficients() + 8.0) <= 1 << 28;
}

std::string describe_discretisation(const Discretisation& discretisation) {
  std::vector<int> orders;
  for (const auto& slot : discretisation.harmonics) orders.push_back(slot.order);
  const bool is_full = discretisation.harmonics.count() == orders.back() + 1;
  return fmt::format(
      "harmonics {}, {} samples",
      is_full ? fmt::format("0 to {}", orders.back()) : fmt::format("{}", fmt::join(orders, " ")),
      discretisation.samples);
}

}  // namespace overtone::analysis
