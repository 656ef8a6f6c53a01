#include "kernels/elements.hpp"

#include "kernels/cpu/vectorise.hpp"
#include "kernels/registry.hpp"

namespace overtone::kernels {
namespace {

using Real = Dual<largest_local_size>;
using Displacement = std::array<Real, largest_local_size>;

void add_force(RestingElement& element, int row, const Real& force) {
  element.force[row] += force.value;
  for (int j = 0; j < largest_local_size; ++j) element.tangent[row][j] += force.slope[j];
}

template <InstantLaw Kind>
RestingElement load(const Kind& law, const SliderTable&, const Displacement& displacement, bool) {
  RestingElement element;
  add_force(element, 0, law.force(displacement[0], Real(0.0)));
  element.stuck_stiffness[0] = element.tangent[0][0];
  return element;
}

template <SliderLaw Kind>
RestingElement load(const Kind& law, const SliderTable& sliders, const Displacement& displacement,
                    bool friction) {
  constexpr int last = local_size<Kind>() - 1;
  RestingElement element;
  for (std::size_t i = 0; i < sliders.weights.size(); ++i) {
    if (!law.touches(sliders.positions[i], displacement[last].value)) continue;
    const auto slider = law.start(sliders.positions[i], sliders.weights[i], displacement[last]);
    const auto state = step(law, slider, {}, displacement.data());
    for (int row = friction ? 0 : Kind::axes; row <= last; ++row) {
      add_force(element, row, state.force[row]);
    }

    const Slider<Real> flattened{slider.position.value, slider.scale.value};
    const Grip<Real> grip = law.grip(flattened, displacement[last]);
    for (int axis = 0; axis < Kind::axes; ++axis) {
      if (grip.limit.value > 0.0) element.stuck_stiffness[axis] += grip.stiffness.value;
    }
    element.stuck_stiffness[last] += grip.normal_force.slope[last];
  }
  return element;
}

}  // namespace

int ElementGroup::element_size() const {
  return visit_law(*this, []<class Kind>(const Kind&) { return local_size<Kind>(); });
}

int ElementGroup::sliding_axes() const {
  return visit_law(*this, []<class Kind>(const Kind&) {
    if constexpr (SliderLaw<Kind>) {
      return Kind::axes;
    } else {
      return 0;
    }
  });
}

bool ElementGroup::ignores_mean() const { return sliding_axes() == element_size(); }

std::string_view ElementGroup::law_name() const {
  return visit_law(*this, []<class Kind>(const Kind&) { return std::string_view(Kind::name); });
}

bool ElementGroup::feels_velocity() const {
  return std::holds_alternative<CubicDamping>(law->kind);
}

bool ElementGroup::has_floquet_states() const {
  return visit_law(*this,
                   []<class Kind>(const Kind&) { return InstantLaw<Kind> || SliderLaw<Kind>; });
}

std::string ElementGroup::fingerprint() const { return {}; }

RestingElement load_element(const ElementGroup& group, int element,
                            std::span<const double> displacement, bool friction) {
  Displacement local;
  const int size = group.element_size();
  for (int i = 0; i < size; ++i) local[i] = Real::input(displacement[i], i);
  local[size - 1].value -= group.gaps[element];
  RestingElement resting;
  vectorised([&](auto) {
    resting = visit_law(group,
                        [&](const auto& law) { return load(law, group.sliders, local, friction); });
  });
  return resting;
}

}  // namespace overtone::kernels
