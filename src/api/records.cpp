#include <fmt/format.h>

#include <algorithm>

#include <set>
#include <utility>
#include "formats/data_file.hpp"
#include "measure/records/ringdown.hpp"
#include "measure/records/stepped_sine.hpp"
#include "overtone/records.hpp"
#include "results/result_files.hpp"

namespace overtone {
namespace {

/// The columns of a matrix, or its rows if those are longer.
std::vector<std::vector<double>> series_of(const io::StoredMatrix& matrix) {
  const bool by_column = matrix.rows >= matrix.columns;
  std::vector<std::vector<double>> series(std::min(matrix.rows, matrix.columns));
  for_each_entry(matrix, [&](std::size_t row, std::size_t column, double value) {
    series[by_column ? column : row].push_back(value);
  });
  return series;
}

void add_channels(Record& record, std::string name, const std::string& unit,
                  const io::StoredMatrix& matrix) {
  if (matrix.is_sparse()) return;
  // A table's row of units in brackets continues its names.
  if (unit.starts_with('[') || unit.starts_with('(')) name += " " + unit;
  auto series = series_of(matrix);
  if (!name.empty() && series.size() == 2 && std::ranges::is_sorted(series[0])) {
    record.channels.push_back({name, std::move(series[1]), std::move(series[0]), unit});
    return;
  }
  for (std::size_t k = 0; k < series.size(); ++k) {
    record.channels.push_back({.name = name.empty()         ? std::to_string(k + 1)
                                       : series.size() == 1 ? name
                                                            : fmt::format("{}({})", name, k + 1),
                               .values = std::move(series[k]),
                               .unit = unit});
  }
}

}  // namespace

AnalysisResult ringdown(const Record& record, const RingdownOptions& options) {
  return records::identify_backbone(record, options);
}

AnalysisResult ringdown(const std::filesystem::path& path, const RingdownOptions& options) {
  return ringdown(read_record(path), options);
}

AnalysisResult stepped_sine(const std::vector<Record>& records, const SteppedSineOptions& options) {
  records::SteppedSine test(options);
  for (const Record& record : records) test.add(record);
  return test.table();
}

AnalysisResult stepped_sine(const std::vector<std::filesystem::path>& paths,
                            const SteppedSineOptions& options) {
  records::SteppedSine test(options);
  for (const std::filesystem::path& path : paths) test.add(read_record(path));
  return test.table();
}

std::string table_text(const AnalysisResult& result) { return io::csv_text(result); }

void write_table(const std::filesystem::path& path, const AnalysisResult& result,
                 const std::vector<std::filesystem::path>& sources) {
  for (const std::filesystem::path& source : sources) {
    std::error_code absent;
    if (std::filesystem::equivalent(path, source, absent)) {
      throw InputError(path.string(), "The output would overwrite a record that it comes from.",
                       "Give -o another name.");
    }
  }
  io::write_csv(path, result);
}

Record read_record(const std::filesystem::path& path) {
  const auto file = io::open_data_file(path);
  Record record{.name = path.string(), .doubt_about_times = file->doubt_about_times()};
  std::optional<InputError> refusal;
  std::set<std::string> refused;
  for (io::NamedArray& array : file->read_all("")) {
    if (!array.refusal) {
      add_channels(record, array.name, file->unit(array.name), std::exchange(array.matrix, {}));
      continue;
    }
    // Notes, dates and spectra may stand beside the channels, but not two of one name.
    if (!refused.insert(array.name).second) throw InputError(*array.refusal);
    if (!refusal) refusal = array.refusal;
  }
  if (refusal && record.channels.empty()) throw InputError(*refusal);
  return record;
}

}  // namespace overtone
