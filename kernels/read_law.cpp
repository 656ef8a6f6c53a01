// Which law a case names, and which form of it.
#include "kernels/registry.hpp"

namespace overtone::kernels {
namespace {

LawKind read_dry_friction(Parameters& parameters, SliderTable& sliders) {
  parameters.expect({"tangential_stiffness", "normal_stiffness", "friction", "gap", "dimensions"});
  const CoulombContact contact{parameters.number("tangential_stiffness", Bound::positive),
                               parameters.number("normal_stiffness", Bound::positive),
                               parameters.number("friction", Bound::not_negative)};
  sliders = {{parameters.number_or("gap", Bound::finite, 0.0)}, {1.0}};
  const int dimensions = parameters.has("q") || parameters.has("dimensions")
                             ? parameters.integer("dimensions", 2, 3)
                             : 3;
  if (dimensions == 2) return DryFriction<1>{contact};
  return DryFriction<2>{contact};
}

struct Reader {
  std::string_view name;
  LawKind (*read)(Parameters&, SliderTable&);
};

template <class Kind>
constexpr Reader reader_of{Kind::name, [](Parameters& parameters, SliderTable& sliders) -> LawKind {
                             return Kind::read(parameters, sliders);
                           }};

constexpr Reader readers[] = {reader_of<Cubic>,
                              reader_of<Quintic>,
                              reader_of<CubicDamping>,
                              reader_of<Unilateral>,
                              reader_of<Jenkins>,
                              reader_of<Iwan4>,
                              {CoulombContact::name, read_dry_friction},
                              reader_of<RoughContact>};

}  // namespace

ElementGroup read_law(Parameters& parameters) {
  Parameters::Words names;
  for (const Reader& reader : readers) names.push_back(reader.name);
  ElementGroup group;
  const Reader& reader = readers[parameters.choice("law", names)];
  group.law = std::make_shared<Law>(Law{reader.read(parameters, group.sliders)});
  return group;
}

}  // namespace overtone::kernels
