#include "analysis/rom/reduced_sweep.hpp"

#include <fmt/format.h>

#include "analysis/periodic/outline.hpp"
#include "analysis/tables/motion_table.hpp"

namespace overtone::analysis::rom {
namespace {

Matrix coefficients_of(const Harmonics& harmonics, const Phasors& motion) {
  Matrix coefficients(motion.rows(), harmonics.coefficients());
  Index column = 0;
  for (const auto& [order, first, width] : harmonics) {
    coefficients.col(first) = motion.col(column).real();
    if (order > 0) coefficients.col(first + 1) = -motion.col(column).imag();
    ++column;
  }
  return coefficients;
}

}  // namespace

ReducedSweep::ReducedSweep(Parameters& parameters, const Model& model, Forcing forcing)
    : model_(model),
      forcing_(forcing),
      backbone_name_(parameters.text("backbone")),
      levels_(read_levels(parameters, Bound::positive)),
      range_(read_frequency_range(parameters)) {
  Forcing::refuse_higher_loads(parameters, model, "it knows a load on harmonic 1 only");
}

std::string ReducedSweep::describe() const {
  return fmt::format("{} of {} {}, from {}", counted(levels_.size(), "level"), forcing_.describe(),
                     range_.describe(), backbone_name_);
}

AnalysisResult ReducedSweep::run(int, const Context& context) const {
  const Harmonics harmonics = layout(context);
  MotionTable table(model_, harmonics, forcing_.columns(), {"branch"});
  std::vector<std::string> failures;
  Responder respond;
  for (const double level : levels_) {
    std::vector<std::vector<Row>> branches;
    try {
      if (!respond) respond = responder(context);
      respond(level, [&](const Curve& curve) {
        std::ranges::move(trace(curve, range_.omega), std::back_inserter(branches));
      });
      if (branches.empty())
        throw OutsideBackbone(
            "the mode has no response in the range; check that the load acts on it.");
    } catch (const OutsideBackbone& error) {
      failures.push_back(fmt::format("At level {}, {}", level, error.what()));
    }
    for (std::size_t branch = 0; branch < branches.size(); ++branch) {
      for (const auto& [omega, force, motion] : branches[branch]) {
        table.add_motion({level, omega, range_.hertz(omega), std::abs(force)},
                         coefficients_of(harmonics, motion), {force.real(), -force.imag()},
                         {static_cast<double>(branch + 1)});
      }
    }
  }
  AnalysisResult result = std::move(table).finish();
  forcing_.complete(result);
  result.attributes["backbone"] = backbone_name_;
  result.attributes["frequency_unit"] = range_.unit();
  for (const std::string& failure : failures) stop(result, failure);
  return result;
}

void require_mode(Parameters& parameters, const Setting& setting, std::string_view key, int order) {
  const std::optional<int> diameter = setting.require(key, {"epmc"}).outline()->nodal_diameter;
  const std::optional<Cyclic>& cyclic = setting.model.cyclic;
  if (!diameter || !cyclic->engine_order) return;
  const int wanted = cyclic->signed_alias(static_cast<long>(order) * *cyclic->engine_order);
  if (*diameter == wanted) return;
  parameters.reject(key,
                    fmt::format("names a mode of {} nodal diameters, which harmonic {} of engine "
                                "order {} does not excite.",
                                *diameter, order, *cyclic->engine_order),
                    fmt::format("Give that analysis nodal_diameter = {}.", wanted));
}

}  // namespace overtone::analysis::rom
