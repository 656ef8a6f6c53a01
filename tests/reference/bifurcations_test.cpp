// Bifurcations and further branches, against a separate harmonic balance whose rows were checked by
// Runge-Kutta integration.
#include <fstream>
#include <sstream>

#include "overtone/fit.hpp"
#include "reference/reference.hpp"

namespace overtone::test {
namespace {

using Bifurcations = Reference;
using ExpectedRow = std::map<std::string, double>;

std::filesystem::path problem(const std::string& name) {
  return shared_folder() / "problems" / "bifurcations" / name;
}

/// Each with its kind.
std::vector<std::pair<std::string, ExpectedRow>> expected_rows(const std::string& name) {
  std::ifstream file(problem(name) / "expected.csv");
  std::vector<std::string> names;
  std::vector<std::pair<std::string, ExpectedRow>> rows;
  for (std::string line; std::getline(file, line);) {
    std::istringstream stream(line);
    std::vector<std::string> cells;
    for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
    if (names.empty()) {
      names = cells;
      continue;
    }
    ExpectedRow& row = rows.emplace_back(cells[0], ExpectedRow()).second;
    for (std::size_t i = 1; i < cells.size(); ++i) row[names[i]] = std::stod(cells[i]);
  }
  return rows;
}

/// The nearest row that has the `code` must meet the expected one. `amplitudes` pairs their
/// columns.
void expect_row(const AnalysisResult& result, const std::string& kind, const ExpectedRow& expected,
                double code, const std::map<std::string, std::string>& amplitudes) {
  std::array<double, 2> best = {INFINITY, INFINITY};
  for (std::size_t row = 0; row < result.rows(); ++row) {
    if (result.column("bifurcation")[row] != code) continue;
    std::array<double, 2> misses{};
    for (const char* name : {"level", "omega"})
      misses[0] = std::max(misses[0], std::abs(result.column(name)[row] / expected.at(name) - 1.0));
    for (const auto& [own, name] : amplitudes)
      misses[1] =
          std::max(misses[1], std::abs(std::abs(result.column(own)[row]) - expected.at(name)));
    if (misses[0] + misses[1] < best[0] + best[1]) best = misses;
  }
  fmt::print("{} at {}: place {:.1e}, amplitudes {:.1e}\n", kind, expected.at("level"), best[0],
             best[1]);
  EXPECT_LT(best[0], code == 0 ? 1e-12 : 1e-4) << kind;
  EXPECT_LT(best[1], 1e-5) << kind;
}

TEST_F(Bifurcations, OfAHardDrivenDuffingOscillator) {
  const AnalysisResult sweep =
      finished(run_file(problem("duffing_branches"), {"analysis.sweep.branches = 'all'"}));
  for (const auto& [kind, row] : expected_rows("duffing_branches")) {
    const double code = kind.starts_with("on_")      ? 0
                        : kind.starts_with("fold")   ? 1
                        : kind.ends_with("doubling") ? 2
                                                     : 4;
    expect_row(sweep, kind, row, code,
               {{"x_h0", "abs_mean"},
                {"x_half", "half_harmonic"},
                {"x_h1", "harmonic1"},
                {"x_h2", "harmonic2"},
                {"x_h3", "harmonic3"}});
  }
  EXPECT_EQ(largest(sweep.column("branch")), 5.0);
}

TEST_F(Bifurcations, AtTheCuspOfADuffingOscillator) {
  const Results results =
      run_file(problem("duffing_cusp"),
               {"analysis.sweep.stability = false",
                "analysis.folds = { type = 'folds', along = 'sweep', levels = [0.04, 0.5] }"});
  for (const auto& [kind, row] : expected_rows("duffing_cusp")) {
    if (row.at("harmonics") != 7) continue;
    expect_row(results.analysis("folds"), kind, row, kind == "cusp" ? 5 : 1, {{"x_h1", "x_h1"}});
    if (kind != "cusp") expect_row(results.analysis("sweep"), kind, row, 1, {{"x_h1", "x_h1"}});
  }
}

TEST_F(Bifurcations, OfAnAbsorberWithAnIsola) {
  const Results results =
      run_file(problem("isola_absorber"),
               {"analysis.sweep.branches = 'all'", "analysis.sweep.levels = 0.15",
                "analysis.folds = { type = 'folds', along = 'sweep', levels = [0.05, 0.2] }"});
  for (const auto& [kind, row] : expected_rows("isola_absorber")) {
    const double code = kind == "on_isola" ? 0 : kind == "fold" ? 1 : kind == "cusp" ? 5 : 6;
    expect_row(results.analysis(code > 1 ? "folds" : "sweep"), kind, row, code,
               {{"x1_h1", "x1_h1"}, {"x1_h3", "x1_h3"}});
  }
}

TEST_F(Bifurcations, TheFrictionOfTheBeamIsFittedToMeasuredDamping) {
  const Scratch scratch;
  const Fit found = fit({shipped_case("hbrb") / "model.toml",
                         {fmt::format("measured.shaker = {{ file = '{}', analysis = 'bending1', "
                                      "point = 'shaker', quantity = 'acceleration' }}",
                                      path("hbrb_measured/backbone.csv").string()),
                          "fit = { measured = 'shaker', use = ['zeta'], keys = { "
                          "'forces.joint.friction' = [0.1, 0.8] } }"}},
                        {.folder = scratch.path()});
  fmt::print("friction {} from {} to {}, misfit {}, {} runs\n", found.keys[0].value,
             found.keys[0].low, found.keys[0].high, found.misfit, found.runs);
  EXPECT_LE(found.runs, 20);
  EXPECT_LE(found.misfit, 0.15);
}

}  // namespace
}  // namespace overtone::test
