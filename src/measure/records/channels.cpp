#include "measure/records/channels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include "base/cell_names.hpp"
#include "base/stated_units.hpp"

namespace overtone::records {
namespace {

/// "Time" for "Time (ms)".
std::string without_unit(const std::string& name) {
  const bool has_unit = name.ends_with(')') || name.ends_with(']');
  const std::size_t bracket = has_unit ? name.find_last_of("([") : std::string::npos;
  if (bracket == std::string::npos || bracket == 0) return name;
  // "data(2)" is a column of a matrix.
  if (name.find_first_not_of("0123456789", bracket + 1) == name.size() - 1) return name;
  return name.substr(0, name.find_last_not_of(' ', bracket - 1) + 1);
}

std::string lowered(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return text;
}

bool mentions(const RecordChannel& channel, std::string_view word) {
  return lowered(channel.name).find(word) != std::string::npos;
}

/// Without its case, its unit, and the struct that it is a field of.
std::string plain_name(const RecordChannel& channel) {
  const std::string name = lowered(without_unit(channel.name));
  return name.substr(name.rfind('.') + 1);
}

/// As the file states it, apart from the name or within it. A name may also be a unit alone.
std::string unit_of(const RecordChannel& channel) {
  if (!channel.unit.empty()) return channel.unit;
  const NameAndUnit header = split_header(channel.name);
  const bool is_unit = header.name == "g" || header.name.find('/') != std::string::npos;
  return header.unit.empty() && is_unit && motion_in(header.name) ? header.name : header.unit;
}

/// The unit of a channel of times [s].
double time_unit(const RecordChannel& channel) {
  if (const auto seconds = seconds_in(unit_of(channel))) return *seconds;
  std::string name = lowered(channel.name);
  name.erase(name.find_last_not_of(")] ") + 1);
  const std::string unit = name.substr(name.find_last_of("([ _/") + 1);
  return seconds_in(unit).value_or(1.0);
}

/// Whether it rises as time does. A few faults pass, so that the check of time steps reports them.
bool rises(const RecordChannel& channel) {
  std::size_t ups = 0;
  std::size_t downs = 0;
  for (std::size_t k = 1; k < channel.values.size(); ++k) {
    ups += channel.values[k] > channel.values[k - 1] ? 1 : 0;
    downs += channel.values[k] < channel.values[k - 1] ? 1 : 0;
  }
  return ups > 20 * downs;
}

constexpr std::array quantity_names{"a displacement", "a velocity", "an acceleration"};

template <class Predicate>
std::vector<const RecordChannel*> those(const Record& record, const Predicate& is_wanted) {
  std::vector<const RecordChannel*> found;
  for (const RecordChannel& channel : record.channels) {
    if (channel.values.size() > 1 && is_wanted(channel)) found.push_back(&channel);
  }
  return found;
}

bool is_one_of(const std::string& name, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, name) != words.end();
}

}  // namespace

Channels::Channels(const Record& record, const RecordOptions& options)
    : record_(record), options_(options), rate_hz_(options.rate_hz) {
  if (those(record, [](const RecordChannel&) { return true; }).empty()) {
    throw InputError(record.name, "The record has too few cycles: no channel has two samples.",
                     "Give a record with one sample in each row.");
  }
  find_time();
  if (rate_hz_ && !(*rate_hz_ > 0.0 && std::isfinite(*rate_hz_))) {
    throw InputError(record.name, fmt::format("The sampling rate is {} Hz.", *rate_hz_),
                     "Give a positive --rate.");
  }
}

void Channels::find_time() {
  auto found = those(record_, [](const RecordChannel& channel) {
    const std::string name = plain_name(channel);
    return channel.time.empty() && rises(channel) &&
           (name == "t" || name.starts_with("t_") || name.starts_with("time"));
  });
  if (options_.time) found = {&chosen(*options_.time)};
  if (found.empty() && !rate_hz_) {
    const RecordChannel* rate = called({"fs", "rate", "sample_rate", "sampling_rate"});
    const RecordChannel* step = called({"dt"});
    if (rate != nullptr && rate->values.size() == 1) rate_hz_ = rate->values[0];
    if (!rate_hz_ && step != nullptr && step->values.size() == 1) rate_hz_ = 1.0 / step->values[0];
  }
  if (found.empty()) {
    found = those(record_, [](const RecordChannel& channel) {
      return channel.time.empty() && rises(channel) &&
             !is_one_of(plain_name(channel), {"step", "omega", "frequency_hz"});
    });
  }
  if (found.size() > 1 && !rate_hz_) {
    throw InputError(record_.name, fmt::format("Any of {} could be the time.", names_of(found)),
                     "Choose one with --time.");
  }
  if (found.empty()) return;
  time_ = found.front();
  time_unit_ = time_unit(*time_);
}

const RecordChannel& Channels::chosen(const std::string& choice) const {
  const auto& all = record_.channels;
  const auto named = std::ranges::find(all, choice, &RecordChannel::name);
  if (named != all.end()) return *named;
  const auto unitless = those(record_, [&](const RecordChannel& channel) {
    return in_short(without_unit(channel.name)) == in_short(choice) || channel.unit == choice;
  });
  if (unitless.size() == 1) return *unitless.front();
  std::size_t place = 0;
  const char* end = choice.data() + choice.size();
  if (std::from_chars(choice.data(), end, place).ptr == end && place >= 1 && place <= all.size()) {
    return all[place - 1];
  }
  throw InputError(
      record_.name, fmt::format("The record has no channel \"{}\".", choice),
      fmt::format("It has {}.",
                  names_of(those(record_, [](const RecordChannel&) { return true; }))));
}

const RecordChannel* Channels::called(std::initializer_list<std::string_view> words) const {
  for (const RecordChannel& channel : record_.channels) {
    if (is_one_of(plain_name(channel), words)) return &channel;
  }
  return nullptr;
}

std::vector<const RecordChannel*> Channels::forces() const {
  auto named =
      those(record_, [](const RecordChannel& channel) { return mentions(channel, "force"); });
  if (!named.empty()) return named;
  return those(record_, [](const RecordChannel& channel) { return newtons_in(unit_of(channel)); });
}

std::vector<const RecordChannel*> Channels::responses() const {
  const auto is_derived = [&](const RecordChannel& channel) {
    return derivative_in_name(channel.name) > 0 &&
           std::ranges::any_of(record_.channels, [&](const RecordChannel& other) {
             return channel.name.starts_with(other.name) &&
                    is_one_of(channel.name.substr(other.name.size()),
                              {"_velocity", "_acceleration", "_absolute_acceleration"});
           });
  };
  const std::vector<const RecordChannel*> loads = forces();
  auto found = those(record_, [&](const RecordChannel& channel) {
    return &channel != time_ && std::ranges::count(loads, &channel) == 0 && !is_derived(channel) &&
           !is_one_of(plain_name(channel),
                      {"step", "omega", "frequency_hz", "sample", "index", "n", "#"});
  });
  if (found.empty()) {
    throw InputError(record_.name, "The record has no channel that looks like a response.",
                     "Give a column of times and one of samples, or name one with --channel.");
  }
  return found;
}

void Channels::require_same_length(const RecordChannel& one, const RecordChannel& other) const {
  if (one.values.size() == other.values.size()) return;
  throw InputError(record_.name,
                   fmt::format("\"{}\" has {} samples, but \"{}\" has {}.", one.name,
                               one.values.size(), other.name, other.values.size()),
                   "Choose channels that were recorded together.");
}

Samples Channels::times(const RecordChannel& channel) const {
  if (rate_hz_) return {};
  if (!channel.time.empty() && !options_.time) {
    if (channel.time.size() == channel.values.size()) return channel.time;
    throw InputError(record_.name,
                     fmt::format("\"{}\" has {} samples, but {} times.", channel.name,
                                 channel.values.size(), channel.time.size()),
                     "Give one time for each sample.");
  }
  if (time_ == nullptr) {
    throw InputError(record_.name, "The record has no channel of rising times.",
                     "Name it with --time, or give the sampling rate with --rate.");
  }
  require_same_length(channel, *time_);
  return time_->values;
}

Rows Channels::window(const RecordChannel& channel) const {
  const Samples stamps = times(channel);
  const auto time = [&](std::size_t row) {
    return rate_hz_ ? static_cast<double>(row) / *rate_hz_ : stamps[row] * time_unit_;
  };
  Rows rows{0, channel.values.size()};
  while (options_.from && rows.first < rows.end && !(time(rows.first) >= *options_.from)) {
    ++rows.first;
  }
  while (options_.to && rows.first < rows.end && !(time(rows.end - 1) <= *options_.to)) --rows.end;
  if (rows.first == rows.end && !channel.values.empty()) {
    throw InputError(record_.name, "No sample lies between --from and --to.",
                     fmt::format("The record runs from {:g} to {:g} s.", time(0),
                                 time(channel.values.size() - 1)));
  }
  return rows;
}

Signal Channels::signal(const RecordChannel& channel, Rows rows, double scale) const {
  Signal signal{.source = record_.name, .channel = channel.name};
  const std::size_t count = rows.end - rows.first;
  if (count < 4) {
    throw signal.error(fmt::format("There are too few cycles: \"{}\" has only {} samples from "
                                   "sample {} on.",
                                   channel.name, count, rows.first + 1),
                       "Record for longer.");
  }
  if (scale == 0.0 || !std::isfinite(scale)) {
    throw signal.error(fmt::format("The scale is {}.", scale), "Give a finite one other than 0.");
  }
  const Clock clock = rate_hz_ ? Clock{static_cast<double>(rows.first) / *rate_hz_, 1.0 / *rate_hz_}
                               : even_clock(times(channel).subspan(rows.first, count), time_unit_,
                                            record_.name, rows.first);
  signal.start = clock.start;
  signal.step = clock.step;
  const Samples values = Samples(channel.values).subspan(rows.first, count);
  signal.values.assign(values.begin(), values.end());
  for (std::size_t k = 0; k < count; ++k) {
    if (std::isfinite(values[k] * scale)) continue;
    throw signal.error(
        fmt::format("Sample {} of \"{}\", at {:g} s, is missing or not finite.", rows.first + k + 1,
                    channel.name, signal.time(static_cast<double>(k))),
        "Leave that part out with --from or --to.");
  }
  refuse_clipping(signal);
  for (double& value : signal.values) value *= scale;
  return signal;
}

Signal Channels::response(const RecordChannel& channel, Rows rows) const {
  const std::string unit = unit_of(channel);
  const std::optional<MotionUnit> stated = motion_in(unit);
  std::optional<int> derivative = derivative_in_name(without_unit(channel.name));
  // A transient's table has a point's displacement under its bare name.
  if (std::ranges::count(record_.channels, channel.name + "_velocity", &RecordChannel::name) > 0)
    derivative = 0;
  if (options_.quantity) derivative = static_cast<int>(*options_.quantity);
  if (!derivative && stated) derivative = stated->derivative;
  const bool is_scaled = options_.scale != 1.0 || !options_.converts_units;
  const bool converts = !is_scaled && stated && stated->derivative == derivative;

  Signal found = signal(channel, rows, converts ? stated->metres : options_.scale);
  found.derivative = derivative.value_or(0);
  if (converts && stated->metres != 1.0) {
    found.conversion =
        fmt::format("\"{}\" is converted from {} to {}; --scale 1 keeps its unit.", channel.name,
                    unit, std::array{"m", "m/s", "m/s^2"}.at(found.derivative));
  }
  if (!derivative) {
    found.assumption = fmt::format(
        "\"{}\" is assumed to be a displacement, as neither its name nor its unit says what it "
        "measures. Say so, or otherwise, with --quantity.",
        channel.name);
  } else if (!is_scaled && !converts && !unit.empty() && (stated || is_known_unit(unit))) {
    found.assumption = fmt::format(
        "\"{}\" is taken as {}, but its unit is {}, so its values are not converted. Give "
        "--quantity and --scale.",
        channel.name, quantity_names.at(found.derivative), unit);
  }
  return found;
}

Signal Channels::force(const RecordChannel& channel, Rows rows, std::optional<double> scale) const {
  const std::string unit = unit_of(channel);
  const double newtons = newtons_in(unit).value_or(1.0);
  Signal found = signal(channel, rows, scale.value_or(newtons));
  if (!scale && newtons != 1.0) {
    found.conversion = fmt::format(
        "\"{}\" is converted from {} to N; --force-scale 1 keeps its unit.", channel.name, unit);
  }
  if (!scale && !newtons_in(unit) && is_known_unit(unit)) {
    found.assumption = fmt::format(
        "\"{}\" is taken as the force, but its unit is {}, so its values are not converted. Give "
        "--force-scale.",
        channel.name, unit);
  }
  return found;
}

std::vector<std::string> Channels::warnings() const {
  if (record_.doubt_about_times.empty() || rate_hz_ || options_.time) return {};
  return {record_.doubt_about_times};
}

std::string point_of(const RecordChannel& channel) {
  std::string name = without_unit(channel.name);
  for (const std::string_view suffix : {"_displacement", "_velocity", "_acceleration"}) {
    if (name.ends_with(suffix) && name != suffix) name.resize(name.size() - suffix.size());
  }
  return name.find_first_not_of("0123456789") == std::string::npos ? "channel" + name : name;
}

std::string names_of(const std::vector<const RecordChannel*>& channels) {
  constexpr std::size_t most = 12;
  std::string text;
  for (std::size_t k = 0; k < std::min(channels.size(), most); ++k) {
    text += fmt::format("{}\"{:.60}\"", k == 0 ? "" : ", ", channels[k]->name);
  }
  return channels.size() > most ? text + ", ..." : text;
}

}  // namespace overtone::records
