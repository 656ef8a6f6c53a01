#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <set>
#include <string>

namespace overtone::test {

/// A steel disk about x, with staggered blades whose shrouds touch, in mm, t and s.
struct Wheel {
  int sectors = 12;
  int fineness = 1;
  double bore = 20.0;  ///< Its radius, where it is held. With 0 the disk is solid and free.

  /// In one sector: its part of the disk, the blade and the shroud.
  [[nodiscard]] int bricks() const { return fineness * fineness * (12 * fineness + 4); }

  /// Of the first `meshed` sectors. It has the sets LOW and HIGH on the faces of the first,
  /// FREE_LOW and FREE_HIGH without their bore, SHROUD_LOW and SHROUD_HIGH on all, and TIP0, TIP1,
  /// ... with one node on each blade.
  [[nodiscard]] std::string deck(int meshed) const {
    const int across = 4 * fineness, thick = fineness, disk = 2 * fineness,
              tip = disk + 4 * fineness;
    std::map<std::array<int, 4>, int> numbers;
    std::map<std::string, std::set<int>> sets;
    std::string nodes = "*NODE, NSET=NALL\n", bricks = "*ELEMENT, TYPE=C3D8I, ELSET=EALL\n", wedges;
    const auto node = [&](int sector, int i, int j, int k) {
      const bool is_on_axis = bore == 0.0 && j == 0;
      const int around = is_on_axis ? 0 : sector * across + k;
      int& number =
          numbers[{i, j, j <= disk ? around % (sectors * across) : around, j <= disk ? 0 : sector}];
      if (number == 0) {
        const double x = 6.0 * i / thick - 3.0;
        const double radius = j <= disk  ? bore + (50.0 - bore) * j / disk
                              : j <= tip ? 50.0 + 50.0 * (j - disk) / (tip - disk)
                                         : 103.0;
        const double angle = 2.0 * std::numbers::pi * around / (across * sectors) + 0.01 * x;
        nodes +=
            fmt::format("{}, {:.9f}, {:.9f}, {:.9f}\n", number = static_cast<int>(numbers.size()),
                        x, radius * std::cos(angle), radius * std::sin(angle));
      }
      if (k % across == 0 && j >= tip) sets[k == 0 ? "SHROUD_LOW" : "SHROUD_HIGH"].insert(number);
      if (k % across == 0 && j <= disk && sector == 0) sets[k == 0 ? "LOW" : "HIGH"].insert(number);
      if (j == 0) sets["BORE"].insert(number);
      if (k % across == 0 && j > 0 && j <= disk && sector == 0)
        sets[k == 0 ? "FREE_LOW" : "FREE_HIGH"].insert(number);
      if (i == 0 && j == tip + 1 && 2 * k == across)
        sets[fmt::format("TIP{}", sector)].insert(number);
      return number;
    };
    int element = 0;
    for (int cell = 0; cell < meshed * across * (tip + 1) * thick; ++cell) {
      const int i = cell % thick, j = cell / thick % (tip + 1),
                k = cell / thick / (tip + 1) % across;
      const int sector = cell / thick / (tip + 1) / across;
      if (j >= disk && j < tip && (k < fineness || k >= 2 * fineness)) continue;
      const auto corner = [&](int a, int b, int c) { return node(sector, i + a, j + b, k + c); };
      const std::array all = {corner(0, 0, 0), corner(1, 0, 0), corner(1, 1, 0), corner(0, 1, 0),
                              corner(0, 0, 1), corner(1, 0, 1), corner(1, 1, 1), corner(0, 1, 1)};
      if (bore == 0.0 && j == 0) {
        wedges += fmt::format("{}, {}, {}, {}, {}, {}, {}\n", ++element, all[0], all[3], all[7],
                              all[1], all[2], all[6]);
      } else {
        bricks += fmt::format("{}, {}\n", ++element, fmt::join(all, ", "));
      }
    }
    std::string text =
        nodes + bricks + (wedges.empty() ? "" : "*ELEMENT, TYPE=C3D6, ELSET=EALL\n" + wedges);
    for (const auto& [name, members] : sets)
      text += fmt::format("*NSET, NSET={}\n{},\n", name, fmt::join(members, ",\n"));
    return text + (bore > 0.0 ? "*BOUNDARY\nBORE, 1, 3\n" : "") +
           "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9\n*SOLID SECTION, "
           "ELSET=EALL, MATERIAL=STEEL\n";
  }

  /// A case for that deck, of one sector or of all, with shrouds that are pressed together and an
  /// axial force of that engine `order` on the tips.
  [[nodiscard]] std::string case_for(const std::string& file, bool is_sector, int order) const {
    std::string text = fmt::format(R"(units = "mm-t-s"
      model.deck = "{}"
      model.damping.stiffness = 2e-6
      points.tip = {{ set = "TIP0", direction = "x" }}
      points.rim = {{ set = "HIGH", direction = "z" }}
      forces.shroud = {{ law = "dry_friction", normal_stiffness = 2e3, tangential_stiffness = 1e3, friction = 0.3, limit = "circle", interface = {{ surfaces = ["SHROUD_HIGH", "SHROUD_LOW"], tangent = "x", gap = -0.5, next_sector = {} }} }}
      )",
                                   file, is_sector);
    if (is_sector) {
      return text +
             fmt::format(R"(model.cyclic = {{ sectors = {}, faces = ["LOW", "HIGH"], axis = "x" }}
        load.harmonic = "tip"
        load.engine_order = {}
        )",
                         sectors, order);
    }
    std::string cosines, sines;
    for (int j = 0; j < sectors; ++j) {
      const double lag = 2.0 * std::numbers::pi * order * j / sectors;
      cosines += fmt::format("{{ set = 'TIP{}', direction = 'x', scale = {} }},", j, std::cos(lag));
      sines += fmt::format("{{ set = 'TIP{}', direction = 'x', scale = {} }},", j, std::sin(lag));
    }
    return text + fmt::format(
                      "load.harmonic = [{}]\nload.more.sine = {{ order = 1, phase_degrees = 90, "
                      "vector = [{}] }}\n",
                      cosines, sines);
  }
};

}  // namespace overtone::test
