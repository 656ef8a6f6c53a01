// The linear modes of a wheel, by nodal diameter.
#include "analysis/sector_modes.hpp"

#include <fmt/format.h>

#include "analysis/settings.hpp"
#include "analysis/tables/table.hpp"
#include "solve/structure/sector.hpp"

namespace overtone::analysis {
namespace {

class SectorModes final : public Analysis {
 public:
  SectorModes(Parameters& parameters, const Model& model) {
    parameters.expect({"count", "nodal_diameters"});
    if (parameters.has("count")) count_ = parameters.integer("count", 1, 1'000'000);
    const int most = model.cyclic->sectors / 2;
    if (!parameters.has("nodal_diameters")) {
      diameters_.resize(most + 1);
      std::iota(diameters_.begin(), diameters_.end(), 0);
      return;
    }
    for (const double diameter : parameters.numbers("nodal_diameters", Bound::not_negative)) {
      if (diameter != std::floor(diameter) || diameter > most)
        parameters.reject("nodal_diameters", fmt::format("holds {}.", diameter),
                          fmt::format("List whole numbers from 0 to {}.", most));
      diameters_.push_back(static_cast<int>(diameter));
    }
    if (diameters_.empty())
      parameters.reject("nodal_diameters", "is empty.", "Leave it out for all.");
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("up to {} in each of {}", counted(count_.value_or(usual), "mode"),
                       counted(diameters_.size(), "nodal diameter"));
  }
  [[nodiscard]] int curves() const override { return static_cast<int>(diameters_.size()); }

  [[nodiscard]] AnalysisResult run(int curve, const Context& context) const override {
    const Model& model = context.system->model;
    const int diameter = diameters_[curve];
    const std::unique_ptr<solve::Wave> wave = context.system->sector->find_wave(diameter);
    const std::vector<solve::Mode>& modes = wave->blocks().modes();
    const std::string unit = fmt::format("1/{}", model.units.root_mass);
    Table table({{"mode"}, {"omega", "rad/s"}, {"frequency_hz", "Hz"}, {"zeta"}});
    for (const Point& point : model.points) table.add_column(point.name, unit);
    table.add_column("nodal_diameter", "");
    for (const char* name : {"shapes", "sine_shapes"}) table.add_array(name, unit, {model.size()});

    const Index count = std::min<Index>(count_.value_or(usual), std::ssize(modes));
    bool is_unstable = false;
    for (Index mode = 0; mode < count; ++mode) {
      const auto [omega, zeta] = modes[mode];
      is_unstable = is_unstable || std::isnan(omega);
      if (std::isnan(omega)) continue;
      const ComplexMatrix shape = wave->to_model(wave->shape(mode).cast<std::complex<double>>());
      std::vector<double> row = {static_cast<double>(mode + 1), omega, to_hertz(omega), zeta};
      for (const Point& point : model.points) row.push_back(std::abs(shape.col(0).dot(point.row)));
      row.push_back(diameter);
      table.add_row(row);
      table.append_to("shapes", shape.real());
      table.append_to("sine_shapes", shape.imag());
    }
    AnalysisResult result = std::move(table).finish();
    result.attributes["sectors"] = std::to_string(model.cyclic->sectors);
    if (count > 0) check_reach(*context.system, modes[count - 1].omega, result);
    if (count_ > count)
      result.warnings.push_back(
          fmt::format("count is {}, but some nodal diameters have only {} modes.", *count_, count));
    if (is_unstable)
      stop(result,
           fmt::format("The stiffness is negative in a mode of {} nodal diameters.", diameter));
    return result;
  }

 private:
  static constexpr int usual = 10;
  std::optional<int> count_;
  std::vector<int> diameters_;
};

}  // namespace

std::unique_ptr<Analysis> read_sector_modes(Parameters& parameters, const Model& model) {
  return std::make_unique<SectorModes>(parameters, model);
}

}  // namespace overtone::analysis
