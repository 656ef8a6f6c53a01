#include "formats/parts/matrix_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/parts/lines.hpp"
#include "formats/wording.hpp"

namespace overtone::io {

void MatrixFile::add(std::string name, std::function<StoredMatrix()> build) {
  if (const int use = ++uses_[name]; use > 1) name += fmt::format("({})", use);
  names_.push_back(std::move(name));
  builders_.push_back(std::move(build));
}

void MatrixFile::add(std::string name, Entries entries, long rows, long columns, Mirror mirror) {
  add(std::move(name), [entries = std::move(entries), rows, columns, mirror] {
    return entries.compress(static_cast<std::size_t>(rows), static_cast<std::size_t>(columns),
                            mirror);
  });
}

void MatrixFile::add_complex(const std::string& name, std::size_t line) {
  add(name, [path = path_, name, line]() -> StoredMatrix {
    throw error_at(
        path, line,
        fmt::format("The matrix{} is complex.", name.empty() ? "" : ' ' + in_quotes(name)),
        "Export its real and imaginary parts as two real matrices.");
  });
}

StoredMatrix MatrixFile::read(const std::string& name) const {
  if (name.empty() && names_.size() == 1) return builders_.front()();
  const auto found = std::ranges::find(names_, name);
  if (found != names_.end()) return builders_[static_cast<std::size_t>(found - names_.begin())]();
  if (name.empty()) {
    throw error_at(path_, 0, fmt::format("The file holds {} matrices.", names_.size()),
                   fmt::format("Name one of {}.", listed(names_)));
  }
  throw error_at(path_, 0, fmt::format("The file has no matrix {}.", in_quotes(name)),
                 names_ == std::vector<std::string>{""}
                     ? "Its only matrix has no name: give the file alone."
                     : fmt::format("It holds {}.", listed(names_)));
}

}  // namespace overtone::io
