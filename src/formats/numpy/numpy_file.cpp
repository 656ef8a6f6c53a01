#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "formats/file_bytes.hpp"
#include "formats/fuzzing.hpp"
#include "formats/numpy/npy_array.hpp"
#include "formats/readers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

class NpyFile final : public DataFile {
 public:
  explicit NpyFile(std::filesystem::path path) : path_(std::move(path)) {}

  [[nodiscard]] std::vector<std::string> names() const override { return {""}; }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    const python::Subject subject{path_, python::chosen(path_, names(), name)};
    std::ifstream file(path_, std::ios::binary);
    const auto fill = [&](std::span<char> bytes) {
      if (!file.read(bytes.data(), std::ssize(bytes))) throw subject.damaged("it cannot be read");
    };
    std::error_code reported_on_reading;
    return numpy::read_matrix(
        {subject, std::filesystem::file_size(path_, reported_on_reading), fill});
  }

 private:
  std::filesystem::path path_;
};

constexpr std::string_view npy_suffix = ".npy";

void require_possible_size(const python::Subject& subject, const zip_stat_t& member) {
  if (member.comp_method != ZIP_CM_STORE && member.comp_method != ZIP_CM_DEFLATE) {
    throw subject.error("is compressed by a method that NumPy does not use",
                        "Save it with numpy.savez or numpy.savez_compressed.");
  }
  // Deflate codes at most 258 bytes in two bits.
  const double best_ratio = member.comp_method == ZIP_CM_STORE ? 1.0 : 1032.0;
  std::error_code ignored;
  if (member.comp_size > std::filesystem::file_size(subject.path, ignored) ||
      static_cast<double>(member.size) > best_ratio * static_cast<double>(member.comp_size)) {
    throw subject.damaged(fmt::format("it claims {} bytes, more than the file holds", member.size));
  }
}

/// The names of the .npy members, without that suffix.
std::vector<std::string> members_of(zip_t* archive) {
  std::vector<std::string> found;
  const zip_int64_t count = zip_get_num_entries(archive, 0);
  for (zip_int64_t index = 0; index < count; ++index) {
    const char* stored = zip_get_name(archive, static_cast<zip_uint64_t>(index), 0);
    const std::string_view name = stored == nullptr ? "" : stored;
    if (name.ends_with(npy_suffix))
      found.emplace_back(name.substr(0, name.size() - npy_suffix.size()));
  }
  return found;
}

/// Unpacks nothing to the disk. The stream must not outlive the archive, and gives its last bytes
/// only if the checksum holds.
numpy::Stream open_member(zip_t* archive, const python::Subject& subject) {
  zip_stat_t member{};
  if (zip_stat(archive, (subject.name + std::string(npy_suffix)).c_str(), 0, &member) != 0) {
    throw subject.damaged("the archive does not hold it");
  }
  require_possible_size(subject, member);
  zip_file_t* opened = zip_fopen_index(archive, member.index, 0);
  if (opened == nullptr) throw subject.damaged(zip_strerror(archive));

  auto fill = [subject, file = std::shared_ptr<zip_file_t>(opened, zip_fclose),
               left = member.size](std::span<char> bytes) mutable {
    left -= bytes.size();
    // libzip compares the checksum when it is asked to read past the end. A fuzzer's members would
    // all fail that check, so it is skipped there.
    char beyond = 0;
    if (std::cmp_not_equal(zip_fread(file.get(), bytes.data(), bytes.size()), bytes.size()) ||
        (left == 0 && !is_fuzzing && zip_fread(file.get(), &beyond, 1) != 0)) {
      throw subject.damaged("its bytes do not match their length and checksum");
    }
  };
  return {subject, member.size, std::move(fill)};
}

/// A zip archive of .npy members.
class NpzFile final : public DataFile {
 public:
  explicit NpzFile(const std::filesystem::path& path)
      : path_(path), archive_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard) {
    if (!archive_) {
      throw InputError(
          path.string(),
          "The NumPy archive is cut off or damaged: its list of members cannot be read.",
          "Copy it or save it again.");
    }
    members_ = members_of(archive_.get());
    if (members_.empty()) {
      throw InputError(path.string(), "The archive holds no NumPy arrays.", "Save it again.");
    }
  }

  [[nodiscard]] std::vector<std::string> names() const override {
    if (!is_sparse()) return members_;
    std::vector<std::string> found{""};
    for (const std::string& member : members_) {
      if (!python::describes_sparse(member)) found.push_back(member);
    }
    return found;
  }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    if (!name.empty() || !is_sparse()) {
      return read_member(python::has(members_, name) ? name : python::chosen(path_, names(), name));
    }
    const auto values_of = [&](const std::string& part) { return read_member(part).values; };
    return python::sparse_matrix(
        {path_, ""}, python::has(members_, "format") ? numpy::read_word(open("format")) : "",
        members_, values_of("shape"), values_of);
  }

 private:
  [[nodiscard]] numpy::Stream open(const std::string& name) const {
    return open_member(archive_.get(), {path_, name});
  }

  [[nodiscard]] bool is_sparse() const {
    return python::has(members_, "shape") && python::are_sparse_parts(members_);
  }

  [[nodiscard]] StoredMatrix read_member(const std::string& name) const {
    if (const auto matches = std::ranges::count(members_, name); matches > 1) {
      throw InputError(path_.string(),
                       fmt::format("{} arrays are named {}.", matches, in_quotes(name)),
                       "Save the one that you mean to a new file.");
    }
    return numpy::read_matrix(open(name));
  }

  std::filesystem::path path_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_;
  std::vector<std::string> members_;
};

/// The first member's name tells an .npz file from other zip archives, even if the file is cut off.
bool starts_archive_of_arrays(std::string_view bytes) {
  constexpr std::size_t length_offset = 26;
  constexpr std::size_t name_offset = 30;
  if (!bytes.starts_with("PK\x03\x04") || bytes.size() < name_offset) return false;
  const std::size_t length = unsigned_from(bytes.substr(length_offset, 2), false);
  return bytes.substr(name_offset, length).ends_with(npy_suffix);
}

}  // namespace

bool is_numpy_file(const FileStart& start) {
  return start.bytes.starts_with(numpy::magic) || starts_archive_of_arrays(start.bytes);
}

std::unique_ptr<DataFile> open_numpy_file(const std::filesystem::path& path) {
  if (read_bytes(path, numpy::magic.size()) == numpy::magic) return std::make_unique<NpyFile>(path);
  return std::make_unique<NpzFile>(path);
}

}  // namespace overtone::io
