#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "overtone/error.hpp"

namespace overtone::io {

/// A line of a deck.
struct DeckPlace {
  int file = 0;  ///< Among Deck::files.
  int line = 0;
};

/// An Abaqus or CalculiX input file, with its includes read and its instances in place. Names are
/// in capitals, and those of an instance begin with its name and a dot. Directions count from 1.
struct Deck {
  /// Each instance after the first, and then the assembly, adds this to the numbers of the last.
  static constexpr long instance_stride = 1'000'000'000;

  struct Element {
    std::string type;
    std::vector<long> nodes;
    DeckPlace place;
  };
  struct Surface {
    /// Elements with a side from 1, or with 0 for all their outer sides.
    std::set<std::pair<long, int>> faces;
    std::set<long> nodes;  ///< Of a surface that is given by nodes.
    DeckPlace place;
  };
  struct Material {
    std::optional<double> elastic_modulus, poisson_ratio, density;
    DeckPlace place;
  };
  struct Section {
    std::set<long> elements;
    std::string material;
    DeckPlace place;
  };
  struct Term {
    long node;
    int direction;
    double value;
  };
  struct Equation {
    std::vector<Term> terms;
    DeckPlace place;
  };
  /// Of a tie or a contact pair.
  struct SurfacePair {
    std::string first, second;
    DeckPlace place;
    std::optional<double> tolerance;  ///< Of a tie: how far a node may lie from the second surface.
    bool adjusts = false;             ///< Whether the first surface is moved onto the second.
    std::string interaction;
  };
  struct Interaction {
    double friction = 0.0;
    std::optional<double> normal_stiffness, tangential_stiffness;
  };
  struct Coupling {
    long node;
    std::optional<long> rotation_node;  ///< CalculiX keeps a rigid body's rotation in a node.
    Surface surface;
    bool is_rigid = true;  ///< Else it distributes the node's load.
    std::set<int> directions;
  };
  struct PreTension {
    std::string surface;
    long node;
    std::optional<std::array<double, 3>> direction;
    DeckPlace place;
  };
  /// A force of the first step, on each of some nodes.
  struct Load {
    std::string set;  ///< Empty for one node.
    std::set<long> nodes;
    int direction;
    double value;
  };

  std::vector<std::filesystem::path> files;  ///< The deck's own comes first.
  std::string hash;                          ///< Of all their text.
  DeckPlace end;
  std::map<long, std::array<double, 3>> nodes;
  std::map<long, Element> elements;
  std::map<std::string, std::set<long>> node_sets, element_sets;
  std::map<std::string, Surface> surfaces;
  std::map<std::string, Material> materials;
  std::vector<Section> sections;
  std::map<long, double> point_masses;  ///< By node.
  std::set<std::pair<long, int>> supports;
  std::vector<Equation> equations;
  std::vector<SurfacePair> ties, contact_pairs;
  std::map<std::string, Interaction> interactions;
  std::vector<Coupling> couplings;
  std::vector<PreTension> pre_tensions;
  std::vector<Load> loads;
  /// Where it says that it is one sector of a wheel.
  std::optional<DeckPlace> cyclic;

  /// The first thing that would change the matrices, and is not understood.
  std::optional<InputError> unsupported;
  std::set<std::string> ignored;  ///< The keywords that have no part in the model.
  std::vector<std::string> warnings;

  [[nodiscard]] std::string where(DeckPlace place) const {
    return files[place.file].string() + ":" + std::to_string(place.line);
  }
  [[noreturn]] void reject(DeckPlace place, std::string problem, std::string remedy) const {
    throw InputError(where(place), std::move(problem), std::move(remedy));
  }
};

/// Throws InputError, with the file and the line.
[[nodiscard]] Deck read_deck(const std::filesystem::path& path);

}  // namespace overtone::io
