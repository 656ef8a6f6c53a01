#include "analysis/forcing.hpp"

#include <fmt/format.h>

#include "analysis/response_table.hpp"
#include "analysis/settings.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;
using solve::State;

constexpr std::string_view quantities[] = {"displacement", "velocity", "acceleration"};

}  // namespace

Forcing::Forcing(Parameters& parameters, const Model& model) : model_(&model) {
  if (!model.harmonic_load) {
    parameters.reject("", "needs a harmonic load, but the case has none.",
                      "Under [load], set harmonic to a vector or to a point's name.");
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

std::string Forcing::level_unit() const {
  return point_ ? model_->units.motion(derivative_) : std::string(model_->units.force);
}

std::string Forcing::describe() const {
  return point_ ? fmt::format("{} at {}", quantities[derivative_], model_->points[*point_].name)
                : "force";
}

solve::Equations Forcing::equations(const solve::Balance& balance) const {
  State normal = balance.rest();
  if (!point_) {
    normal[Scalar::force_cosine] = 1.0;
    normal[Scalar::level] = -1.0;
    return solve::Equations().with(Scalar::force_cosine, solve::plane(normal, 0.0));
  }
  const Vector row = balance.system().points.row(*point_);
  const int cosine = balance.harmonics().cosine(1);
  const auto amplitude = [row, cosine, power = derivative_](const State& state, State* gradient) {
    const double per_level = std::pow(state[Scalar::omega], -power);
    const double wanted = state[Scalar::level] * per_level;
    if (gradient != nullptr) {
      gradient->motion.col(cosine) = row;
      (*gradient)[Scalar::level] = -per_level;
      (*gradient)[Scalar::omega] = power * wanted / state[Scalar::omega];
    }
    return row.dot(state.motion.col(cosine)) - wanted;
  };
  normal.motion.col(cosine + 1) = row;
  return solve::Equations()
      .with(Scalar::force_cosine, amplitude)
      .with(Scalar::force_sine, solve::plane(normal, 0.0));
}

Relocator Forcing::relocator() const {
  return [*this](const solve::Balance& balance, const State& state, int harmonic) {
    return harmonic == 1 && !point_ ? holding_phase(equations(balance), balance.harmonics(), state)
                                    : equations(balance);
  };
}

std::vector<Column> Forcing::columns() const {
  return {{"level", level_unit()},
          {"omega", "rad/s"},
          {"frequency_hz", "Hz"},
          {"force", std::string(model_->units.force)}};
}

std::vector<double> Forcing::values(const State& state, double hertz) const {
  return {state[Scalar::level], state[Scalar::omega], hertz,
          point_ ? state.force() : state[Scalar::level]};
}

solve::Curves Forcing::curves(const Harmonics& harmonics) const {
  return [harmonics, controlled = is_controlled()](const State& at_points) {
    std::vector<solve::Reading> readings = point_readings(harmonics, at_points.motion);
    if (controlled) readings.push_back({at_points.force(), 0.0, true});
    return readings;
  };
}

void Forcing::label(AnalysisResult& result) const {
  if (!point_) return;
  result.attributes["control_point"] = model_->points[*point_].name;
  result.attributes["control_quantity"] = quantities[derivative_];
}

}  // namespace overtone::analysis
