#include <fmt/format.h>
#include <fmt/ranges.h>
#include <malloc.h>

#include <CLI/CLI.hpp>
#include <cstdio>

#include "cli/commands.hpp"
#include "overtone/cases.hpp"

namespace {

using namespace overtone;

int dispatch(int count, char** words) {
  RunOptions options;
  // What follows "--" is for PETSc.
  char** const dashes = std::find(words, words + count, std::string_view("--"));
  if (dashes != words + count) options.petsc_options.assign(dashes + 1, words + count);

  CLI::App app("Nonlinear vibration of jointed structures.", "overtone");
  app.set_version_flag("--version", "overtone " + version());
  app.require_subcommand(1);
  CLI::App* run = app.add_subcommand("run", "Run cases, and write their results and reports");
  CLI::App* fit =
      app.add_subcommand("fit", "Find the keys with which a case meets its measurements");
  CLI::App* check = app.add_subcommand("check", "Validate cases, and print what they would do");
  CLI::App* surface =
      app.add_subcommand("surface", "Turn scans into a gap and asperity statistics");
  CLI::App* inspect = app.add_subcommand("inspect", "List the arrays of a data file");
  CLI::App* report = app.add_subcommand("report", "Write report.html again from results.h5");
  cli::add_record_commands(app);

  CLI::App* create =
      app.add_subcommand("new", "Start a case in a new folder, from a shipped one or from a deck");

  std::vector<std::string> paths;
  std::vector<std::string> overrides;
  for (CLI::App* command : {run, fit, check, surface}) {
    command->add_option("CASE", paths, "A TOML file, or a folder that holds case.toml")->required();
    // Callbacks take the words as they are; a vector option would split "[1,2]" at its comma.
    command
        ->add_option_function<std::string>(
            "--set", [&](const std::string& text) { overrides.push_back(text); },
            "Override a key of the case")
        ->type_name("KEY=VALUE")
        ->trigger_on_parse();
  }
  for (CLI::App* command : {fit, surface})
    command->get_option("CASE")->expected(1)->allow_extra_args(false);
  surface->add_option("-o,--output", options.folder,
                      "Folder for the results (default: surface, beside the case)");
  std::string device = "auto";
  bool quiet = false;
  for (CLI::App* command : {run, fit}) {
    command->add_option("-o,--output", options.folder,
                        "Folder for the results (default: results, beside the case)");
    command->add_option("--threads", options.threads,
                        "Threads for each rank (default: its share of the cores)");
    command->add_option("--device", device, "Where the contact kernels run")
        ->check(CLI::IsMember({"auto", "cpu", "cuda"}));
    command->add_flag("--fresh", options.fresh, "Compute everything, whatever the folder holds");
    command->add_flag("-q,--quiet", quiet, "Print only warnings and errors");
    command->footer("Options after -- go to PETSc, such as: -- -snes_monitor");
  }
  run->add_option("--only", options.only, "Run only this analysis and what it needs")
      ->allow_extra_args(false);
  run->add_flag_callback(
      "--profile", [&] { options.on_profile = cli::print_profile; }, "Print where the time went");
  std::string file;
  bool as_json = false;
  inspect->add_option("FILE", file, "A file of matrices, or a table")->required();
  inspect->add_flag("--json", as_json, "Print the list as JSON");
  std::string folder;
  report->add_option("DIR", folder, "A folder of results")->required();

  std::string shipped = "three_dof";
  create->add_option("NAME", folder, "The new folder")->required();
  create
      ->add_option("--from", shipped,
                   fmt::format("A deck, or one of: {}", fmt::join(shipped_cases(), ", ")))
      ->capture_default_str();

  CLI::App* exporting =
      app.add_subcommand("export", "Write one row's motion and stress on the mesh, for ParaView");
  std::string analysis;
  RowChoice choice;
  exporting->add_option("DIR", folder, "A folder of results")->required();
  exporting->add_option("--analysis", analysis, "Its name")->required();
  exporting->add_option("--level", choice.level, "Take only the rows of this level");
  CLI::Option* row = exporting->add_option("--row", choice.row, "Counted from 1 among those")
                         ->check(CLI::PositiveNumber);
  exporting->add_option("--at", "The row with the most strain energy, which is the default")
      ->check(CLI::IsMember({"peak"}))
      ->excludes(row);
  exporting->add_option("-o,--output", file, "The .vtu file")->required();

  try {
    app.parse(static_cast<int>(dashes - words), words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? cli::finished : cli::bad_input;
  }

  if (inspect->parsed()) return cli::inspect_command(file, as_json);
  if (create->parsed()) return cli::new_command(shipped, folder);
  if (choice.row) --*choice.row;
  if (exporting->parsed()) return cli::export_command(folder, analysis, choice, file);
  if (report->parsed()) return cli::report_command(folder);
  if (surface->parsed()) return cli::surface_command({paths.front(), overrides}, options.folder);
  if (!run->parsed() && !fit->parsed() && !check->parsed())
    return cli::finished;  // It ran as it was parsed.
  std::vector<Case> cases;
  cases.reserve(paths.size());
  for (const std::string& path : paths) cases.push_back({path, overrides});
  if (check->parsed()) return cli::check_command(cases);
  options.device = device == "cuda"  ? Device::cuda
                   : device == "cpu" ? Device::cpu
                                     : Device::automatic;
  if (fit->parsed()) return cli::fit_command(cases.front(), std::move(options), quiet);
  return cli::run_command(cases, std::move(options), quiet);
}

}  // namespace

int main(int count, char** words) {
#ifdef __GLIBC__
  // The solver frees thousands of vectors. Returning each to the system would cost page faults.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_TOP_PAD, 8 << 20);
#endif
  // Every rank has the same error.
  const auto complain = [](const char* before, const char* text) {
    if (rank() == 0) std::fprintf(stderr, "%s%s\n", before, text);
  };
  try {
    return dispatch(count, words);
  } catch (const InputError& error) {
    complain("", error.what());
    return cli::bad_input;
  } catch (const Interrupted& error) {
    complain("overtone: ", error.what());
    return cli::interrupted;
  } catch (const std::bad_alloc&) {
    complain("overtone: error: ", "The machine ran out of memory.");
  } catch (const std::exception& error) {
    complain("overtone: error: ", error.what());
  }
  return cli::failed;
}
