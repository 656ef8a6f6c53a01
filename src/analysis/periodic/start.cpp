#include "analysis/periodic/start.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/periodic/outline.hpp"
#include "analysis/tables/motion_table.hpp"

namespace overtone::analysis {

using solve::Scalar;

Parameters::Words Start::keys() {
  return {"analysis", "results", "row", "level", "q", "omega", "frequency_hz", "coefficients"};
}

Start::Start(Parameters& parameters, const Setting& setting, const Parameters::Words& types,
             int forced)
    : forced_(forced) {
  Parameters& table = parameters.table("start");
  table.expect(keys());
  if (table.which({{"analysis", "results", "row", "level", "q"}, {"coefficients"}}) == 1) {
    read_coefficients(table, setting);
    return;
  }
  analysis_ = table.text("analysis");
  if (table.has("results")) {
    read_stored(table, setting, types);
    return;
  }
  const Outline& outline = *setting.require("start.analysis", types).outline();
  forced_ = outline.discretisation.forced;
  read_choice(table, !outline.forcing);
}

void Start::read_choice(Parameters& table, bool is_mode) {
  is_forced_ = !is_mode;
  // A case may choose the row in another way than the case that it extends.
  table.which({{"level", "q", "omega", "frequency_hz"}, {"row"}});
  table.which({{"omega"}, {"frequency_hz"}});
  table.which({{"level"}, {"q"}});
  if (const char* other = is_mode ? "level" : "q"; table.has(other)) {
    table.reject(other, fmt::format("is no column of {}.", analysis_),
                 fmt::format("Choose the row by {}.", is_mode ? "q" : "level"));
  }
  for (const char* key : {"level", "q", "omega", "frequency_hz"}) {
    if (table.has(key)) nearest_.emplace_back(key, table.number(key, Bound::positive));
  }
  if (!table.has("row")) return;
  row_ = table.integer("row", 1, std::numeric_limits<int>::max()) - 1;
}

void Start::read_stored(Parameters& table, const Setting& setting, const Parameters::Words& types) {
  const AnalysisResult result = setting.stored("start.results", analysis_);
  if (std::ranges::count(types, result.type) == 0) {
    table.reject("analysis", fmt::format("names {}, whose type is {}.", analysis_, result.type),
                 fmt::format("Name an analysis of type {}.", fmt::join(types, " or ")));
  }
  if (!result.arrays.contains("coefficients"))
    table.reject("analysis",
                 fmt::format("names {}, whose rows are of different models.", analysis_),
                 "Name an analysis without the key over.");
  const auto coordinates = static_cast<Index>(result.arrays.at("coefficients").shape[2]);
  if (coordinates != setting.model.size()) {
    table.reject("results",
                 fmt::format("are of a model of {} coordinates, and this one has {}.", coordinates,
                             setting.model.size()),
                 "Name results of the same model.");
  }
  const auto subharmonic = result.attributes.find("subharmonic");
  forced_ = subharmonic == result.attributes.end() ? 1 : std::stoi(subharmonic->second);
  read_choice(table, result.type == "epmc");
  known_ = pick(result);
  if (!known_) table.reject("", "finds no row.", why_missing());
}

void Start::read_coefficients(Parameters& table, const Setting& setting) {
  const auto [shape, unit, values] = setting.matrix("start.coefficients");
  const Index size = setting.model.size();
  Matrix given = Eigen::Map<const Matrix>(values.data(), static_cast<Index>(shape[1]),
                                          static_cast<Index>(shape[0]));
  if (given.rows() != size) given.transposeInPlace();
  if (given.rows() != size || given.cols() % 2 == 0 || given.cols() < 3) {
    table.reject("coefficients", fmt::format("is {} by {}.", shape[0], shape[1]),
                 fmt::format("Give rows of {}: the mean, then the cosine and the sine of harmonics "
                             "1, 2 and so on.",
                             counted(size, "coordinate")));
  }
  known_ = {{Harmonics::up_to(static_cast<int>(given.cols() / 2)), 0, forced_}, {given}};
  if (table.has("omega") || table.has("frequency_hz"))
    known_->state[Scalar::omega] = read_frequencies(table, forced_).omega.from;
}

std::optional<Start::Stored> Start::pick(const AnalysisResult& result) const {
  const auto distance = [&](std::size_t row) {
    double sum = 0.0;
    for (const auto& [name, value] : nearest_)
      sum += std::abs(result.column(name)[row] / value - 1.0);
    return sum;
  };
  std::size_t row = row_.value_or(nearest_.empty() ? result.rows() - 1 : 0);
  if (row >= result.rows()) return std::nullopt;
  for (std::size_t other = 1; other < result.rows(); ++other) {
    if (distance(other) < distance(row)) row = other;
  }
  for (const auto& [name, value] : nearest_) {
    if (std::abs(std::log2(result.column(name)[row] / value)) > 1.0) return std::nullopt;
  }
  auto [period, harmonics, coefficients] = whole_motion(result, "coefficients", row);
  const Discretisation layout{std::move(harmonics), 0, forced_ * period};
  return Stored{layout, with_forcing_of(result, row, std::move(coefficients), layout.forced)};
}

std::optional<Start::Motion> Start::motion(const Context& context) const {
  std::optional<Motion> found = known_ ? known_ : pick(context.result_of(analysis_));
  if (!found) return std::nullopt;
  Matrix& motion = found->state.motion;
  // Bare coefficients without a mean stand for a motion about the prestress.
  if (found->discretisation.harmonics.has_mean() && !motion.col(0).isZero(0.0))
    motion.col(0) -= context.system->prestress.displacement;
  motion = context.system->from_model(motion, found->discretisation.harmonics);
  return found;
}

std::string Start::why_missing() const {
  if (row_) return fmt::format("{} has no row {} to start from.", analysis_, *row_ + 1);
  return fmt::format("{} has no row{} to start from.", analysis_,
                     nearest_.empty() ? "" : " within a factor of 2 of the values given");
}

}  // namespace overtone::analysis
