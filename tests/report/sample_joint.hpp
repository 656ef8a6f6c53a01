#pragma once

#include <cmath>
#include <limits>
#include <numbers>
#include <string>
#include <vector>

#include "overtone/results.hpp"

// Made-up results of every type for a jointed beam. Harmonic 3 at a force of F newtons peaks at
// 15 - F / 10 Hz, with a height of F / 10 mm.
namespace overtone::test {
namespace detail {

inline constexpr double turn = 2 * std::numbers::pi;
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::size_t mesh_length = 12;
inline constexpr std::size_t mesh_width = 4;
/// One element on no mesh comes first.
inline constexpr std::size_t joint_elements = 1 + mesh_length * mesh_width;

inline void put(AnalysisResult& analysis, const std::string& name, const char* unit, double value) {
  auto column = std::ranges::find(analysis.columns, name, &Column::name);
  if (column == analysis.columns.end()) column = analysis.columns.insert(column, {name, unit, {}});
  column->values.push_back(value);
}

inline void put_frequency(AnalysisResult& analysis, double hertz) {
  put(analysis, "omega", "rad/s", turn * hertz);
  put(analysis, "frequency_hz", "Hz", hertz);
}

inline double resonance(double force) { return 15.0 - force / 10; }

inline void put_motion(AnalysisResult& analysis, const std::string& point, double force,
                       double hertz, double gain = 1.0) {
  const double detuning = (hertz - resonance(force)) / 0.2;
  const double first = 1e-3 * force / std::hypot(1.0, (hertz - 12.0) / 0.5);
  const double third = gain * 1e-4 * force / std::hypot(1.0, detuning);
  put(analysis, point + "_h1", "m", first);
  put(analysis, point + "_h1_phase", "rad", std::atan2(0.5, 12.0 - hertz));
  put(analysis, point + "_h3", "m", third);
  put(analysis, point + "_h3_phase", "rad", std::atan(detuning));
  put(analysis, point + "_peak", "m", first + third);
  put(analysis, "branch", "", 1);
}

inline AnalysisResult periodic(const std::string& name, const std::string& type) {
  return {.name = name,
          .type = type,
          .status = Status::finished,
          .arrays = {{"harmonics", {{2}, "", {1, 3}}}}};
}

/// Element e of row r holds `scale` (r + 1) (e + 1) / 7, a number of many digits.
inline void put_field(AnalysisResult& analysis, const std::string& name, const char* unit,
                      double scale) {
  Array& field = analysis.arrays[name] = {{analysis.rows(), joint_elements}, unit, {}};
  for (std::size_t row = 0; row < analysis.rows(); ++row) {
    for (std::size_t element = 0; element < joint_elements; ++element) {
      field.values.push_back(scale * static_cast<double>((row + 1) * (element + 1)) / 7);
    }
  }
}

inline AnalysisResult with_fields(AnalysisResult analysis) {
  put_field(analysis, "pressure", "N/m^2", 1e4);
  put_field(analysis, "slip", "m", 1e-9);
  put_field(analysis, "dissipation", "N m/m^2", 0.0);
  return analysis;
}

inline AnalysisResult forced_sweep(const std::string& name, const std::string& type,
                                   const std::string& point, double gain) {
  AnalysisResult sweep = periodic(name, type);
  sweep.attributes = {{"frequency_unit", "Hz"}};
  for (const double force : {1.0, 2.0}) {
    for (int step = 0; step <= 100; ++step) {
      const double hertz = 10.0 + step / 10.0;
      put(sweep, "level", "N", force);
      put_frequency(sweep, hertz);
      put(sweep, "force", "N", force);
      put_motion(sweep, point, force, hertz, gain);
    }
  }
  return sweep;
}

inline AnalysisResult nonlinear_mode(const std::string& point) {
  AnalysisResult mode = periodic("backbone", "epmc");
  mode.attributes = {{"mode", "1"}};
  for (int step = 0; step <= 40; ++step) {
    const double size = std::pow(10.0, step / 10.0 - 3);
    const double hertz = 12.0 + 0.3 / (1 + size);
    put(mode, "q", "m kg^0.5", 1e-3 * size);
    put_frequency(mode, hertz);
    put(mode, "zeta", "", 0.002 + 0.05 * size / (1 + size * size));
    put_motion(mode, point, size, hertz);
  }
  return mode;
}

/// VPRNM is low by 1% for each newton.
inline AnalysisResult tracked(const std::string& type, const std::string& point) {
  AnalysisResult track = periodic(type, type);
  track.attributes = {{"superharmonic", "3"}, {"mode", "2"}};
  const bool exact = type == "peak";
  if (exact) track.attributes["point"] = point;
  for (const double force : {0.5, 1.0, 2.0, 4.0, 8.0}) {
    put(track, "level", "N", force);
    put_frequency(track, resonance(force) * (exact ? 1.0 : 1.001));
    put(track, "force", "N", force);
    put_motion(track, point, force, resonance(force), exact ? 1.0 : 1 - force / 100);
    if (!exact) continue;
    put(track, "half_width_below", "rad/s", 0.2 * turn);
    put(track, "half_width_above", "rad/s", force < 8 ? 0.2 * turn : unknown);
  }
  return track;
}

inline AnalysisResult excitation_along(const AnalysisResult& other) {
  AnalysisResult along{
      .name = "excitation of " + other.name, .type = "excitation", .status = Status::finished};
  along.attributes = {
      {"along", other.name}, {"along_type", other.type}, {"superharmonic", "3"}, {"mode", "2"}};
  for (std::size_t row = 0; row < other.rows(); ++row) {
    const double force = other.column("level")[row];
    const double hertz = other.column("frequency_hz")[row];
    put(along, "level", "N", force);
    put_frequency(along, hertz);
    put(along, "excitation", "N", force / hertz);
    put(along, "excitation_phase", "rad", hertz / 10);
    put(along, "excitation_x", "N", 0.8 * force / hertz);
    put(along, "excitation_y", "N", 0.0);
    put(along, "excitation_normal", "N", 0.3 * force / hertz);
    put(along, "vprnm_residual", "", std::tanh(hertz - resonance(force) + 0.1));
    put(along, "vprnm_residual_filtered", "", std::tanh(hertz - resonance(force)));
    put(along, "branch", "", 1);
  }
  put_field(along, "element_excitation", "N", -1e-3);
  return along;
}

/// Squares of 10 mm, in a plane that is tilted about x.
inline void put_mesh(Results& results, const std::string& name) {
  Array nodes{{(mesh_length + 1) * (mesh_width + 1), 3}, "m", {}};
  Array elements{{mesh_length * mesh_width, 4}, "", {}};
  for (std::size_t along = 0; along <= mesh_length; ++along) {
    for (std::size_t across = 0; across <= mesh_width; ++across) {
      const double side = 0.01 * static_cast<double>(across);
      nodes.values.insert(nodes.values.end(),
                          {0.01 * static_cast<double>(along), 0.8 * side, 0.6 * side});
      if (along == mesh_length || across == mesh_width) continue;
      const auto corner = static_cast<double>(along * (mesh_width + 1) + across + 1);
      const double next = corner + mesh_width + 1;
      elements.values.insert(elements.values.end(), {corner, next, next + 1, corner + 1});
    }
  }
  results.arrays["interface/" + name + "/nodes"] = nodes;
  results.arrays["interface/" + name + "/elements"] = elements;
  results.arrays["interface/" + name + "/first_element"] = {{1}, "", {1}};
  Array& pressure = results.arrays["prestress_pressure"] = {{joint_elements}, "Pa", {}};
  for (std::size_t element = 0; element < joint_elements; ++element) {
    pressure.values.push_back(1e6 * static_cast<double>(element));
  }
}

}  // namespace detail

inline Results sample_joint(const std::string& point = "tip", const std::string& mesh = "lap/top") {
  AnalysisResult modes{.name = "modes", .type = "modes", .status = Status::finished};
  modes.columns = {{"mode", "", {1, 2}},
                   {"omega", "rad/s", {12.3 * detail::turn, 45 * detail::turn}},
                   {"frequency_hz", "Hz", {12.3, 45}},
                   {"zeta", "", {0.002, 0.004}},
                   {point, "kg^-0.5", {0.9, -0.5}}};
  modes.arrays["shapes"] = {{2, 3}, "kg^-0.5", {0.2, 0.6, 0.9, 0.7, 0.3, -0.5}};

  AnalysisResult sweep = detail::with_fields(detail::forced_sweep("sweep", "hbm", point, 1.0));
  sweep.arrays["error_estimates"] = {
      {2, 5},
      "",
      {1, 14.9 * detail::turn, 3, 0.019, detail::unknown, 2, 14.8 * detail::turn, 3, 0.05, 1e-4}};
  sweep.arrays["slider_estimates"] = {{2, 1}, "", {0.004, 0.3}};
  AnalysisResult model = detail::forced_sweep("reduced", "vprnm_rom", point, 0.9);
  model.attributes["backbone"] = "backbone";
  const AnalysisResult vprnm = detail::tracked("vprnm", point);

  Results results{.title = "Jointed beam", .points = {point}};
  results.analyses = {modes,
                      sweep,
                      detail::with_fields(detail::nonlinear_mode(point)),
                      vprnm,
                      detail::tracked("peak", point),
                      model,
                      detail::excitation_along(sweep),
                      detail::excitation_along(vprnm)};
  detail::put_mesh(results, mesh);
  return results;
}

}  // namespace overtone::test
