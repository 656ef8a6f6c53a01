#pragma once

#include "overtone/fields.hpp"
#include "overtone/overtone.hpp"

namespace CLI {
class App;
}

// Each command prints its outcome and returns the exit status.
namespace overtone::cli {

enum ExitStatus { finished = 0, failed = 1, bad_input = 2, stopped_early = 3, interrupted = 75 };

void print_profile(const Profile& profile);

ExitStatus run_command(const std::vector<Case>& cases, RunOptions options, bool quiet);
ExitStatus fit_command(const Case& input, RunOptions options, bool quiet);
ExitStatus check_command(const std::vector<Case>& cases);
ExitStatus inspect_command(const std::filesystem::path& path, bool as_json);
ExitStatus surface_command(const Case& input, const std::optional<std::filesystem::path>& folder);
ExitStatus report_command(const std::filesystem::path& folder);
ExitStatus export_command(const std::filesystem::path& folder, const std::string& analysis,
                          const RowChoice& choice, const std::filesystem::path& file);
ExitStatus new_command(const std::string& shipped, const std::filesystem::path& folder);

/// Adds the commands for test records. They run as `app` parses, and throw if they fail.
void add_record_commands(CLI::App& app);

}  // namespace overtone::cli
