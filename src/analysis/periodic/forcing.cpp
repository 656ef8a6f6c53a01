#include "analysis/periodic/forcing.hpp"

#include <fmt/format.h>

#include "analysis/periodic/outputs.hpp"
#include "analysis/settings.hpp"
#include "analysis/tables/motion_table.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

constexpr std::string_view quantities[] = {"displacement", "velocity", "acceleration"};

/// Frees the frequency, and holds the phase of harmonic 1 instead. That finds a peak beside a fold.
solve::Equations holding_phase(const solve::Equations& equations, const Harmonics& harmonics,
                               const State& state) {
  const int cosine = harmonics.cosine(1);
  State turned = state.zero_like();
  turned.motion.col(cosine) = state.motion.col(cosine + 1);
  turned.motion.col(cosine + 1) = -state.motion.col(cosine);
  return equations.with(Scalar::omega, solve::plane(std::move(turned), 0.0));
}

}  // namespace

Forcing::Forcing(Parameters& parameters, const Model& model, int forced)
    : model_(&model), forced_(forced) {
  if (!model.harmonic_load) {
    parameters.reject("", "needs a harmonic load, but the case has none.",
                      "Under [load], set harmonic to a vector or to a point's name.");
  }
  for (const Point& point : model.points) {
    const std::string absolute = point.name + "_absolute";
    if (model.drive.kind != Drive::Kind::base ||
        std::ranges::count(model.points, absolute, &Point::name) == 0)
      continue;
    parameters.reject("", fmt::format("needs the name {} for the motion with the base.", absolute),
                      "Give that point another name.");
  }
  if (!parameters.has("control")) return;
  Parameters& control = parameters.table("control");
  control.expect({"point", "quantity"});
  point_ = read_point(control, "point", model);
  derivative_ = control.choice("quantity", {std::begin(quantities), std::end(quantities)});
  if (model.harmonic_load->isZero(0.0) || model.points[*point_].row.isZero(0.0)) {
    control.reject("", "cannot be held, because load.harmonic or its point is zero.",
                   "Give both an entry that is not zero.");
  }
}

void Forcing::refuse_higher_loads(Parameters& parameters, const Model& model,
                                  std::string_view reason) {
  if (model.higher_loads.empty()) return;
  parameters.reject("", fmt::format("cannot be used with load.more: {}.", reason),
                    "Use an hbm or transient analysis, or remove load.more.");
}

std::string Forcing::level_unit() const {
  if (point_) return model_->units.motion(derivative_);
  const auto& [kind, power, shares] = model_->drive;
  if (kind == Drive::Kind::base) return model_->units.motion(2 - power);
  return force_unit() + (kind == Drive::Kind::unbalance ? " s^2" : "");
}

std::string Forcing::force_unit() const {
  return model_->drive.kind == Drive::Kind::base ? model_->units.motion(2)
                                                 : std::string(model_->units.force);
}

double Forcing::force(double level, double omega) const {
  return level * std::pow(omega, model_->drive.power);
}

std::string Forcing::describe() const {
  if (point_) return fmt::format("{} at {}", quantities[derivative_], model_->points[*point_].name);
  const auto& [kind, power, shares] = model_->drive;
  if (kind == Drive::Kind::base) return fmt::format("base {}", quantities[2 - power]);
  return kind == Drive::Kind::unbalance ? "unbalance" : "force";
}

solve::Equations Forcing::equations(const solve::Residual& residual) const {
  const int forced = residual.discretisation().forced;
  // What the level asks of the force, or of the displacement: level (forcing frequency)^power.
  const auto less_wanted = [power = point_ ? -derivative_ : model_->drive.power, forced](
                               double held, const State& state, State* gradient) {
    const double per_level = std::pow(forced * state[Scalar::omega], power);
    const double wanted = state[Scalar::level] * per_level;
    if (gradient != nullptr) {
      (*gradient)[Scalar::level] = -per_level;
      (*gradient)[Scalar::omega] = -power * wanted / state[Scalar::omega];
    }
    return held - wanted;
  };
  if (!point_) {
    return solve::Equations().with(
        Scalar::force_cosine, [=](const State& state, const Matrix&, State* gradient) {
          if (gradient != nullptr) (*gradient)[Scalar::force_cosine] = 1.0;
          return less_wanted(state[Scalar::force_cosine], state, gradient);
        });
  }
  const solve::HarmonicRow row = residual.point_row(*point_, forced);
  const int cosine = residual.harmonics().cosine(forced);
  const auto amplitude = [=](const State& state, const Matrix&, State* gradient) {
    if (gradient != nullptr) gradient->motion.middleCols(cosine, 2) = row.times(1.0);
    return less_wanted(row.of(state.motion.middleCols(cosine, 2)).real(), state, gradient);
  };
  State normal = residual.rest();
  normal.motion.middleCols(cosine, 2) = row.times({0.0, 1.0});
  return solve::Equations()
      .with(Scalar::force_cosine, amplitude)
      .with(Scalar::force_sine, solve::plane(normal, 0.0));
}

State Forcing::adopt(const solve::Residual& residual, State state) const {
  std::complex<double> load(state[Scalar::force_cosine], state[Scalar::force_sine]);
  std::complex<double> held = load;
  if (point_)
    held = residual.point_row(*point_, forced_)
               .of(state.motion.middleCols(residual.harmonics().cosine(forced_), 2));
  state.motion = solve::advanced(residual.harmonics(), state.motion, std::arg(held) / forced_);
  load *= std::polar(1.0, -std::arg(held));
  state[Scalar::force_cosine] = load.real();
  state[Scalar::force_sine] = point_ ? load.imag() : 0.0;
  state[Scalar::level] = std::abs(held) * std::pow(forced_ * state[Scalar::omega],
                                                   point_ ? derivative_ : -model_->drive.power);
  return state;
}

RefinedEquations Forcing::refined_equations() const {
  return [*this](const solve::Residual& residual, const State& state, int harmonic) {
    return harmonic == 1 && !point_
               ? holding_phase(equations(residual), residual.harmonics(), state)
               : equations(residual);
  };
}

std::vector<Column> Forcing::columns() const {
  return {
      {"level", level_unit()}, {"omega", "rad/s"}, {"frequency_hz", "Hz"}, {"force", force_unit()}};
}

std::vector<double> Forcing::values(const State& state, double hertz) const {
  const double omega = forced_ * state[Scalar::omega];
  return {state[Scalar::level], omega, hertz,
          point_ ? state.force() : force(state[Scalar::level], omega)};
}

solve::Outputs Forcing::outputs(const Discretisation& discretisation) const {
  return [discretisation, controlled = is_controlled()](const State& at_points) {
    std::vector<solve::Output> outputs = point_outputs(discretisation, at_points.motion);
    if (controlled) outputs.push_back({at_points.force(), 0.0, true});
    return outputs;
  };
}

void Forcing::label(AnalysisResult& result) const {
  if (model_->drive.kind != Drive::Kind::force)
    result.attributes["excitation"] =
        model_->drive.kind == Drive::Kind::base ? "base" : "unbalance";
  if (forced_ > 1) result.attributes["subharmonic"] = std::to_string(forced_);
  if (!point_) return;
  result.attributes["control_point"] = model_->points[*point_].name;
  result.attributes["control_quantity"] = quantities[derivative_];
}

void Forcing::complete(AnalysisResult& result) const {
  label(result);
  Array& loads = result.arrays.at("load");
  loads.unit = force_unit();
  const std::vector<double>& shares = model_->drive.point_shares;
  const int cosine = harmonics_of(result).cosine(forced_);
  for (Index point = 0; point < std::ssize(shares); ++point) {
    const std::string name = fmt::format("{}_absolute_h{}", model_->points[point].name, forced_);
    Column amplitude{name, model_->units.motion(0)}, phase{name + "_phase", "rad"};
    for (std::size_t row = 0; row < result.rows(); ++row) {
      const auto relative = slice_of(result, "point_coefficients", row).row(point);
      const std::complex<double> base =
          std::complex(loads.values[2 * row], loads.values[2 * row + 1]) /
          std::pow(result.column("omega")[row], 2);
      const auto absolute =
          std::complex(relative[cosine], relative[cosine + 1]) + shares[point] * base;
      amplitude.values.push_back(std::abs(absolute));
      phase.values.push_back(std::arg(absolute * std::conj(base)));
    }
    result.columns.push_back(std::move(amplitude));
    result.columns.push_back(std::move(phase));
  }
}

}  // namespace overtone::analysis
