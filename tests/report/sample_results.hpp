#pragma once

#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "overtone/results.hpp"

namespace overtone::test {

/// A controlled sweep of 10 to 20 Hz at two levels, with harmonics 0, 1, 2 and 3. The second level
/// has two pieces. At each point harmonic 1 is 1 mm times the level, harmonic 2 vanishes, and
/// harmonic 3 peaks at 15 Hz, where its phase wraps.
inline AnalysisResult sample_sweep(const std::vector<std::string>& points) {
  constexpr double pi = std::numbers::pi;
  AnalysisResult sweep{.name = "sweep", .type = "hbm", .status = Status::finished};
  sweep.arrays["harmonics"] = {{4}, "", {0, 1, 2, 3}};
  sweep.attributes = {{"samples", "64"},
                      {"frequency_unit", "Hz"},
                      {"control_point", points.front()},
                      {"control_quantity", "displacement"}};
  for (const double level : {1.0, 2.0}) {
    for (int step = 0; step <= 100; ++step) {
      std::size_t place = 0;
      const auto put = [&](const std::string& name, const char* unit, double value) {
        if (place == sweep.columns.size()) sweep.columns.push_back({name, unit, {}});
        sweep.columns[place++].values.push_back(value);
      };
      const double frequency = 10.0 + step / 10.0;
      const double detuning = (frequency - 15.0) / 0.2;
      const double third = 2e-4 * level / std::hypot(1.0, detuning);
      put("level", "m", 1e-3 * level);
      put("omega", "rad/s", 2 * pi * frequency);
      put("frequency_hz", "Hz", frequency);
      put("force", "N", level * frequency);
      for (const std::string& point : points) {
        put(point + "_h0", "m", -1e-6);
        put(point + "_h1", "m", 1e-3 * level);
        put(point + "_h1_phase", "rad", 0.4);
        put(point + "_h2", "m", 0.0);
        put(point + "_h2_phase", "rad", 0.0);
        put(point + "_h3", "m", third);
        put(point + "_h3_phase", "rad", std::remainder(pi + std::atan(detuning), 2 * pi));
        put(point + "_peak", "m", 1e-3 * level + third);
      }
      put("residual", "", 1e-10);
      put("branch", "", level == 2.0 && step > 80 ? 2 : 1);
    }
  }
  return sweep;
}

inline Results sample_results(const std::vector<std::string>& points = {"shaker", "tip_h1"}) {
  AnalysisResult modes{.name = "modes", .type = "modes", .status = Status::finished};
  modes.columns = {{"mode", "", {1}},
                   {"omega", "rad/s", {314.159265}},
                   {"frequency_hz", "Hz", {50}},
                   {"zeta", "", {0.002}}};
  for (const std::string& point : points) modes.columns.push_back({point, "", {-0.5}});
  return {.title = "Beam", .points = points, .analyses = {modes, sample_sweep(points)}};
}

}  // namespace overtone::test
