// Materials, sections, supports, constraints, contact and the first step's forces.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "formats/deck/card_reader.hpp"
#include "formats/text/characters.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

using Fields = CardReader::Fields;

bool is_among(const std::string& keyword, std::string_view list) {
  return list.find(" " + keyword + " ") != std::string::npos;
}

/// Outside a step, these leave the mass and the stiffness of isotropic solids as they are.
constexpr std::string_view harmless =
    " HEADING PREPRINT RESTART AMPLITUDE TIMEPOINTS PHYSICALCONSTANTS EXPANSION CONDUCTIVITY "
    "SPECIFICHEAT ELECTRICALCONDUCTIVITY ORIENTATION SECTIONCONTROLS CONSTRAINTCONTROLS "
    "CONTACTCONTROLS CONTACTDAMPING GAPCONDUCTANCE GAPHEATGENERATION FILEFORMAT "
    "FLUIDCONSTANTS SPECIFICGASCONSTANT DESIGNVARIABLES "
    "INTEGRATEDOUTPUTSECTION DEPVAR FILTER ENDSTEP ";
/// Within a step, only these change the structure.
constexpr std::string_view changing =
    " MODELCHANGE CHANGEMATERIAL CHANGESOLIDSECTION CHANGEPLASTIC CHANGEFRICTION "
    "CHANGESURFACEBEHAVIOR CONTACT CONTACTINTERFERENCE MPC ";
/// These place nodes, or turn their directions, so that not even the geometry can do without them.
constexpr std::string_view placing =
    " SYSTEM TRANSFORM NGEN NFILL NCOPY NMAP ELGEN ELCOPY PARAMETER IMPERFECTION IMPORT ";

std::set<int> read_directions(const CardReader& in, const Fields& fields, std::size_t at) {
  const long first = in.whole(at < fields.size() ? fields[at] : "", 0, 30);
  const bool has_last = at + 1 < fields.size() && !fields[at + 1].empty();
  const long last = has_last ? std::max(first, in.whole(fields[at + 1], 0, 30)) : first;
  std::set<int> directions;
  for (int direction = 1; direction <= 6; ++direction) {
    if (direction >= first && direction <= last) directions.insert(direction);
  }
  return directions;
}

void read_equations(CardReader& in) {
  long left = 0;
  // A term may name a set. The equation then holds for each of its nodes in turn.
  std::vector<std::pair<std::set<long>, Deck::Term>> terms;
  in.for_each_line([&](const Fields& fields) {
    if (left == 0) {
      left = in.whole(fields[0]);
      return terms.clear();
    }
    for (std::size_t i = 0; i < fields.size() && left > 0; i += 3, --left) {
      const double value = in.number(fields, i + 2);
      terms.push_back(
          {in.nodes(fields[i]), {0, static_cast<int>(in.whole(fields[i + 1], 0, 30)), value}});
    }
    if (left > 0 || terms[0].second.direction < 1 || terms[0].second.direction > 6) return;
    for (const long first : terms[0].first) {
      Deck::Equation& equation = in.deck.equations.emplace_back(Deck::Equation{{}, in.place});
      for (const auto& [nodes, term] : terms) {
        const bool is_first = equation.terms.empty();
        if (!is_first && nodes.size() > 1)
          return in.refuse("An *EQUATION between two sets of nodes");
        equation.terms.push_back({is_first ? first : *nodes.begin(), term.direction, term.value});
      }
    }
  });
  if (left > 0)
    in.reject("This *EQUATION lacks some of its terms.", "The deck may be cut off here.");
}

/// As in CalculiX, the element's node has the weighted mean of the listed nodes' translations.
void read_mean_coupling(CardReader& in) {
  const Deck::Element& element = in.deck.elements.at(*in.elements(in.required("ELSET")).begin());
  if (element.nodes.size() != 1 || !in.deck.nodes.contains(element.nodes[0]))
    in.reject(in.card.title + " needs an element of one node.", "Give it TYPE=DCOUP3D.");
  for (int direction = 1; direction <= 3; ++direction) {
    Deck::Equation equation{{{element.nodes[0], direction, 0.0}}, in.place};
    in.for_each_line([&](const Fields& fields) {
      for (const long node : in.nodes(fields[0])) {
        equation.terms.push_back({node, direction, in.number(fields, 1)});
        equation.terms[0].value -= equation.terms.back().value;
      }
    });
    in.deck.equations.push_back(std::move(equation));
  }
}

void read_surface_pairs(CardReader& in, std::vector<Deck::SurfacePair>& pairs, bool adjusts) {
  std::optional<double> tolerance;
  if (in.card.has("POSITIONTOLERANCE"))
    tolerance = in.number({in.card.value("POSITIONTOLERANCE")}, 0);
  std::ignore = in.first_line();
  in.for_each_line([&](const Fields& fields) {
    pairs.push_back({in.surface(fields[0]), in.surface(fields.size() > 1 ? fields[1] : fields[0]),
                     in.place, tolerance, adjusts, in.card.value("INTERACTION")});
  });
}

void read_loads(CardReader& in) {
  in.for_each_line([&](const Fields& fields) {
    const double value = in.number(fields, 2, 0.0);
    const long direction = in.whole(fields.size() > 1 ? fields[1] : "", 0, 30);
    if (direction < 1 || direction > 6 || value == 0.0) return;
    in.deck.loads.push_back({in.numbered(fields[0]) ? "" : upper_case(fields[0]),
                             in.nodes(fields[0]), static_cast<int>(direction), value});
  });
}

}  // namespace

bool MechanicsReader::read_material(CardReader& in) {
  const std::string& keyword = in.card.keyword;
  if (keyword == "MATERIAL") {
    material_ = &in.deck.materials[in.required("NAME")];
    material_->place = in.place;
  } else if (keyword == "ELASTIC" || keyword == "DENSITY") {
    if (material_ == nullptr)
      in.reject(in.card.title + " belongs to no *MATERIAL.", "Put one before it.");
    const std::string type = in.card.value("TYPE");
    if (!type.empty() && !type.starts_with("ISO")) {
      in.refuse("An elasticity that is not isotropic");
      return true;
    }
    const Fields first = in.first_line();
    const double value = in.number(first, 0);
    const double second = keyword == "ELASTIC" ? in.number(first, 1, 0.0) : 0.0;
    if (value < 0.0 ||
        (keyword == "ELASTIC" && (value == 0.0 || second <= -1.0 || second >= 0.5))) {
      in.reject(in.card.title + " has a value that no material has.",
                "Give a positive modulus and density, and Poisson's ratio between -1 and 0.5.");
    }
    in.for_each_line([&](const Fields& fields) {
      if (in.number(fields, 0) != value) in.refuse("A material that changes with temperature");
    });
    (keyword == "ELASTIC" ? material_->elastic_modulus : material_->density) = value;
    if (keyword == "ELASTIC") material_->poisson_ratio = second;
  } else if (keyword == "SOLIDSECTION") {
    if (in.card.has("COMPOSITE")) return false;
    const std::string material = in.required("MATERIAL");
    in.deck.sections.push_back(
        {in.set_of(in.deck.element_sets, in.required("ELSET"), "element"), material, in.place});
  } else if (keyword == "MASS") {
    if (in.card.has("TYPE") && in.card.value("TYPE") != "ISOTROPIC") return false;
    for (const long number : in.elements(in.required("ELSET"))) {
      const std::vector<long>& nodes = in.deck.elements.at(number).nodes;
      const double mass = in.number(in.first_line(), 0);
      if (nodes.size() != 1 || !in.deck.nodes.contains(nodes[0]) || mass < 0.0)
        in.reject("*MASS needs a positive value, and elements of one node.",
                  "Give them TYPE=MASS.");
      in.deck.point_masses[nodes[0]] += mass;
    }
  } else {
    return false;
  }
  return true;
}

bool MechanicsReader::read_constraint(CardReader& in) {
  const std::string& keyword = in.card.keyword;
  std::vector<Deck::Coupling>& couplings = in.deck.couplings;
  const std::set all_directions = {1, 2, 3, 4, 5, 6};
  if (keyword == "EQUATION") {
    read_equations(in);
  } else if (keyword == "DISTRIBUTINGCOUPLING") {
    read_mean_coupling(in);
  } else if (keyword == "CYCLICSYMMETRYMODEL" ||
             (keyword == "TIE" && in.card.has("CYCLICSYMMETRY"))) {
    in.deck.cyclic = in.place;
  } else if (keyword == "TIE") {
    if (in.card.has("MULTISTAGE") || in.card.has("TIEDNSET")) return false;
    read_surface_pairs(in, in.deck.ties, in.card.value("ADJUST") != "NO");
  } else if (keyword == "COUPLING") {
    if (in.card.has("INFLUENCERADIUS")) in.refuse("A coupling's radius of influence");
    couplings.push_back({in.node(in.required("REFNODE")), std::nullopt,
                         in.deck.surfaces.at(in.surface(in.required("SURFACE"))), true,
                         all_directions});
    couplings.back().surface.place = in.place;
    is_turned_ = in.card.has("ORIENTATION");
  } else if ((keyword == "KINEMATIC" || keyword == "DISTRIBUTING") && !couplings.empty()) {
    Deck::Coupling& coupling = couplings.back();
    coupling.is_rigid = keyword == "KINEMATIC";
    if (!in.card.lines.empty()) coupling.directions.clear();
    in.for_each_line(
        [&](const Fields& fields) { coupling.directions.merge(read_directions(in, fields, 0)); });
    if (!coupling.is_rigid) coupling.directions.insert({1, 2, 3});
    if (is_turned_ && coupling.directions != all_directions &&
        coupling.directions != std::set{1, 2, 3})
      in.refuse("A coupling of some directions in a system of its own");
  } else if (keyword == "RIGIDBODY") {
    if (!in.card.has("REFNODE") || in.card.has("ANALYTICALSURFACE")) return false;
    Deck::Coupling body{
        in.node(in.required("REFNODE")), std::nullopt, {{}, {}, in.place}, true, all_directions};
    if (in.card.has("ROTNODE")) body.rotation_node = in.node(in.required("ROTNODE"));
    for (const char* name : {"NSET", "TIENSET", "PINNSET"}) {
      if (in.card.has(name)) body.surface.nodes.merge(in.nodes(in.required(name)));
    }
    for (const long element :
         in.card.has("ELSET") ? in.elements(in.required("ELSET")) : std::set<long>()) {
      for (const long node : in.deck.elements.at(element).nodes) {
        if (in.deck.nodes.contains(node)) body.surface.nodes.insert(node);
      }
    }
    couplings.push_back(std::move(body));
  } else if (keyword == "PRE-TENSIONSECTION") {
    if (!in.card.has("SURFACE")) return false;
    Deck::PreTension section{
        in.surface(in.required("SURFACE")), in.node(in.required("NODE")), {}, in.place};
    in.for_each_line([&](const Fields& fields) {
      section.direction = {in.number(fields, 0, 0.0), in.number(fields, 1, 0.0),
                           in.number(fields, 2, 0.0)};
    });
    in.deck.pre_tensions.push_back(std::move(section));
  } else {
    return false;
  }
  return true;
}

bool MechanicsReader::read_contact(CardReader& in) {
  const std::string& keyword = in.card.keyword;
  if (keyword == "CONTACTPAIR") {
    read_surface_pairs(in, in.card.has("TIED") ? in.deck.ties : in.deck.contact_pairs,
                       in.card.has("ADJUST"));
  } else if (keyword == "SURFACEINTERACTION") {
    interaction_ = &in.deck.interactions[in.required("NAME")];
  } else if (keyword == "SURFACEBEHAVIOR" && interaction_ != nullptr) {
    if (in.card.value("PRESSURE-OVERCLOSURE") == "LINEAR" && !in.card.lines.empty())
      interaction_->normal_stiffness = in.number(in.first_line(), 0);
    if (in.card.value("PRESSURE-OVERCLOSURE") == "TIED" || in.card.has("NOSEPARATION"))
      in.refuse("A contact that cannot open");
  } else if (keyword == "FRICTION" && interaction_ != nullptr) {
    if (in.card.lines.empty()) return true;
    const Fields fields = in.first_line();
    interaction_->friction = in.number(fields, 0, 0.0);
    // CalculiX gives the stiffness while it sticks. Abaqus leaves that field empty.
    if (fields.size() == 2 && in.number(fields, 1) > 0.0)
      interaction_->tangential_stiffness = in.number(fields, 1);
  } else {
    return false;
  }
  return true;
}

void MechanicsReader::read_supports(CardReader& in) {
  static const std::map<std::string, std::set<int>> named = {{"ENCASTRE", {1, 2, 3, 4, 5, 6}},
                                                             {"PINNED", {1, 2, 3}},
                                                             {"XSYMM", {1, 5, 6}},
                                                             {"YSYMM", {2, 4, 6}},
                                                             {"ZSYMM", {3, 4, 5}},
                                                             {"XASYMM", {2, 3, 4}},
                                                             {"YASYMM", {1, 3, 5}},
                                                             {"ZASYMM", {1, 2, 6}}};
  if (steps_ == 1 && in.card.value("OP") == "NEW" && !std::exchange(has_new_supports_, true))
    in.deck.supports.clear();
  bool is_new = false;
  in.for_each_line([&](const Fields& fields) {
    const auto word = named.find(fields.size() > 1 ? upper_case(fields[1]) : "");
    const std::set<int> directions =
        word != named.end() ? word->second : read_directions(in, fields, 1);
    for (const long node : in.nodes(fields[0])) {
      // A bolt is locked in any case, once it has been tightened.
      if (std::ranges::count(in.deck.pre_tensions, node, &Deck::PreTension::node) > 0) continue;
      for (const int direction : directions) {
        is_new = is_new || !in.deck.supports.contains({node, direction});
        if (steps_ > 1) continue;
        if (in.number(fields, 3, 0.0) != 0.0) in.refuse("A prescribed motion");
        in.deck.supports.emplace(node, direction);
      }
    }
  });
  if (steps_ <= 1 || !(is_new || in.card.value("OP") == "NEW")) return;
  in.deck.warnings.push_back(
      fmt::format("The *BOUNDARY at {} belongs to step {}, and is ignored. The supports are those "
                  "of the first step.",
                  in.deck.where(in.place), steps_));
}

void MechanicsReader::read(CardReader& in) {
  const std::string& keyword = in.card.keyword;
  if (read_material(in) || read_constraint(in) || read_contact(in)) return;
  if (keyword == "BOUNDARY") return read_supports(in);
  if (keyword == "CLOAD" && steps_ == 1) read_loads(in);
  if (keyword == "STEP") ++steps_;
  if (keyword == "STEP" || keyword == "ENDSTEP") is_in_step_ = keyword == "STEP";
  if (is_among(keyword, placing) && (keyword != "SYSTEM" || !in.card.lines.empty())) {
    in.reject(in.card.title + " places or turns nodes, and is not understood.",
              "Write the deck with every node and direction in the global x, y and z.");
  }
  const bool is_harmless = is_in_step_
                               ? !is_among(keyword, changing)
                               : is_among(keyword, harmless) || keyword == "SYSTEM" ||
                                     (keyword == "INITIALCONDITIONS" &&
                                      is_among(in.card.value("TYPE"), " TEMPERATURE VELOCITY "));
  if (!is_harmless) in.refuse(in_quotes(in.card.title));
  if (keyword != "ENDSTEP") in.deck.ignored.insert(in.card.title);
}

}  // namespace overtone::io
