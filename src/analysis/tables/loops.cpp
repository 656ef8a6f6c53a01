#include "analysis/tables/loops.hpp"

#include <fmt/format.h>

#include <numeric>

#include "analysis/tables/interface_maps.hpp"
#include "analysis/tables/motion_table.hpp"
#include "solve/time/orbit.hpp"

namespace overtone::analysis {
namespace {

constexpr int instants = 64;
constexpr std::size_t directions = 3;
constexpr std::size_t most_named = 20;

/// One element, taken out of its group.
class LoneElement {
 public:
  LoneElement(const solve::System& system, Index element) {
    Index first = 0;
    auto group = system.model.groups.begin();
    for (; element >= group->count(); element -= (group++)->count())
      first += Index{group->count()} * group->element_size();
    group_ = *group;
    group_.gaps = {group->gaps[element]};
    const Index size = group_.element_size();
    first += element * size;
    Matrix picked = Matrix::Zero(size, system.model.to_elements.rows());
    picked.middleCols(first, size).setIdentity();
    rows_ = picked * system.model.to_elements;
    rest_ = system.prestress.local_displacement.segment(first, size);
    steps_ = kernels::make_stepped_elements({&group_, 1}, entries(rest_));
  }

  /// Appends its displacement and its force at each instant, for each direction.
  void append_loop(const Harmonics& harmonics, const Matrix& coefficients, double omega,
                   std::vector<double>& values) {
    Matrix local = rows_.lazyProduct(coefficients);
    if (harmonics.has_mean()) local.col(0) -= rest_;
    const solve::Orbit orbit(harmonics, local, omega, instants);
    const Matrix forces = solve::Settled(*steps_, {&group_, 1}, orbit).forces;
    for (Index row = 0; row < forces.rows(); ++row) {
      for (Index j = 0; j < instants; ++j)
        values.insert(values.end(), {rest_[row] + orbit.displacement(row, j), forces(row, j)});
    }
    values.insert(values.end(), (directions - forces.rows()) * instants * 2, std::nan(""));
  }

 private:
  kernels::ElementGroup group_;
  Matrix rows_;  ///< Of Q.
  Vector rest_;
  std::unique_ptr<kernels::SteppedElements> steps_;
};

}  // namespace

Loops::Loops(Parameters& parameters, const Model& model) {
  const Index elements = model.element_count();
  count_ = elements <= 3 ? elements : 2;
  if (!parameters.has("loops")) return;
  for (const double number : parameters.numbers("loops", Bound::positive)) {
    if (number != std::floor(number) || number > static_cast<double>(elements) ||
        named_.size() == most_named) {
      parameters.reject(
          "loops", fmt::format("cannot hold {}.", number),
          fmt::format("List at most {} elements, from 1 to {}.", most_named, elements));
    }
    named_.push_back(static_cast<Index>(number) - 1);
  }
  count_ = named_.size();
}

std::vector<Index> Loops::choose(solve::Residual& residual, const solve::Solution& solution) const {
  if (!named_.empty()) return named_;
  const Model& model = residual.system().model;
  std::vector<Index> order(model.element_count());
  std::iota(order.begin(), order.end(), 0);
  if (order.size() == count_) return order;
  const Matrix sums = element_sums(residual, solution);
  std::vector<double> work;
  model.for_each_element(
      [&](Index, Index row, int size) { work.push_back(sums.col(1).segment(row, size).sum()); });
  std::ranges::stable_sort(order, std::greater(), [&](Index element) { return work[element]; });
  order.resize(count_);
  return order;
}

void Loops::add_to(AnalysisResult& result, solve::Residual& residual,
                   const solve::Branches& branches) const {
  if (count_ == 0) return;
  const Model& model = residual.system().model;
  Array& loops = result.arrays["loops"] = {{result.rows(), count_, directions, instants, 2},
                                           model.units.motion(0)};
  Array& chosen = result.arrays["loop_elements"] = {{result.rows(), count_}};
  std::map<Index, LoneElement> elements;
  std::size_t row = 0;
  for (const auto& branch : branches) {
    for (const solve::Solution& solution : branch) {
      const WholeMotion motion = whole_motion(result, "coefficients", row);
      for (const Index element : choose(residual, solution)) {
        chosen.values.push_back(static_cast<double>(element + 1));
        elements.try_emplace(element, residual.system(), element)
            .first->second.append_loop(motion.harmonics, motion.coefficients,
                                       solution.state[solve::Scalar::omega], loops.values);
      }
      ++row;
    }
  }
  for (std::size_t i = 0; i < model.groups.size(); ++i) {
    result.attributes["loop_groups"] += fmt::format(
        "{},{},{},{}\n", model.labels[i].name, model.groups[i].law_name(), model.groups[i].count(),
        model.labels[i].is_per_area ? model.units.pressure() : std::string(model.units.force));
  }
}

}  // namespace overtone::analysis
