#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/commands.hpp"
#include "overtone/records.hpp"

namespace overtone::cli {
namespace {

struct Files {
  std::vector<std::string> records;
  std::string output;

  [[nodiscard]] std::vector<std::filesystem::path> paths() const {
    return {records.begin(), records.end()};
  }
};

void add_quantity(CLI::App& command, const std::string& flag, std::optional<RecordQuantity>& target,
                  const std::string& help) {
  const auto store = [&target](const std::string& word) {
    target = word == "acceleration" ? RecordQuantity::acceleration
             : word == "velocity"   ? RecordQuantity::velocity
                                    : RecordQuantity::displacement;
  };
  command.add_option_function<std::string>(flag, store, help)
      ->check(CLI::IsMember({"displacement", "velocity", "acceleration"}));
}

void add_shared_options(CLI::App& command, Files& files, RecordOptions& options) {
  command.add_option("-o,--output", files.output, "The CSV file to write (default: print it)");
  add_quantity(command, "--quantity", options.quantity,
               "What a response measures (default: what its unit or name says)");
  command.add_option("--scale", options.scale, "Factor on the responses, in place of their units")
      ->each([&options](const std::string&) { options.converts_units = false; });
  CLI::Option* time = command.add_option("--time", options.time, "The channel of times");
  command.add_option("--rate", options.rate_hz, "Sampling rate in Hz, in place of any times")
      ->excludes(time);
  command.add_option("--from", options.from, "Leave out what comes before this time, in seconds");
  command.add_option("--to", options.to, "Leave out what comes after this time, in seconds");
}

void deliver(const AnalysisResult& result, const Files& files) {
  if (files.output.empty()) {
    fmt::print("{}", table_text(result));
  } else {
    write_table(files.output, result, files.paths());
    fmt::print("Wrote {} row{} to {}\n", result.rows(), result.rows() == 1 ? "" : "s",
               files.output);
  }
  std::fflush(stdout);
  if (const auto note = result.attributes.find("conversions"); note != result.attributes.end())
    fmt::print(stderr, "{}: note: {}\n", result.name, note->second);
  for (const std::string& warning : result.warnings) {
    fmt::print(stderr, "{}: warning: {}\n", result.name, warning);
  }
}

void add_ringdown(CLI::App& app) {
  const auto files = std::make_shared<Files>();
  const auto options = std::make_shared<RingdownOptions>();
  CLI::App& command =
      *app.add_subcommand("ringdown", "Frequency and damping against amplitude, from a free decay");
  command
      .add_option("FILE", files->records, "The record: CSV, MAT, LVM, WAV or Universal File Format")
      ->required()
      ->expected(1);
  command
      .add_option_function<std::pair<double, double>>(
          "--band",
          [options](const auto& band) { std::tie(options->low_hz, options->high_hz) = band; },
          "The band-pass filter's edges, around one mode")
      ->type_name("LOW_HZ HIGH_HZ")
      ->required();
  command.add_option("--channel", options->channel, "The response, by name or place from 1");
  add_shared_options(command, *files, options->record);
  add_quantity(command, "--amplitude", options->amplitude,
               "The quantity of the amplitude written, in SI units (default: as in the record)");
  command
      .add_option("--frequency-tolerance", options->frequency_tolerance,
                  "Relative error that noise may cause in a row's frequency")
      ->capture_default_str();
  command.add_option("--zeta-tolerance", options->zeta_tolerance, "The same for its damping")
      ->capture_default_str();
  command.callback([=] { deliver(ringdown(files->paths().front(), *options), *files); });
}

void add_stepped_sine(CLI::App& app) {
  const auto files = std::make_shared<Files>();
  const auto options = std::make_shared<SteppedSineOptions>();
  CLI::App& command =
      *app.add_subcommand("stepped-sine", "Harmonic amplitudes and phases, from steady records");
  command
      .add_option("FILE", files->records, "Records: CSV, MAT, LVM, WAV or Universal File Format")
      ->required();
  command
      .add_option("--channel", options->channels,
                  "A response, by name or place from 1; may be repeated (default: all)")
      ->allow_extra_args(false);
  command.add_option("--force", options->force, "The force's channel");
  command
      .add_option("--force-scale", options->force_scale,
                  "Factor on the force, in place of its unit")
      ->each([options](const std::string&) { options->converts_force_unit = false; });
  add_shared_options(command, *files, options->record);
  command.add_option("--frequency", options->frequency_hz, "In Hz (default: from each record)");
  command.add_option("--harmonics", options->harmonics, "The highest to write (default: 7)");
  command.add_option("--level", options->level, "For the column level (default: the force)");
  command.callback([=] { deliver(stepped_sine(files->paths(), *options), *files); });
}

}  // namespace

void add_record_commands(CLI::App& app) {
  add_ringdown(app);
  add_stepped_sine(app);
}

}  // namespace overtone::cli
