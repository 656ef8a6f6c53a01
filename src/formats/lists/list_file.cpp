#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "formats/lists/label_lists.hpp"
#include "formats/lists/triplets.hpp"
#include "formats/parts/lines.hpp"
#include "formats/readers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

std::optional<Triplets> try_triplets(const std::filesystem::path& path) {
  try {
    return Triplets(path);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

class MatrixListFile final : public DataFile {
 public:
  MatrixListFile(std::filesystem::path path, Triplets triplets)
      : path_(std::move(path)), triplets_(std::move(triplets)) {}

  [[nodiscard]] std::vector<std::string> names() const override { return {""}; }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    if (name.empty() || name == "triplets") return triplets_.matrix();
    if (name == "table") return open_csv_file(path_)->read("");
    throw error_at(path_, 0, fmt::format("The file has no matrix {}.", in_quotes(name)),
                   "Its only matrix has no name: give the file alone.");
  }

 private:
  std::filesystem::path path_;
  Triplets triplets_;
};

/// A file that is not evidently a good matrix. Each reading reports its faults when it is asked
/// for.
class AmbiguousListFile final : public DataFile {
 public:
  enum class Kind { table, table_or_dof_list, dof_list, mapping, faulty_matrix };

  AmbiguousListFile(std::filesystem::path path, Kind kind) : path_(std::move(path)), kind_(kind) {
    try {
      table_ = open_csv_file(path_);
    } catch (const InputError& error) {
      if (kind == Kind::table && !try_triplets(path_)) throw;
      table_error_ = error;
    }
  }

  [[nodiscard]] std::vector<std::string> names() const override {
    if (kind_ == Kind::faulty_matrix) return {""};
    return table_ && kind_ != Kind::mapping ? table_->names() : std::vector<std::string>{};
  }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    if (table_ && std::ranges::count(table_->names(), name) > 0) return table_->read(name);
    if (name == "triplets" || (name.empty() && kind_ == Kind::faulty_matrix)) {
      return Triplets(path_).matrix();
    }
    if (name.empty() && kind_ == Kind::mapping) {
      throw error_at(path_, 0, "The file holds the labels of equations, not a matrix.",
                     "Name the file of the matrix here.");
    }
    if (!table_) throw InputError(*table_error_);
    return table_->read(name == "table" ? "" : name);
  }

  [[nodiscard]] std::string unit(const std::string& name) const override {
    return table_ ? table_->unit(name) : "";
  }

  [[nodiscard]] std::vector<Label> labels() const override {
    if (kind_ == Kind::mapping) return read_mapping(path_);
    if (kind_ == Kind::dof_list) return read_dof_list(path_);
    if (kind_ != Kind::table_or_dof_list) return {};
    try {
      return read_dof_list(path_);
    } catch (const InputError&) {
      return {};
    }
  }

 private:
  std::filesystem::path path_;
  Kind kind_;
  std::unique_ptr<DataFile> table_;
  std::optional<InputError> table_error_;
};

}  // namespace

std::unique_ptr<DataFile> open_list_file(const FileStart& start) {
  using Kind = AmbiguousListFile::Kind;
  const std::string suffix = suffix_of(start.path);
  const bool is_declared = suffix == ".mtx" || suffix == ".sti" || suffix == ".mas" ||
                           has_line_starting(start.text, "*matrix");
  if (is_declared || Triplets::starts_like_export(start.text)) {
    std::optional<Triplets> triplets = try_triplets(start.path);
    if (triplets && (is_declared || triplets->is_unmistakable())) {
      return std::make_unique<MatrixListFile>(start.path, std::move(*triplets));
    }
  }
  const Kind kind = has_mapping_heading(start.text)    ? Kind::mapping
                    : is_declared                      ? Kind::faulty_matrix
                    : suffix == ".dof"                 ? Kind::dof_list
                    : starts_like_dof_list(start.text) ? Kind::table_or_dof_list
                                                       : Kind::table;
  return std::make_unique<AmbiguousListFile>(start.path, kind);
}

}  // namespace overtone::io
