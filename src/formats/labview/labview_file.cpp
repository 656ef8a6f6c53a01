// After National Instruments' "Specification for the LabVIEW Measurement File (.lvm)". A file has a
// header, and then segments, each with tagged lines, a row of names and rows of numbers. The tags
// of a channel stand in its column.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "formats/csv/records.hpp"
#include "formats/parts/history_file.hpp"
#include "formats/parts/lines.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"
#include "formats/text/numbers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

/// Finding a channel by its name takes a time that grows with their number.
constexpr std::size_t most_histories = 10'000;

/// Seconds since midnight, of "09:51:40,727".
std::optional<double> time_of_day(std::string_view text) {
  const std::size_t last = text.rfind(':');
  const std::size_t first = text.find(':');
  if (last == first) return std::nullopt;
  const auto hours = parse_number(text.substr(0, first));
  const auto minutes = parse_number(text.substr(first + 1, last - first - 1));
  const auto seconds = parse_number_with_either_mark(text.substr(last + 1));
  if (!hours || !minutes || !seconds) return std::nullopt;
  return 3600.0 * *hours + 60.0 * *minutes + *seconds;
}

/// The relative error of a time step that was printed with few decimals, such as 0.000977 for
/// 1 / 1024. It is taken to be exact if it gives a whole rate.
double rounding_of_step(std::string_view text, double step) {
  const std::size_t mark = text.find_first_of(".,");
  if (mark == std::string_view::npos || text.find_first_of("eE") != std::string_view::npos ||
      std::abs(std::remainder(1.0 / step, 1.0)) < 1e-6)
    return 0.0;
  return 0.5 * std::pow(10.0, -static_cast<double>(text.size() - mark - 1)) / step;
}

class LabviewReader {
 public:
  explicit LabviewReader(const std::filesystem::path& path)
      : lines_(path), name_(path.string()), cutter_(name_, "") {}

  std::unique_ptr<DataFile> read() && {
    while (const auto line = lines_.next()) {
      find_separator(*line);
      const Fields cells = cutter_.cells({lines_.line(), *line}, separator_);
      const std::string tag = lower_case(cells[0]);
      if (tag == "***start_special***") {
        skip_special_block();
      } else if (tag == "x_value") {
        start_segment(cells);
      } else if (tag.empty() || starts_like_number(tag)) {
        add_row(cells);
      } else {
        add_tag(tag, cells);
      }
    }
    return std::make_unique<HistoryFile>(lines_.path(), std::move(histories_), std::move(doubt_));
  }

 private:
  struct Channel {
    std::size_t history;
    std::size_t column;
    std::size_t time_column;
    double start;                ///< The time of its first row in this segment, without X_Value.
    std::optional<double> step;  ///< Delta_X.
  };

  /// The tag Separator need not be right, as a spreadsheet saves the file with one of its own.
  void find_separator(std::string_view line) {
    const std::size_t mark = line.find_first_of("\t,;|");
    if (has_separator_ || mark == std::string_view::npos) return;
    has_separator_ =
        trimmed(line.substr(mark + 1)).find_first_not_of("\t,;|\"") != std::string_view::npos;
    separator_ = line[mark];
  }

  void skip_special_block() {
    while (lower_case(lines_.require("***End_Special***")).find("***end_special***") ==
           std::string::npos) {
    }
  }

  void add_tag(const std::string& tag, const Fields& cells) {
    if (tag == "channels" || tag == "notes" || tag == "test_name") is_in_rows_ = false;
    if (is_in_rows_ && !is_header_tag(tag)) throw not_a_number(cells, 0);
    is_in_rows_ = false;
    tags_[tag] = cells;
  }

  static bool is_header_tag(const std::string& tag) {
    return tag.find('_') != std::string::npos || tag == "samples" || tag == "date" ||
           tag == "time" || tag == "x0" || tag.starts_with("labview");
  }

  [[nodiscard]] std::string_view tag_of(const std::string& tag, std::size_t column) const {
    const auto found = tags_.find(tag);
    return found == tags_.end() || column >= found->second.size() ? "" : found->second[column];
  }

  void start_segment(const Fields& names) {
    const bool has_comments = lower_case(names[csv::filled_width(names) - 1]) == "comment";
    width_ = csv::filled_width(names) - (has_comments ? 1 : 0);
    const std::vector<Channel> before = std::exchange(channels_, {});
    std::size_t time_column = 0;
    for (std::size_t column = 1; column < width_; ++column) {
      if (lower_case(names[column]) == "x_value") {
        time_column = column;
        continue;
      }
      const std::string dimension = lower_case(tag_of("x_dimension", column));
      if (dimension == "frequency") {
        throw lines_.error(
            fmt::format("{} is a spectrum, not a time history.", in_quotes(names[column])),
            "Export the measured samples.");
      }
      const Channel* earlier =
          channels_.size() < before.size() ? &before[channels_.size()] : nullptr;
      channels_.push_back(start_channel(names[column], column, time_column, earlier));
    }
    row_ = 0;
    is_in_rows_ = true;
  }

  /// A channel goes on from the segment before if no time has passed between the two.
  Channel start_channel(std::string_view name, std::size_t column, std::size_t time_column,
                        const Channel* earlier) {
    Channel channel{histories_.size(), column, time_column,
                    parse_number_with_either_mark(tag_of("x0", column)).value_or(0.0),
                    parse_number_with_either_mark(tag_of("delta_x", column))};
    if (channel.step && !(*channel.step > 0.0)) channel.step.reset();
    const std::optional<double> clock = time_of_day(tag_of("time", column));
    if (channel.step) note_rounding(tag_of("delta_x", column), *channel.step);
    if (earlier != nullptr && channel.step && channel.step == earlier->step &&
        histories_[earlier->history].name == name && !histories_[earlier->history].times.empty()) {
      const std::vector<double>& times = histories_[earlier->history].times;
      const double next = times.back() + *channel.step;
      const std::optional<double> first_clock = clocks_[earlier->history];
      // Delta_X is rounded, and that adds up over the rows so far.
      const double slack = *channel.step * (0.5 + 3e-3 * static_cast<double>(times.size()));
      const bool by_start = channel.start > times.front() && std::abs(channel.start - next) < slack;
      if (by_start || (clock && first_clock &&
                       std::abs(*clock - *first_clock - (next - times.front())) < slack)) {
        channel.history = earlier->history;
        channel.start = next;
        return channel;
      }
    }
    if (histories_.size() == most_histories) {
      throw lines_.error(
          fmt::format("The file has more than the limit of {} channels, over all segments that do "
                      "not follow on from one another.",
                      most_histories),
          "Write it with one header only.");
    }
    histories_.push_back({name.empty() ? std::to_string(channels_.size() + 1) : std::string(name),
                          std::string(tag_of("y_unit_label", column))});
    clocks_.push_back(clock);
    return channel;
  }

  void note_rounding(std::string_view text, double step) {
    const double error = rounding_of_step(text, step);
    rounding_doubt_ =
        error < 1e-4
            ? ""
            : fmt::format(
                  "The file rounds its time step, Delta_X, to {}, so frequencies may be off "
                  "by {:.2g}%. Give the sampling rate with --rate.",
                  text, 100.0 * error);
  }

  void add_row(const Fields& cells) {
    if (!is_in_rows_) throw lines_.error("Numbers come before the row of names, X_Value.");
    for (Channel& channel : channels_) {
      // Channels of one segment may differ in length.
      if (channel.column >= cells.size() || cells[channel.column].empty()) continue;
      History& history = histories_[channel.history];
      history.values.push_back(number(cells, channel.column));
      history.times.push_back(time_of(channel, cells));
    }
    ++row_;
  }

  double time_of(Channel& channel, const Fields& cells) {
    const std::vector<double>& times = histories_[channel.history].times;
    if (!cells[channel.time_column].empty()) {
      // A segment that follows on may count its times from zero again.
      const double time = number(cells, channel.time_column);
      if (row_ == 0)
        channel.start = times.empty() || time > times.back() ? 0.0 : channel.start - time;
      return channel.start + time;
    }
    if (!channel.step) {
      throw lines_.error("The row has no time, and the header has no positive Delta_X.",
                         "Export the file again, with a column of times.");
    }
    if (doubt_.empty()) doubt_ = rounding_doubt_;
    return channel.start + static_cast<double>(row_) * *channel.step;
  }

  [[nodiscard]] double number(const Fields& cells, std::size_t column) const {
    if (const auto value = parse_number_with_either_mark(cells[column])) return *value;
    throw not_a_number(cells, column);
  }

  [[nodiscard]] InputError not_a_number(const Fields& cells, std::size_t column) const {
    return lines_.error(fmt::format("Column {} holds {}, which is not a number.", column + 1,
                                    in_quotes(cells[column])),
                        "Write a plain number there, or export the file again.");
  }

  Lines lines_;
  std::string name_;
  csv::RecordReader cutter_;
  char separator_ = '\t';
  bool has_separator_ = false;
  std::map<std::string, Fields> tags_;  ///< The latest line of each, by its tag in lower case.
  std::vector<History> histories_;
  std::vector<std::optional<double>> clocks_;  ///< The time of day at which each of those starts.
  std::string doubt_;
  // Of the current segment:
  std::vector<Channel> channels_;
  std::string rounding_doubt_;
  std::size_t width_ = 0;  ///< Without the column of comments.
  std::size_t row_ = 0;
  bool is_in_rows_ = false;
};

}  // namespace

bool is_labview_file(const FileStart& start) {
  return has_line_starting(start.text, "labview measurement") ||
         has_line_starting(start.text, "\"labview measurement");
}

std::unique_ptr<DataFile> open_labview_file(const std::filesystem::path& path) {
  return LabviewReader(path).read();
}

}  // namespace overtone::io
