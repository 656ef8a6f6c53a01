// What excites a superharmonic resonance, along the rows of another analysis.
#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "analysis/periodic/broadband.hpp"
#include "analysis/periodic/outline.hpp"
#include "analysis/tables/motion_table.hpp"

namespace overtone::analysis {
namespace {

constexpr const char* copied_columns[] = {"level", "omega", "frequency_hz"};

class Excitation final : public Analysis {
 public:
  Excitation(Parameters& parameters, const Setting& setting)
      : discretisation_(
            setting.require("along", {"hbm", "vprnm", "peak"}).outline()->discretisation),
        along_(parameters.text("along")),
        harmonic_(parameters.integer("superharmonic", 2, 1000)),
        mode_(read_mode(parameters, setting.model)) {
    if (discretisation_.forced > 1) {
      parameters.reject("along",
                        "names a subharmonic response, whose lower harmonics are no cause.",
                        "Name an analysis without the key subharmonic.");
    }
    if (!discretisation_.harmonics.find(harmonic_)) {
      parameters.reject("superharmonic",
                        fmt::format("is {}, which {} does not compute.", harmonic_, along_),
                        fmt::format("Add it to analysis.{}.harmonics.", along_));
    }
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("of mode {} by harmonic {}, along {}", mode_ + 1, harmonic_, along_);
  }
  void check(const solve::System& system) const override { check_mode(system, mode_); }

  [[nodiscard]] AnalysisResult run(int, const Context& context) const override {
    const solve::System& system = *context.system;
    const Model& model = system.model;
    const AnalysisResult& along = context.result_of(along_);
    const Matrix to_elements = model.to_elements;
    const Vector shape = system.structure->to_model(system.structure->shape(mode_));
    const Vector local_shape = model.from_elements.transpose() * shape;
    const Vector momentum = model.mass * shape;
    // The analysis may have chosen more harmonics and samples than it began with.
    const Discretisation discretisation = discretisation_of(along);
    Broadband broadband(system, discretisation, harmonic_);

    Table table = empty_table(model, along);
    for (std::size_t row = 0; row < along.rows(); ++row) {
      context.progress(static_cast<double>(row) / static_cast<double>(along.rows()));
      Matrix motion = slice_of(along, "coefficients", row);
      if (discretisation.harmonics.has_mean()) motion.col(0) -= system.prestress.displacement;
      const Matrix forces =
          broadband.forces(to_elements * motion, along.column("omega")[row], false);
      const Matrix modal = local_shape.asDiagonal() * forces;

      // The total, then x, y and the normal. An element with one tangent has it along x.
      Matrix sums = Matrix::Zero(4, 2);
      Vector by_element(model.element_count());
      model.for_each_element([&](Index element, Index first, int size) {
        for (int i = 0; i < size; ++i)
          sums.row(i > 0 && i == size - 1 ? 3 : 1 + i) += modal.row(first + i);
        by_element[element] = modal.middleRows(first, size).colwise().sum().norm();
      });
      sums.row(0) = modal.colwise().sum();

      std::vector<double> values;
      for (const char* name : copied_columns) values.push_back(along.column(name)[row]);
      for (const auto sum : sums.rowwise())
        values.insert(values.end(), {sum.norm(), std::atan2(sum[1], sum[0])});
      const Matrix response = motion.middleCols(discretisation.harmonics.cosine(harmonic_), 2);
      values.insert(values.end(), {alignment(model.from_elements * forces, response),
                                   alignment(sums.row(0), momentum.transpose() * response),
                                   along.column("branch")[row]});
      table.add_row(values);
      table.append_to("element_excitation", by_element);
    }

    AnalysisResult result = std::move(table).finish();
    result.attributes = along.attributes;
    result.attributes.merge(
        std::map<std::string, std::string>{{"along", along_}, {"along_type", along.type}});
    result.attributes["superharmonic"] = std::to_string(harmonic_);
    result.attributes["mode"] = std::to_string(mode_ + 1);
    if (const auto why = why_elements_miss(system, mode_, harmonic_))
      result.warnings.push_back(*why);
    if (along.arrays.contains("doubled_rows"))
      result.warnings.push_back(fmt::format(
          "Where {} has a doubled period, the harmonics between the whole ones are left out.",
          along_));
    if (along.status == Status::stopped) {
      stop(result, fmt::format("It covers only the first {} rows of {}.", result.rows(), along_));
    }
    return result;
  }

 private:
  static Table empty_table(const Model& model, const AnalysisResult& along) {
    const std::string unit = fmt::format("{}/{}", model.units.force, model.units.root_mass);
    Table table({});
    for (const char* name : copied_columns)
      table.add_column(name, std::ranges::find(along.columns, name, &Column::name)->unit);
    for (const std::string name :
         {"excitation", "excitation_x", "excitation_y", "excitation_normal"}) {
      table.add_column(name, unit);
      table.add_column(name + "_phase", "rad");
    }
    for (const char* name : {"vprnm_residual", "vprnm_residual_filtered", "branch"})
      table.add_column(name, "");
    table.add_array("element_excitation", unit, {model.element_count()});
    return table;
  }

  Discretisation discretisation_;
  std::string along_;
  int harmonic_;
  Index mode_;
};

}  // namespace

std::unique_ptr<Analysis> read_excitation(Parameters& parameters, const Setting& setting) {
  parameters.expect({"along", "superharmonic", "mode"});
  return std::make_unique<Excitation>(parameters, setting);
}

}  // namespace overtone::analysis
