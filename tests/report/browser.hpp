#pragma once

#include <fcntl.h>
#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "support/scratch.hpp"

// Opens a report in headless Chromium:
//
//     if (test::may_skip_browser()) GTEST_SKIP() << "no chromium on PATH";
//     EXPECT_TRUE(test::is_sound_report(test::read_text(folder / "report.html")));
namespace overtone::test {

/// Users' text that would end the page's data or add an element, if it were ever parsed.
inline const std::string markup = R"(</script><b class="from-user">"'&amp;</b><!--<script>)";

namespace detail {

inline std::filesystem::path find_chromium() {
  const char* const path = std::getenv("PATH");
  std::istringstream folders(path == nullptr ? "" : path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    for (const char* name : {"chromium", "chromium-browser"}) {
      std::filesystem::path program = std::filesystem::path(folder) / name;
      if (access(program.c_str(), X_OK) == 0) return program;
    }
  }
  return {};
}

/// The page's HTML once its scripts have run.
inline std::string dump_dom(std::string_view page) {
  const std::filesystem::path chromium = find_chromium();
  if (chromium.empty()) throw std::runtime_error("no chromium on PATH");
  const Scratch scratch;
  std::vector<std::string> words = {"timeout",
                                    "120",
                                    chromium,
                                    "--headless",
                                    "--no-sandbox",  // The sandbox refuses to run as root.
                                    "--disable-gpu",
                                    "--disable-dev-shm-usage",
                                    "--disable-background-networking",
                                    "--no-proxy-server",
                                    "--host-resolver-rules=MAP * ~NOTFOUND",
                                    "--window-size=1280,1000",
                                    "--user-data-dir=" + (scratch / "profile").string(),
                                    "--dump-dom",
                                    "file://" + scratch.write("report.html", page).string()};
  std::vector<char*> arguments(words.size() + 1, nullptr);
  for (std::size_t index = 0; index < words.size(); ++index) arguments[index] = words[index].data();

  const std::filesystem::path output = scratch / "output";
  const std::filesystem::path log = scratch / "log";
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  pid_t child = 0;
  int status = posix_spawnp(&child, arguments[0], &files, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (status != 0 || waitpid(child, &status, 0) != child || status != 0) {
    throw std::runtime_error("chromium failed:\n" + read_text(log));
  }
  return read_text(output);
}

// The answer travels percent-encoded, so that dumping the page cannot change it.
inline constexpr std::string_view probe_start = R"(<script>
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => all(selector, root).map((node) => node.textContent);
function faults() {
  const drawn = (plot) => all(".curve", plot).some((curve) => /\d/.test(curve.getAttribute("d")));
  const filled = (map) => all(".cell[fill^=rgb]", map).some((cell) => cell.getBBox().height > 0);
  return [
    ...texts("#script-error").filter(Boolean),
    ...(all("h1").length ? [] : ["The page was not built."]),
    ...all(".from-user").map(() => "Users' markup became an element."),
    ...all(".plot").filter((plot) => !drawn(plot)).map((plot) => `Empty: ${plot.textContent}`),
    ...all(".map").filter((map) => !filled(map)).map((map) => `Empty map: ${map.textContent}`),
    ...all("figure > svg").filter((plot) => /NaN|Infinity|undefined/.test(plot.innerHTML))
      .map((plot) => `Not a number: ${plot.textContent}`),
  ].join("\n");
}
let answer;
try {
  answer = (() => {)";

inline constexpr std::string_view probe_end = R"(
  })();
} catch (error) {
  answer = `The probe failed: ${error}`;
}
document.documentElement.dataset.answer = encodeURIComponent(answer);
</script>)";

}  // namespace detail

/// In CI a missing browser must fail the test, not hide it.
inline bool may_skip_browser() {
  return detail::find_chromium().empty() && std::getenv("CI") == nullptr;
}

/// Runs `probe`, the body of a JavaScript function, in the loaded page and gives what it returns
/// as text. It may call all(selector, root), texts(selector, root) and faults().
inline std::string ask_browser(std::string page, std::string_view probe) {
  page.append(detail::probe_start).append(probe).append(detail::probe_end);
  const std::string dom = detail::dump_dom(page);
  const std::string_view key = "data-answer=\"";
  const std::size_t start = dom.find(key);
  if (start == std::string::npos) return "The probe did not run.";

  std::string answer;
  for (std::size_t at = start + key.size(); dom.at(at) != '"'; at += dom[at] == '%' ? 3 : 1) {
    answer +=
        dom[at] == '%' ? static_cast<char>(std::stoi(dom.substr(at + 1, 2), nullptr, 16)) : dom[at];
  }
  return answer;
}

/// Fails on a script error, on an empty plot or map, and if `markup` became an element.
inline testing::AssertionResult is_sound_report(const std::string& page) {
  const std::string faults = ask_browser(page, "return faults();");
  return faults.empty() ? testing::AssertionSuccess() : testing::AssertionFailure() << faults;
}

}  // namespace overtone::test
