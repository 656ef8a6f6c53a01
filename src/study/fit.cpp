#include "study/fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "algebra/least_squares.hpp"
#include "analysis/misfits.hpp"
#include "case/fit_keys.hpp"
#include "results/result_files.hpp"
#include "study/store/folders.hpp"

namespace overtone::study {
namespace {

namespace fs = std::filesystem;

/// A difference is taken over this part of a key's value. A shorter one would show the noise of
/// rows that are placed anew in each run.
constexpr double difference_step = 0.02;
/// Above this, a key's effect is that of the others to within the error of the differences.
constexpr double confounded = 300.0;
/// A run length above this doubles an interval, and is very rare with independent noise.
constexpr double long_run = 4.0;
/// A misfit below this is the error of the computed rows, which is always smooth.
constexpr double exact_misfit = 1e-3;
/// More would slow each run, and so many measured rows are interpolated.
constexpr std::size_t most_stops = 1000;

/// From 0 to 1 between a key's bounds: in equal ratios where they span decades.
struct KeyScale {
  const io::FitKeys::Key& key;

  [[nodiscard]] bool is_logarithmic() const { return key.low > 0.0 && key.high >= 30.0 * key.low; }
  [[nodiscard]] double value(double share) const {
    share = std::clamp(share, 0.0, 1.0);
    return is_logarithmic()
               ? std::clamp(key.low * std::pow(key.high / key.low, share), key.low, key.high)
               : std::lerp(key.low, key.high, share);
  }
  [[nodiscard]] double share(double value) const {
    return is_logarithmic() ? std::log(value / key.low) / std::log(key.high / key.low)
                            : (value - key.low) / (key.high - key.low);
  }
  [[nodiscard]] double step(double at) const {
    const double change =
        difference_step *
        std::max(std::abs(value(at)), is_logarithmic() ? 0.0 : 0.05 * (key.high - key.low));
    return std::min(share(value(at) + change) - at, 0.02);
  }
};

class Fitter {
 public:
  Fitter(const Case& input, const RunOptions& options, const Results& common, const Runner& run)
      : input_(input),
        keys_(io::read_fit(input)),
        folder_(result_folders({keys_.path}, options.folder)[0]),
        options_(options),
        common_(common),
        run_(run) {}

  [[nodiscard]] const fs::path& folder() const { return folder_; }

  Fit find() {
    const auto [start, residuals] = best_start();
    const auto steps = [&](const Vector& point) {
      return Vector(Vector::NullaryExpr(count(), [&](Index i) { return scale(i).step(point[i]); }));
    };
    const LeastSquares found = minimise_squares(
        [&](const std::vector<Vector>& points) {
          std::vector<Vector> all;
          for (const Vector& own : misfits_at(points)) all.push_back(compared(own));
          return all;
        },
        start, residuals, steps);
    best_ = found.point;
    fit_.runs += 1;
    fit_.has_converged = found.has_converged;
    fit_.misfit = std::sqrt((found.residuals.array().exp() - 1.0).square().mean());
    if (!found.has_converged)
      fit_.warnings.emplace_back(
          "The fit has not converged. These are the best values so far: start again from them.");
    const Uncertainty uncertainty = uncertainty_of(found);
    describe_keys(uncertainty);
    const double run = uncertainty.run_lengths.maxCoeff();
    if (run > long_run && fit_.misfit > exact_misfit) {
      fit_.warnings.push_back(fmt::format(
          "Neighbouring rows differ from the model in the same way, so about {:.0f} of them count "
          "as one. They share their noise, as in a ring-down, or the model has an error. The "
          "intervals are widened for that, but may still be too narrow.",
          run));
    }
    return fit_;
  }

  [[nodiscard]] Case best_case() const { return case_at(best_); }

 private:
  [[nodiscard]] Index count() const { return std::ssize(keys_.keys); }
  [[nodiscard]] KeyScale scale(Index key) const { return {keys_.keys[key]}; }

  [[nodiscard]] Case case_at(const Vector& point) const {
    Case own = input_;
    // Ten digits leave out the rounding in which two processors might differ, so a fit resumes on
    // either.
    for (Index i = 0; i < count(); ++i)
      own.overrides.push_back(
          fmt::format("{}={:.9e}", keys_.keys[i].name, scale(i).value(point[i])));
    return own;
  }

  [[noreturn]] void refuse(const std::string& problem, const std::string& remedy) const {
    throw InputError(keys_.path.string(), problem, remedy);
  }

  /// Runs the measured analyses at each point.
  std::vector<Vector> misfits_at(const std::vector<Vector>& points) {
    std::vector<Case> cases;
    std::vector<fs::path> folders;
    for (const Vector& point : points) {
      std::ranges::copy(stops_, std::back_inserter(cases.emplace_back(case_at(point)).overrides));
      folders.push_back(folder_ / "fit" / fmt::format("run_{:03}", ++fit_.runs));
    }
    RunOptions options = options_;
    options.only = keys_.measured;
    if (options.on_progress) {
      options.on_progress = [&](Progress progress) {
        progress.task = fmt::format("run {} of the fit: {}", fit_.runs, progress.task);
        options_.on_progress(progress);
      };
    }
    std::vector<Vector> all;
    const std::vector<CaseRun> runs = run_(cases, folders, options, common_);
    if (!std::exchange(has_run_, true)) find_stops(runs[0].results);
    for (const CaseRun& one : runs) {
      std::vector<double> values;
      for (const std::string& name : keys_.measured) {
        const analysis::Misfits own = analysis::misfits_of(one.results.analysis(name), keys_.use);
        values.insert(values.end(), own.values.begin(), own.values.end());
        quantities_.insert(own.quantities.begin(), own.quantities.end());
      }
      all.emplace_back(Vector::Map(values.data(), std::ssize(values)));
    }
    return all;
  }

  /// Gives each sweep a row at every measured frequency, in all later runs.
  void find_stops(const Results& results) {
    std::map<std::string, std::set<double>> stops;
    for (const std::string& name : keys_.measured) {
      const AnalysisResult& measured = results.analysis(name);
      const AnalysisResult& sweep = results.analysis(measured.attributes.at("analysis"));
      const auto unit = sweep.attributes.find("frequency_unit");
      if (unit == sweep.attributes.end() || sweep.attributes.contains("continued_in") ||
          sweep.rows() == 0)
        continue;
      const char* column = unit->second == "Hz" ? "frequency_hz" : "omega";
      const auto [low, high] = std::ranges::minmax(sweep.column(column));
      for (const double value : measured.column(column)) {
        if (value > low && value < high) stops[sweep.name].insert(value);
      }
    }
    for (const auto& [name, values] : stops) {
      if (values.size() <= most_stops)
        stops_.push_back(fmt::format("analysis.{}.stops=[{}]", nlohmann::json(name).dump(),
                                     fmt::join(values, ",")));
    }
  }

  /// Nothing if a run has not reached a row that the first did.
  [[nodiscard]] Vector compared(const Vector& misfits) const {
    return misfits.size() == rows_ && misfits(compared_).allFinite() ? Vector(misfits(compared_))
                                                                     : Vector();
  }

  /// The best of the case's own values and of some points that are spread between the bounds. A
  /// joint that never slips, or always does, shows no slope to follow.
  std::pair<Vector, Vector> best_start() {
    std::vector<Vector> points(2 * count() + 2, Vector(count()));
    const auto spread = static_cast<Index>(points.size()) - 1;
    for (Index i = 0; i < count(); ++i) {
      const io::FitKeys::Key& key = keys_.keys[i];
      const double own =
          key.start ? scale(i).share(std::clamp(*key.start, key.low, key.high)) : 0.4;
      points[0][i] = std::clamp(own, 0.02, 0.98);
      for (Index j = 0; j < spread; ++j)
        points[1 + j][i] =
            (static_cast<double>((j * (i + 1) + i) % spread) + 0.5) / static_cast<double>(spread);
    }
    const std::vector<Vector> misfits = misfits_at(points);
    for (const std::string& name : keys_.use) {
      if (quantities_.contains(name)) continue;
      refuse(fmt::format("fit.use holds {}, which is not compared in {}.", name,
                         fmt::join(keys_.measured, " or ")),
             "A backbone has zeta and frequency. A sweep has its amplitudes, such as tip_h1, and "
             "under control the force.");
    }
    const Vector& fullest = *std::ranges::max_element(
        misfits, {}, [](const Vector& own) { return own.array().isFinite().count(); });
    rows_ = fullest.size();
    for (Index row = 0; row < rows_; ++row) {
      const auto reach = std::ranges::count_if(misfits, [&](const Vector& own) {
        return own.size() == rows_ && std::isfinite(own[row]);
      });
      if (std::isfinite(fullest[row]) && 2 * reach >= std::ssize(misfits)) compared_.push_back(row);
    }
    if (std::ssize(compared_) < count()) {
      refuse(fmt::format("Only {} measured values can be compared with the model, which is too few "
                         "for {} keys.",
                         compared_.size(), count()),
             "A backbone needs the column zeta, and a sweep of several levels the column level. "
             "The analysis must cover the measured amplitudes, frequencies and levels.");
    }
    if (std::ssize(compared_) < rows_) {
      fit_.warnings.push_back(
          fmt::format("{} of {} measured values are left out, as they are not positive or the "
                      "analysis does not reach them.",
                      rows_ - std::ssize(compared_), rows_));
    }
    const auto size = [&](const Vector& own) {
      return compared(own).size() == 0 ? INFINITY : compared(own).norm();
    };
    const auto best = std::ranges::min_element(misfits, {}, size);
    const Vector& start = points[best - misfits.begin()];
    // The differences must not take the gain of exact rows for a slope.
    const Vector exact = stops_.empty() ? Vector() : compared(misfits_at({start})[0]);
    return {start, exact.size() > 0 ? exact : compared(*best)};
  }

  void describe_keys(const Uncertainty& uncertainty) {
    for (Index i = 0; i < count(); ++i) {
      const std::string& name = keys_.keys[i].name;
      const double width =
          uncertainty.inflations[i] > confounded ? INFINITY : uncertainty.half_widths[i];
      fit_.keys.push_back({name, scale(i).value(best_[i]), scale(i).value(best_[i] - width),
                           scale(i).value(best_[i] + width)});
      if (std::isinf(uncertainty.inflations[i])) {
        fit_.warnings.push_back(
            fmt::format("The data say nothing of {}: it does not change what was measured.", name));
        continue;
      }
      if (best_[i] < 5e-3 || best_[i] > 1.0 - 5e-3)
        fit_.warnings.push_back(
            fmt::format("{} lies at its bound, so its best value may be beyond that.", name));
      if (count() == 1 ||
          !(std::isinf(width) || (uncertainty.inflations[i] > 25.0 && width > 0.25)))
        continue;
      Vector others = uncertainty.correlations.col(i).cwiseAbs();
      others[i] = 0.0;
      const Index other = std::ranges::max_element(others) - others.begin();
      const std::string warning = fmt::format(
          "The data cannot tell {} and {} apart: a change of one is made up by the other. Fix one "
          "of them, or measure more.",
          keys_.keys[std::min(i, other)].name, keys_.keys[std::max(i, other)].name);
      if (uncertainty.inflations[i] > 25.0 && std::ranges::count(fit_.warnings, warning) == 0)
        fit_.warnings.push_back(warning);
    }
  }

  const Case& input_;
  io::FitKeys keys_;
  fs::path folder_;
  const RunOptions& options_;
  const Results& common_;
  const Runner& run_;
  std::set<std::string> quantities_;  ///< That the measurements have.
  std::vector<std::string> stops_;    ///< As overrides.
  bool has_run_ = false;
  Index rows_ = 0;
  std::vector<Index> compared_;
  Vector best_;
  Fit fit_;
};

void write_fit(const fs::path& path, const Fit& fit) {
  nlohmann::ordered_json file = {{"format_version", 1}, {"misfit", fit.misfit}, {"runs", fit.runs}};
  for (const auto& [name, value, low, high] : fit.keys)
    file["keys"][name] = {{"value", value}, {"low", low}, {"high", high}};
  file["converged"] = fit.has_converged;
  file["warnings"] = fit.warnings;
  io::write_text(path,
                 file.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n");
}

}  // namespace

Fit fit_case(const Case& input, const RunOptions& options, const Ranks& ranks, Results common,
             const Runner& run) {
  std::optional<Fitter> fitter;
  ranks.together([&] { fitter.emplace(input, options, common, run); });
  Fit fit = fitter->find();
  common.warnings = fit.warnings;
  common.arrays["fit"] = {{2}, "", {fit.misfit, static_cast<double>(fit.runs)}};
  for (const auto& [name, value, low, high] : fit.keys)
    common.arrays["fit." + name] = {{3}, "", {value, low, high}};
  fit.best = std::move(run({fitter->best_case()}, {fitter->folder()}, options, common).front());
  ranks.together([&] {
    if (ranks.rank() == 0) write_fit(fitter->folder() / "fit.json", fit);
  });
  return fit;
}

}  // namespace overtone::study
