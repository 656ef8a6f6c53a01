// The linear modes of the prestressed structure with every slider stuck.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/analysis.hpp"
#include "analysis/sector_modes.hpp"
#include "analysis/settings.hpp"
#include "analysis/tables/table.hpp"
#include "solve/structure/system.hpp"

namespace overtone::analysis {
namespace {

constexpr int usual_count = 10;

/// Whether the structure may have more modes than it has found.
bool is_partial(const solve::System& system) {
  const solve::ModalBasis& basis = system.decomposition.basis;
  const Index with_mass = (basis.mass.array() > 1e-14 * basis.mass[0]).count() - basis.rigid_count;
  return basis.is_partial() || std::ssize(system.structure->modes()) < with_mass;
}

class Modes final : public Analysis {
 public:
  explicit Modes(Parameters& parameters) {
    parameters.expect({"count"});
    if (parameters.has("count")) count_ = parameters.integer("count", 1, 1'000'000);
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("up to {} modes", count_.value_or(usual_count));
  }

  [[nodiscard]] AnalysisResult run(int, const Context& context) const override {
    const solve::System& system = *context.system;
    const std::vector<solve::Mode>& modes = system.structure->modes();
    const std::string unit = fmt::format("1/{}", system.model.units.root_mass);
    Table table({{"mode"}, {"omega", "rad/s"}, {"frequency_hz", "Hz"}, {"zeta"}});
    for (const Point& point : system.model.points) table.add_column(point.name, unit);
    table.add_array("shapes", unit, {system.model.size()});

    const Index count = std::min<Index>(count_.value_or(usual_count), std::ssize(modes));
    int unstable = 0;
    std::vector<Index> complex;
    for (Index mode = 0; mode < count; ++mode) {
      const auto [omega, zeta] = modes[mode];
      if (std::isnan(omega)) {
        ++unstable;
        continue;
      }
      if (system.structure->is_complex(mode)) complex.push_back(mode + 1);
      const Vector shape = system.structure->shape(mode);
      // BLAS refuses a matrix of no rows.
      const Vector at_points = system.points.lazyProduct(shape);
      std::vector<double> row = {static_cast<double>(mode + 1), omega, to_hertz(omega), zeta};
      row.insert(row.end(), at_points.begin(), at_points.end());
      table.add_row(row);
      table.append_to("shapes", system.structure->to_model(shape));
    }

    AnalysisResult result = std::move(table).finish();
    if (count > 0) check_reach(system, modes[count - 1].omega, result);
    if (count_ > count) {
      result.warnings.push_back(fmt::format("count is {}, but only {} modes {}.", *count_, count,
                                            is_partial(system) ? "are found in a model of this size"
                                                               : "have both mass and stiffness"));
    }
    if (!complex.empty()) {
      result.warnings.push_back(fmt::format(
          "The unsymmetric stiffness makes these modes complex: {}. The shapes of each pair are "
          "the real and the imaginary part of one of the two.",
          fmt::join(complex, ", ")));
    }
    if (unstable > 0) {
      result.status = Status::stopped;
      result.reason = fmt::format(
          "The stiffness is negative in the first {} of the modes, which have no frequency. If "
          "they are rigid but for rounding, set model.rigid_modes.",
          unstable);
    }
    return result;
  }

 private:
  std::optional<int> count_;
};

}  // namespace

std::unique_ptr<Analysis> read_modes(Parameters& parameters, const Setting& setting) {
  if (setting.model.cyclic) return read_sector_modes(parameters, setting.model);
  return std::make_unique<Modes>(parameters);
}

}  // namespace overtone::analysis
