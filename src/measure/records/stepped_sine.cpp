#include "measure/records/stepped_sine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "measure/records/channels.hpp"

namespace overtone::records {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
constexpr int usual_harmonics = 7;
constexpr int most_harmonics = 100;

const RecordChannel* force_of(const Record& record, const Channels& channels,
                              const SteppedSineOptions& options) {
  if (options.force) return &channels.chosen(*options.force);
  const auto found = channels.forces();
  if (found.size() > 1) {
    throw InputError(record.name,
                     fmt::format("The record has several forces: {}.", names_of(found)),
                     "Choose one with --force.");
  }
  return found.empty() ? nullptr : found.front();
}

std::vector<const RecordChannel*> responses_of(const Record& record, const Channels& channels,
                                               const SteppedSineOptions& options,
                                               const RecordChannel* force) {
  std::vector<const RecordChannel*> found;
  found.reserve(options.channels.size());
  for (const std::string& choice : options.channels) found.push_back(&channels.chosen(choice));
  if (!found.empty()) return found;
  found = channels.responses();
  std::erase(found, force);
  if (found.empty()) {
    throw InputError(record.name, "The record has a force, but no response.",
                     "Name one with --channel.");
  }
  return found;
}

/// A point that two channels measure takes their full names.
std::vector<std::string> points_of(const std::vector<const RecordChannel*>& responses) {
  std::vector<std::string> points;
  for (const RecordChannel* channel : responses) {
    const bool is_shared = std::ranges::any_of(responses, [&](const RecordChannel* other) {
      return other != channel && point_of(*other) == point_of(*channel);
    });
    points.push_back(is_shared ? channel->name : point_of(*channel));
  }
  return points;
}

/// Cuts `rows` wherever `marker` changes.
std::vector<Rows> steps_of(const Record& record, Rows rows, const RecordChannel* marker) {
  std::vector<Rows> steps{rows};
  for (std::size_t row = rows.first; marker != nullptr && row < rows.end; ++row) {
    if (std::isnan(marker->values[row])) {
      throw InputError(record.name,
                       fmt::format("Sample {} of \"{}\" is missing.", row + 1, marker->name),
                       "Give it in every row, or remove the column.");
    }
    if (row == rows.first || marker->values[row] == marker->values[row - 1]) continue;
    steps.back().end = row;
    steps.push_back({row, rows.end});
  }
  return steps;
}

void require_same_clock(const Signal& one, const Signal& other) {
  const auto last = static_cast<double>(one.values.size());
  if (std::abs(one.start - other.start) + std::abs(one.time(last) - other.time(last)) >
      0.01 * one.step) {
    throw one.error(fmt::format("\"{}\" and \"{}\" were not sampled at the same times.",
                                one.channel, other.channel),
                    "Choose channels that were recorded together.");
  }
}

void add_once(std::vector<std::string>& list, const std::string& sentence) {
  if (!sentence.empty() && std::ranges::count(list, sentence) == 0) list.push_back(sentence);
}

/// In (-pi, pi].
double wrapped(double angle) {
  const double rest = std::remainder(angle, two_pi);
  return rest <= -std::numbers::pi ? rest + two_pi : rest;
}

}  // namespace

SteppedSine::SteppedSine(SteppedSineOptions options)
    : options_(std::move(options)), harmonics_(options_.harmonics.value_or(usual_harmonics)) {
  if (harmonics_ < 1 || harmonics_ > most_harmonics) {
    throw InputError("--harmonics", fmt::format("{} harmonics are asked for.", harmonics_),
                     fmt::format("Give 1 to {}.", most_harmonics));
  }
}

void SteppedSine::add(const Record& record) {
  const Channels channels(record, options_.record);
  const RecordChannel* force = force_of(record, channels, options_);
  const auto responses = responses_of(record, channels, options_, force);
  const std::vector<std::string> points = points_of(responses);
  if (rows_.empty()) points_ = points;
  if (points != points_) {
    throw InputError(record.name,
                     fmt::format("The record has the points {}, but the first has {}.",
                                 fmt::join(points, ", "), fmt::join(points_, ", ")),
                     "Choose the same channels of each with --channel.");
  }
  if (force == nullptr) {
    warnings_.push_back(
        fmt::format("{} has no force, so what depends on it is nan. Name its channel with --force.",
                    record.name));
  }

  const RecordChannel* hertz = channels.called({"frequency_hz"});
  const RecordChannel* given = hertz != nullptr ? hertz : channels.called({"omega"});
  const RecordChannel* marker = channels.called({"step"});
  if (marker == nullptr) marker = given;
  // A MAT file may give either as one number.
  if (marker != nullptr && marker->values.size() == 1) marker = nullptr;
  for (const RecordChannel* channel : responses)
    channels.require_same_length(*responses[0], *channel);
  for (const RecordChannel* channel : {force, marker, given}) {
    if (channel == nullptr || (channel == given && given->values.size() == 1)) continue;
    channels.require_same_length(*responses[0], *channel);
  }

  for (const std::string& warning : channels.warnings()) add_once(warnings_, warning);
  std::optional<double> force_scale;
  if (options_.force_scale != 1.0 || !options_.converts_force_unit)
    force_scale = options_.force_scale;
  for (const Rows rows : steps_of(record, channels.window(*responses[0]), marker)) {
    std::vector<Signal> signals;
    if (force != nullptr) signals.push_back(channels.force(*force, rows, force_scale));
    for (const RecordChannel* channel : responses) {
      signals.push_back(channels.response(*channel, rows));
      require_same_clock(signals.front(), signals.back());
    }
    for (const Signal& signal : signals) {
      add_once(warnings_, signal.assumption);
      add_once(conversions_, signal.conversion);
    }
    std::optional<double> frequency = options_.frequency_hz;
    if (!frequency && given != nullptr) {
      frequency = given->values[std::min(rows.end, given->values.size()) - 1] /
                  (given == hertz ? 1.0 : two_pi);
    }
    add_step(signals, force != nullptr, frequency);
  }
}

void SteppedSine::add_step(const std::vector<Signal>& signals, bool has_force,
                           std::optional<double> hertz) {
  const Signal& first = signals.front();
  if (hertz && !(*hertz > 0.0)) {
    throw first.error(fmt::format("The frequency is {:g} Hz.", *hertz), "Give a positive one.");
  }
  const SteadyState state = find_steady_state(signals, hertz, harmonics_);
  Row row{.hertz = hertz.value_or(first.hertz(state.frequency))};
  const int resolved = static_cast<int>(state.fits[0].coefficients.size()) - 1;
  if (options_.harmonics && resolved < harmonics_) {
    throw first.error(fmt::format("Harmonic {} of {:g} Hz is near or above half the sampling rate, "
                                  "the Nyquist frequency of {:g} Hz.",
                                  harmonics_, row.hertz, 0.5 / first.step),
                      fmt::format("Lower --harmonics to {}, or sample faster.", resolved));
  }
  harmonics_ = std::min(harmonics_, resolved);
  if (!state.doubt.empty()) {
    warnings_.push_back(fmt::format("In {} at {:g} Hz, {}.", first.source, row.hertz, state.doubt));
  }
  if (has_force) row.force = state.fits[0].coefficients;
  for (std::size_t k = has_force ? 1 : 0; k < signals.size(); ++k) {
    Harmonics& motion = row.points.emplace_back(state.fits[k].coefficients);
    for (int integration = 0; integration < signals[k].derivative; ++integration) {
      motion[0] = unknown;
      // The motion is Re(c exp(-i n w t)).
      for (int order = 1; order <= resolved; ++order) {
        motion[order] /= Complex(0.0, -order * two_pi * row.hertz);
      }
    }
  }
  rows_.push_back(std::move(row));
}

/// Plots join the rows of one level, so a force that is meant to be constant must give one value.
std::vector<double> SteppedSine::levels() const {
  std::vector<double> forces;
  forces.reserve(rows_.size());
  for (const Row& row : rows_) {
    forces.push_back(options_.level.value_or(row.force.empty() ? unknown : std::abs(row.force[1])));
  }
  for (auto first = forces.begin(); first != forces.end() && !options_.level;) {
    const auto end = std::find_if_not(first + 1, forces.end(), [&](double force) {
      return std::abs(force - *first) <= 0.02 * *first;
    });
    const auto middle = first + (end - first) / 2;
    std::nth_element(first, middle, end);
    const double digit = std::pow(10.0, 5.0 - std::floor(std::log10(*middle)));
    std::fill(first, end, *middle > 0.0 ? std::round(*middle * digit) / digit : double{*middle});
    first = end;
  }
  return forces;
}

AnalysisResult SteppedSine::table() const {
  if (rows_.empty()) throw InputError("stepped-sine", "There is no record.", "Give one or more.");
  AnalysisResult result{.name = "stepped-sine", .type = "stepped-sine", .status = Status::finished};
  result.warnings = warnings_;
  if (!conversions_.empty())
    result.attributes["conversions"] = fmt::format("{}", fmt::join(conversions_, " "));
  const std::vector<double> level = levels();
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    const Row& row = rows_[index];
    std::size_t column = 0;
    const auto put = [&](const std::string& name, double value, const char* unit = "") {
      if (index == 0) result.columns.push_back({name, unit});
      result.columns[column++].values.push_back(value);
    };
    const auto put_harmonic = [&](const std::string& point, const Harmonics& parts, int order,
                                  double reference) {
      put(fmt::format("{}_h{}", point, order), std::abs(parts[order]));
      put(fmt::format("{}_h{}_phase", point, order), wrapped(std::arg(parts[order]) - reference),
          "rad");
    };
    const Harmonics force = row.force.empty() ? Harmonics(harmonics_ + 1, unknown) : row.force;
    put("level", level[index]);
    put("omega", two_pi * row.hertz, "rad/s");
    put("frequency_hz", row.hertz, "Hz");
    put("force", std::abs(force[1]));
    for (std::size_t k = 0; k < points_.size(); ++k) {
      const Harmonics& motion = row.points[k];
      put(points_[k] + "_h0", motion[0].real());
      put_harmonic(points_[k], motion, 1, std::arg(force[1]));
      for (int order = 2; order <= harmonics_; ++order) {
        put_harmonic(points_[k], motion, order, order * std::arg(motion[1]));
      }
      put(points_[k] + "_peak", peak_of(std::span(motion).first(harmonics_ + 1)));
    }
    put("branch", 1.0);
    for (int order = 2; order <= harmonics_; ++order) {
      put_harmonic("force", force, order, order * std::arg(force[1]));
    }
  }
  return result;
}

}  // namespace overtone::records
