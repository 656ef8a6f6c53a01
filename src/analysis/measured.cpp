#include "analysis/measured.hpp"

#include <fmt/format.h>

#include <charconv>
#include <set>

#include "analysis/misfits.hpp"
#include "analysis/periodic/outline.hpp"
#include "analysis/tables/table.hpp"
#include "base/stated_units.hpp"

namespace overtone::analysis {
namespace {

constexpr std::size_t most_rows = 100'000;

/// A column CHANNEL_hN or CHANNEL_hN_phase.
struct HarmonicColumn {
  std::string channel;
  int order;
  bool is_phase;
  const Column* column;
};

/// So that "Frequency Hz" is frequency_hz.
std::string letters_of(std::string_view header) {
  std::string letters;
  for (const unsigned char letter : header) {
    if (std::string_view(" _-()[]").find(static_cast<char>(letter)) == std::string_view::npos)
      letters += static_cast<char>(std::tolower(letter));
  }
  return letters;
}

/// With the unit taken out of each header that has one.
std::vector<Column> with_units_apart(std::vector<Column> columns) {
  for (Column& column : columns) {
    if (!column.unit.empty()) continue;
    auto [name, unit] = split_header(column.name);
    column = {std::move(name), std::move(unit), std::move(column.values)};
  }
  return columns;
}

std::vector<double> times(std::vector<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

const Column* find(const std::vector<Column>& columns, std::string_view name) {
  const auto found = std::ranges::find_if(
      columns, [&](const Column& column) { return letters_of(column.name) == letters_of(name); });
  return found == columns.end() ? nullptr : &*found;
}

std::vector<HarmonicColumn> harmonic_columns(const std::vector<Column>& columns) {
  std::vector<HarmonicColumn> found;
  for (const Column& column : columns) {
    const std::string& name = column.name;
    const std::size_t mark = name.rfind("_h");
    if (mark == std::string::npos || name.starts_with("force_h")) continue;
    int order = 0;
    const std::string_view rest = std::from_chars(&name[mark + 2], &name[name.size()], order).ptr;
    if (order > 0 && (rest.empty() || rest == "_phase"))
      found.push_back({name.substr(0, mark), order, !rest.empty(), &column});
  }
  return found;
}

class Measured final : public Analysis {
 public:
  Measured(Parameters& parameters, const Setting& setting, const std::vector<Column>& columns) {
    const Outline* outline =
        setting
            .require("analysis", {"hbm", "epmc", "qsma", "vprnm", "peak", "epmc_rom", "vprnm_rom"})
            .outline();
    if (outline != nullptr) forced_ = outline->discretisation.forced;
    analysis_ = parameters.text("analysis");
    read_frequencies(parameters, columns);
    const auto copy = [&](const char* name, const auto& size_of_unit) {
      if (const Column* column = find(columns, name))
        table_.columns.push_back({name, "", times(column->values, size_of_unit(column->unit))});
    };
    const double newtons = newtons_in(setting.model.units.force).value_or(1.0);
    copy("level", [](const std::string&) { return 1.0; });
    copy("force",
         [&](const std::string& unit) { return newtons_in(unit).value_or(newtons) / newtons; });
    copy("zeta",
         [](const std::string& unit) { return unit.find('%') == std::string::npos ? 1.0 : 0.01; });
    read_amplitudes(parameters, setting.model, columns);
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{}, drawn over {}", counted(table_.rows(), "row"), analysis_);
  }
  [[nodiscard]] bool needs_system() const override { return false; }
  [[nodiscard]] bool accompanies_its_source() const override { return true; }

  [[nodiscard]] AnalysisResult run(int, const Context& context) const override {
    const AnalysisResult& target = context.result_of(analysis_);
    AnalysisResult result = table_;
    result.status = Status::finished;
    for (Column& column : result.columns) {
      if (const Column* own = find(target.columns, column.name)) column.unit = own->unit;
    }
    result.attributes["analysis"] = analysis_;
    if (find(target.columns, "zeta") == nullptr) {
      compare_response(target, result);
    } else if (find(result.columns, "zeta") != nullptr) {
      compare_backbone(target, result.attributes["point"] + "_h1", result);
    }
    return result;
  }

 private:
  void read_frequencies(Parameters& parameters, const std::vector<Column>& columns) {
    const Column* given = nullptr;
    for (const char* name : {"frequency_hz", "omega", "frequency", "freq", "f"}) {
      const Column* column = find(columns, name);
      // A unit of frequency tells f from a force.
      if (given == nullptr && column != nullptr && (name[1] != '\0' || hertz_in(column->unit)))
        given = column;
    }
    if (given == nullptr) {
      parameters.reject("file", "has no column frequency_hz or omega.",
                        "Give the table a header, as overtone ringdown and stepped-sine write it.");
    }
    if (given->values.size() > most_rows) {
      parameters.reject("file", fmt::format("has more than the limit of {} rows.", most_rows),
                        "Name the result of overtone ringdown or stepped-sine, and not a record.");
    }
    const std::string name = letters_of(given->name);
    const std::optional<double> stated = hertz_in(given->unit);
    if (!stated && name != "frequencyhz" && name != "omega") {
      table_.warnings.push_back(fmt::format(
          "The column {} is assumed to be in Hz. Call it frequency_hz, or omega if it is in rad/s.",
          given->name));
    }
    const double hertz = stated.value_or(name == "omega" ? to_hertz(1.0) : 1.0);
    const bool is_angular = std::abs(hertz * radians_per_cycle - 1.0) < 1e-12;
    table_.columns = {{"omega", "rad/s"}, {"frequency_hz", "Hz"}};
    for (const double value : given->values) {
      if (value <= 0.0 || std::isinf(value))
        parameters.reject("file", fmt::format("holds the frequency {}.", value),
                          "Remove that row.");
      table_.columns[0].values.push_back(is_angular ? value : value * hertz * radians_per_cycle);
      table_.columns[1].values.push_back(is_angular ? to_hertz(value) : value * hertz);
    }
  }

  /// Those of the channel that stands for `point`, under that name. Without a point, those of the
  /// channels that have a point's name.
  [[nodiscard]] static std::vector<HarmonicColumn> choose(Parameters& parameters,
                                                          const Model& model,
                                                          const std::vector<Column>& columns) {
    std::vector<HarmonicColumn> all = harmonic_columns(columns);
    if (const Column* amplitude = find(columns, "amplitude"); amplitude != nullptr && all.empty()) {
      if (!parameters.has("quantity") && !motion_in(amplitude->unit)) {
        parameters.reject("quantity",
                          "is missing, and the column amplitude does not say what it is.",
                          R"(Give "displacement", "velocity" or "acceleration".)");
      }
      all = {{"amplitude", 1, false, amplitude}};
    }
    std::set<std::string> channels;
    for (const HarmonicColumn& each : all) channels.insert(each.channel);
    if (channels.empty()) {
      parameters.reject("file", "has no column amplitude, and none such as tip_h1.",
                        "Give its amplitudes one of these headers.");
    }
    const auto is_unknown = [&](const HarmonicColumn& each) {
      return std::ranges::count(model.points, each.channel, &Point::name) == 0;
    };
    if (!parameters.has("point") && !parameters.has("channel") &&
        !std::ranges::all_of(all, is_unknown)) {
      std::erase_if(all, is_unknown);
      return all;
    }
    const std::string& point = model.points[read_point(parameters, "point", model)].name;
    std::string channel = channels.size() == 1 ? *channels.begin() : point;
    if (parameters.has("channel") || !channels.contains(channel))
      channel = *std::next(channels.begin(),
                           parameters.choice("channel", {channels.begin(), channels.end()}));
    std::erase_if(all, [&](const HarmonicColumn& each) { return each.channel != channel; });
    for (HarmonicColumn& each : all) each.channel = point;
    return all;
  }

  /// From the unit of an amplitude to the case's. The key `scale` replaces a stated unit.
  static double scale_of(Parameters& parameters, const Model& model, const Column& column,
                         int derivative) {
    const std::optional<MotionUnit> stated = motion_in(column.unit);
    if (parameters.has("scale") || !is_known_unit(column.unit))
      return parameters.number_or("scale", Bound::positive, 1.0);
    if (!stated || stated->derivative != derivative) {
      parameters.reject(
          "file",
          fmt::format("has {} in {}, which is no unit of {}.", column.name, column.unit,
                      std::array{"displacement", "velocity", "acceleration"}.at(derivative)),
          "Give the quantity that was measured, and a scale that replaces the unit.");
    }
    return stated->metres / metres_in(model.units.length).value_or(1.0);
  }

  void read_amplitudes(Parameters& parameters, const Model& model,
                       const std::vector<Column>& columns) {
    const std::vector<HarmonicColumn> chosen = choose(parameters, model, columns);
    std::optional<int> quantity;
    if (parameters.has("quantity"))
      quantity = parameters.choice("quantity", {"displacement", "velocity", "acceleration"});
    const std::optional<MotionUnit> first = motion_in(chosen.front().column->unit);
    for (const auto& [point, order, is_phase, column] : chosen) {
      const std::optional<MotionUnit> stated = is_phase ? first : motion_in(column->unit);
      const int derivative = quantity.value_or(stated ? stated->derivative : 0);
      // A derivative's phases would depend on conventions that the table does not state.
      if (is_phase && derivative > 0) continue;
      const double scale = is_phase ? radians_in(column->unit).value_or(1.0)
                                    : scale_of(parameters, model, *column, derivative);
      Column own{fmt::format("{}_h{}{}", point, order, is_phase ? "_phase" : ""),
                 is_phase ? "rad" : model.units.motion(0), column->values};
      for (std::size_t row = 0; row < own.values.size(); ++row)
        own.values[row] *=
            scale / std::pow(order * table_.column("omega")[row] / forced_, derivative);
      table_.columns.push_back(std::move(own));
    }
    if (!first && !parameters.has("scale") && model.units.length != "m") {
      table_.warnings.push_back(fmt::format(
          "The amplitudes state no unit, and are assumed to be in the case's, with lengths in {}. "
          "Give scale = 1 if that is so, or scale = {:.6g} if they are in SI units.",
          model.units.length, 1.0 / metres_in(model.units.length).value_or(1.0)));
    }
    table_.attributes["point"] = chosen.front().channel;
    if (find(table_.columns, "zeta") != nullptr &&
        find(table_.columns, chosen.front().channel + "_h1") == nullptr)
      parameters.reject("file", "has damping, but no amplitude of harmonic 1.", "Add that column.");
  }

  std::string analysis_;
  int forced_ = 1;
  AnalysisResult table_;
};

}  // namespace

std::unique_ptr<Analysis> read_measured(Parameters& parameters, const Setting& setting,
                                        const std::vector<Column>& columns) {
  return std::make_unique<Measured>(parameters, setting, with_units_apart(columns));
}

}  // namespace overtone::analysis
