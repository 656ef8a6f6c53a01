#pragma once

#include <vector>

#include "support/scratch.hpp"

namespace overtone::test {

/// What other readers found in one array of an outside file. `trace` is empty unless it is square.
struct ExpectedArray {
  std::string file, name, rows, columns, nonzeros, trace, norm;
};

/// The rows of expected.csv in `folder`.
inline std::vector<ExpectedArray> expected_arrays(const std::filesystem::path& folder) {
  std::ifstream table(folder / "expected.csv");
  std::vector<ExpectedArray> arrays;
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    auto& [file, name, rows, columns, nonzeros, trace, norm] = arrays.emplace_back();
    std::istringstream cells(line);
    for (std::string* cell : {&file, &name, &rows, &columns, &nonzeros, &trace, &norm})
      std::getline(cells, *cell, ',');
  }
  return arrays;
}

}  // namespace overtone::test
