#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <string>
#include <vector>

#include "overtone/results.hpp"
#include "report/sample_joint.hpp"

// Results in the forms that stability, the kinds of excitation, time integration and quasi-static
// analysis give. The curves are those of x'' + 0.1 x' + x + x^3 = F cos(omega t) with one harmonic.
// Their multipliers and loops are made up.
namespace overtone::test {
namespace detail {

inline constexpr double viscosity = 0.1;

/// Harmonic 3 is a tenth of harmonic 1, and their crests coincide.
inline void put_duffing(AnalysisResult& analysis, const std::string& point, double omega,
                        double size) {
  const double stiffness = 1 + 0.75 * size * size - omega * omega;
  const double force = size * std::hypot(stiffness, viscosity * omega);
  put(analysis, "level", "N", std::round(force * 1e9) / 1e9);
  put_frequency(analysis, omega / turn);
  put(analysis, "force", "N", force);
  put(analysis, point + "_h1", "m", size);
  put(analysis, point + "_h1_phase", "rad", std::atan2(viscosity * omega, stiffness));
  put(analysis, point + "_h3", "m", size / 10);
  put(analysis, point + "_h3_phase", "rad", 0.0);
  put(analysis, point + "_peak", "m", 1.1 * size);
  put(analysis, "branch", "", 1);

  // The force falls as the amplitude rises exactly where this is negative.
  const double slope = stiffness * (stiffness + 1.5 * size * size) + std::pow(viscosity * omega, 2);
  const double half_damping = viscosity * omega;
  const std::complex<double> root = std::sqrt(std::complex(half_damping * half_damping - slope));
  const auto multiplier = [&](double sign) {
    return std::exp((sign * root - half_damping) / (2 * omega) * turn / omega);
  };
  put(analysis, "stable", "", slope > 0 ? 1 : 0);
  put(analysis, "multiplier", "", std::abs(multiplier(1)));
  const std::vector<double>& stable = analysis.column("stable");
  put(analysis, "bifurcation", "",
      stable.size() > 1 && stable.back() != stable[stable.size() - 2] ? 1 : 0);
  Array& multipliers = analysis.arrays["multipliers"];
  multipliers.shape = {analysis.rows(), 6, 2};
  for (const double sign : {1.0, -1.0}) {
    multipliers.values.push_back(multiplier(sign).real());
    multipliers.values.push_back(multiplier(sign).imag());
  }
  multipliers.values.resize(12 * analysis.rows(), unknown);
}

}  // namespace detail

inline std::vector<double>& values_of(AnalysisResult& analysis, const std::string& column) {
  return std::ranges::find(analysis.columns, column, &Column::name)->values;
}

/// At 0.2 N, in 99 rows that pass two folds.
inline AnalysisResult folded_sweep(const std::string& point = "x") {
  AnalysisResult sweep = detail::periodic("sweep", "hbm");
  sweep.attributes = {{"frequency_unit", "rad/s"}};
  for (int step = 1; step < 100; ++step) {
    // The lag fixes A = F sin(lag) / (0.1 omega), which leaves an equation that falls with omega.
    const double lag = 0.1 + (detail::turn / 2 - 0.17) * step / 100;
    const auto size = [&](double omega) { return 2 * std::sin(lag) / omega; };
    double omega = 2.0;
    for (int halvings = 0; halvings < 50; ++halvings) {
      const double excess = 1 + 0.75 * std::pow(size(omega), 2) - omega * omega -
                            detail::viscosity * omega / std::tan(lag);
      omega += std::copysign(std::ldexp(1.0, -halvings), excess);
    }
    detail::put_duffing(sweep, point, omega, size(omega));
  }
  return sweep;
}

/// At 1 and 1.5 rad/s, in 70 rows each. Only the second folds.
inline AnalysisResult level_sweep(const std::string& point = "x") {
  AnalysisResult sweep = detail::periodic("levels", "hbm");
  sweep.attributes = {{"frequency_unit", "rad/s"}, {"continued_in", "level"}};
  for (const double omega : {1.0, 1.5}) {
    for (int step = 1; step <= 70; ++step) {
      detail::put_duffing(sweep, point, omega, omega * step / 70);
    }
  }
  return sweep;
}

/// Row r, from 0, has a loop of a spring with 1 direction and of `contacts` contacts with 3. Each
/// is an ellipse with half axes (r + 1) um and 2 N, or 2 MPa. The last contact's is the widest.
inline AnalysisResult with_loops(AnalysisResult analysis, std::size_t contacts = 2,
                                 const std::string& group = "lap, top") {
  analysis.attributes["loop_groups"] =
      "spring,jenkins,1,N\n" + group + ",rough_contact,1000,N/m^2\n";
  Array numbers{{analysis.rows(), contacts + 1}, "", {}};
  Array loops{{analysis.rows(), contacts + 1, 3, 64, 2}, "m", {}};
  for (std::size_t row = 0; row < analysis.rows(); ++row) {
    for (std::size_t element = 0; element <= contacts; ++element) {
      numbers.values.push_back(static_cast<double>(1 + 10 * element));
      const double lead = static_cast<double>(element + 1) / static_cast<double>(contacts + 1);
      for (int instant = 0; instant < 3 * 64; ++instant) {
        const double angle = detail::turn * instant / 64;
        const double force = element > 0 ? 2e6 : instant < 64 ? 2.0 : detail::unknown;
        loops.values.push_back(1e-6 * static_cast<double>(row + 1) * std::cos(angle));
        loops.values.push_back(force * std::cos(angle + lead));
      }
    }
  }
  analysis.arrays["loop_elements"] = numbers;
  analysis.arrays["loops"] = loops;
  return analysis;
}

/// 100 rows a cycle at 10 Hz. A ring-down decays from 1 mm; a stepped sine ends at 20 Hz.
inline AnalysisResult time_history(const std::string& test, std::size_t rows,
                                   const std::string& point = "x") {
  AnalysisResult history{.name = test, .type = "transient", .status = Status::finished};
  history.attributes = {{"test", test}};
  const bool forced = test != "ring-down";
  for (std::size_t row = 0; row < rows; ++row) {
    const double time = 1e-3 * static_cast<double>(row);
    const double step = test == "stepped sine" && 2 * row >= rows ? 2 : 1;
    const double omega = detail::turn * 10 * step;
    const double decay = std::exp(-3 * static_cast<double>(row) / static_cast<double>(rows));
    const double size = 1e-3 * (forced ? (1 - decay) / step : decay);
    detail::put(history, "time", "s", time);
    if (forced) {
      detail::put_frequency(history, 10 * step);
      detail::put(history, "force", "N", 2 * std::cos(omega * time));
      detail::put(history, "step", "", step);
    }
    const double angle = omega * time - 0.5;
    detail::put(history, point, "m", size * std::cos(angle));
    detail::put(history, point + "_velocity", "m/s", -omega * size * std::sin(angle));
    detail::put(history, point + "_acceleration", "m/s^2", -omega * omega * size * std::cos(angle));
  }
  return history;
}

/// Modes, then: 2 the folded sweep with loops, 3 the sweep in level, 4 a subharmonic, 5 base
/// motion, 6 unbalance, 7 EPMC, 8 its quasi-static twin, and 9 to 11 the time histories.
inline Results sample_oscillator(const std::string& point = "x",
                                 const std::string& group = "lap, top") {
  const auto variant = [&](const char* name, const char* attribute, const char* value) {
    AnalysisResult sweep = folded_sweep(point);
    sweep.name = name;
    sweep.attributes[attribute] = value;
    return sweep;
  };
  const auto driven = [&](const char* kind, const char* level_unit, const char* force_unit) {
    AnalysisResult sweep = variant(kind, "excitation", kind);
    std::erase_if(sweep.columns, [](const Column& column) {
      return column.name == "stable" || column.name == "multiplier" ||
             column.name == "bifurcation" || column.name == "force";
    });
    sweep.arrays.erase("multipliers");
    sweep.columns[0].unit = level_unit;
    for (const double omega : std::vector(sweep.column("omega"))) {
      detail::put(sweep, "force", force_unit, 0.2 * omega * omega);
    }
    return sweep;
  };
  AnalysisResult base = driven("base", "m", "m/s^2");
  for (std::size_t row = 0; row < base.rows(); ++row) {
    const std::complex<double> absolute =
        0.2 + std::polar(base.column(point + "_h1")[row], base.column(point + "_h1_phase")[row]);
    detail::put(base, point + "_absolute_h1", "m", std::abs(absolute));
    detail::put(base, point + "_absolute_h1_phase", "rad", std::arg(absolute));
  }

  const AnalysisResult dynamic = detail::nonlinear_mode(point);
  AnalysisResult quasi_static{.name = "quick", .type = "qsma", .status = Status::finished};
  quasi_static.attributes = dynamic.attributes;
  quasi_static.columns.assign(dynamic.columns.begin(), dynamic.columns.begin() + 5);
  for (double& zeta : values_of(quasi_static, "zeta")) zeta *= 0.9;

  return {
      .title = "Oscillator",
      .points = {point},
      .analyses = {sample_joint(point).analyses[0], with_loops(folded_sweep(point), 2, group),
                   level_sweep(point), variant("third", "subharmonic", "3"), base,
                   driven("unbalance", "kg m", "N"), dynamic, quasi_static,
                   time_history("forced", 20001, point), time_history("stepped sine", 4001, point),
                   time_history("ring-down", 20001, point)}};
}

}  // namespace overtone::test
