#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

namespace overtone::test {

/// Equal sectors, each a disk's mass with a blade's mass on it. Friction acts at each root, and
/// friction and a lopsided spring between each blade and the next disk, so that a forward wave
/// differs from a backward one.
struct Ring {
  int sectors;
  int order;

  /// Its third coordinate is the next sector's disk.
  [[nodiscard]] std::string sector() const {
    return fmt::format(R"(
      model.mass = [[2, 0, 0], [0, 1, 0], [0, 0, 0]]
      model.stiffness = [[9, -1, -3], [-1, 1, 0], [-3, 0, 3]]
      model.cyclic = {{ sectors = {}, low = [1], high = [3] }}
      points = {{ blade.dof = 2, rim.dof = 3 }}
      load = {{ harmonic = [0, 1, 0.3], engine_order = {}, static = [0, 0.05, 0] }}
      )",
                       sectors, order) +
           laws("q = [-1, 1, 0]", "q = [0, 1, 0], q_next = [-1, 0, 0]");
  }

  [[nodiscard]] std::string whole() const {
    const int size = 2 * sectors;
    using Row = std::vector<double>;
    std::vector<Row> mass(size, Row(size)), stiffness = mass, roots(sectors, Row(size)),
                                            links = roots;
    Row cosine(size), sine(size), rest(size);
    for (int j = 0; j < sectors; ++j) {
      const int disk = 2 * j, blade = disk + 1, next = (disk + 2) % size;
      mass[disk][disk] = 2.0;
      mass[blade][blade] = 1.0;
      stiffness[disk][disk] += 5.0;
      for (const auto& [other, spring] : {std::pair(blade, 1.0), {next, 3.0}}) {
        stiffness[disk][disk] += spring;
        stiffness[other][other] += spring;
        stiffness[disk][other] -= spring;
        stiffness[other][disk] -= spring;
      }
      roots[j][blade] = links[j][blade] = 1.0;
      roots[j][disk] = links[j][next] = -1.0;
      rest[blade] = 0.05;
      for (const auto& [place, share] : {std::pair(blade, 1.0), {next, 0.3}}) {
        cosine[place] += share * std::cos(2.0 * std::numbers::pi * order * j / sectors);
        sine[place] += share * std::sin(2.0 * std::numbers::pi * order * j / sectors);
      }
    }
    const auto list = [](const Row& row) { return fmt::format("[{}]", fmt::join(row, ", ")); };
    const auto table = [&](const std::vector<Row>& rows) {
      std::string text = "[";
      for (const Row& row : rows) text += list(row) + ",";
      return text + "]";
    };
    return fmt::format(R"(
      model.mass = {}
      model.stiffness = {}
      points = {{ blade.dof = 2, rim.dof = 3 }}
      load = {{ harmonic = {}, static = {}, more.sine = {{ order = 1, phase_degrees = 90, vector = {} }} }}
      )",
                       table(mass), table(stiffness), list(cosine), list(rest), list(sine)) +
           laws("q = " + table(roots), "q = " + table(links));
  }

 private:
  static std::string laws(const std::string& root, const std::string& link) {
    return fmt::format(R"(
      model.damping = {{ mass = 0.03, stiffness = 0.02 }}
      forces.root = {{ law = "jenkins", stiffness = 0.3, slip_force = 0.04, {0} }}
      forces.damper = {{ law = "iwan4", stiffness = 0.2, slip_force = 0.05, chi = -0.5, beta = 0.1, {1} }}
      forces.spring = {{ law = "polynomial", terms = [[1, 0.05, 2]], {1} }}
      )",
                       root, link);
  }
};

}  // namespace overtone::test
