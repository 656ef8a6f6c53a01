#pragma once

namespace CLI {
class App;
}

namespace overtone::cli {

/// Adds the commands for test records. They run as `app` parses, and throw if they fail.
void add_record_commands(CLI::App& app);

}  // namespace overtone::cli
