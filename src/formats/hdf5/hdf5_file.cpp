#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "formats/hdf5/access.hpp"
#include "formats/readers.hpp"
#include "formats/text/characters.hpp"

namespace overtone::io {
namespace {

using hdf5::check;
using hdf5::Handle;
using Names = std::vector<std::string>;

/// The attributes that describe a sparse group: SciPy's words, h5sparse's and AnnData's.
constexpr std::array shape_attributes{"shape", "h5sparse_shape"};
constexpr std::array format_attributes{"format", "h5sparse_format", "encoding-type"};

/// The group that holds `path`, and its name there. The root is "".
std::pair<std::string, std::string> split(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  if (slash == std::string::npos) return {"", path};
  return {path.substr(0, slash), path.substr(slash + 1)};
}

Handle open_group(hid_t file, const std::string& path) {
  return Handle(H5Gopen2(file, ('/' + path).c_str(), H5P_DEFAULT));
}

/// The first of `names` that `object` has as an attribute, or null.
const char* first_attribute(hid_t object, std::span<const char* const> names) {
  const auto found = std::ranges::find_if(
      names, [&](const char* name) { return check(H5Aexists(object, name)) > 0; });
  return found == names.end() ? nullptr : *found;
}

/// An object that cannot be opened is listed, so that it is refused by name and hides no other.
bool may_be_dataset(hid_t file, const std::string& path) {
  const hid_t object = H5Oopen(file, path.c_str(), H5P_DEFAULT);
  return object < 0 || H5Iget_type(Handle(object)) == H5I_DATASET;
}

std::string failure_remedy() {
  return fmt::format(R"(Copy the file or save it again, for HDF5 {}.{}: without libver="latest".)",
                     H5_VERS_MAJOR, H5_VERS_MINOR);
}

class Hdf5File final : public DataFile {
 public:
  explicit Hdf5File(std::filesystem::path path) : path_(std::move(path)) {
    const auto turn = hdf5::quiet_turn();
    try {
      list(open());
    } catch (const hdf5::Failure& failure) {
      throw InputError(
          path_.string(),
          fmt::format("The HDF5 file is cut off or damaged, or too new: {}.", failure.what()),
          failure_remedy());
    }
    if (names_.empty()) {
      throw InputError(path_.string(), "The HDF5 file holds no datasets.", "Save it again.");
    }
  }

  [[nodiscard]] Names names() const override { return names_; }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    const std::string path = name.substr(name.starts_with('/') ? 1 : 0);
    const python::Subject subject{
        path_, python::has(datasets_, path) ? path : python::chosen(path_, names_, path)};
    const auto turn = hdf5::quiet_turn();
    try {
      const Handle file = open();
      if (sparse_groups_.contains(subject.name)) return read_sparse(file, subject);
      return hdf5::read_dense(hdf5::open_dataset(file, subject), subject);
    } catch (const hdf5::Failure& failure) {
      throw subject.error(fmt::format("cannot be read: {}", failure.what()), failure_remedy());
    }
  }

 private:
  [[nodiscard]] Handle open() const {
    return Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, hdf5::unlocked_access()));
  }

  void list(hid_t file) {
    std::map<std::string, Names> members;
    for (const auto& [path, type] : hdf5::all_links(file)) {
      // Where another kind of link leads is found only if it is read.
      if (type == H5L_TYPE_HARD && !may_be_dataset(file, path)) continue;
      datasets_.push_back(path);
      const auto [group, member] = split(path);
      members[group].push_back(member);
    }
    for (const auto& [group, parts] : members) {
      if (python::are_sparse_parts(parts) &&
          (python::has(parts, "shape") ||
           first_attribute(open_group(file, group), shape_attributes) != nullptr)) {
        sparse_groups_.emplace(group, parts);
        names_.push_back(group);
      }
    }
    for (const std::string& path : datasets_) {
      const auto [group, member] = split(path);
      if (!sparse_groups_.contains(group) || !python::describes_sparse(member)) {
        names_.push_back(path);
      }
    }
    std::ranges::sort(names_);
  }

  [[nodiscard]] StoredMatrix read_sparse(hid_t file, const python::Subject& subject) const {
    const Names& parts = sparse_groups_.at(subject.name);
    const auto about = [&](const std::string& part) {
      return python::Subject{path_, subject.name.empty() ? part : subject.name + '/' + part};
    };
    const auto values_of = [&](const std::string& part) {
      return hdf5::read_dense(hdf5::open_dataset(file, about(part)), about(part)).values;
    };
    const Handle group = open_group(file, subject.name);

    std::string format;
    if (const char* attribute = first_attribute(group, format_attributes)) {
      format = hdf5::text_attribute(group, attribute);
    } else if (python::has(parts, "format")) {
      format = hdf5::read_string(hdf5::open_dataset(file, about("format")));
    }
    format = lower_case(format.substr(0, format.find('_')));  // AnnData writes "csr_matrix".

    const char* attribute = first_attribute(group, shape_attributes);
    const std::vector<double> shape =
        attribute == nullptr
            ? values_of("shape")
            : hdf5::read_dense(Handle(H5Aopen(group, attribute, H5P_DEFAULT)), about(attribute))
                  .values;
    return python::sparse_matrix(subject, format, parts, shape, values_of);
  }

  std::filesystem::path path_;
  Names datasets_;
  std::map<std::string, Names> sparse_groups_;  ///< Each with the names of its datasets.
  Names names_;                                 ///< A sparse group stands for its parts.
};

}  // namespace

bool is_hdf5_file(const FileStart& start) {
  // A block of the user's own, of 512 bytes or a doubling of that, may come first.
  for (std::size_t offset = 0; offset < start.bytes.size();
       offset = std::max<std::size_t>(512, 2 * offset)) {
    if (std::string_view(start.bytes).substr(offset).starts_with("\x89HDF\r\n\x1A\n")) return true;
  }
  return false;
}

std::unique_ptr<DataFile> open_hdf5_file(const std::filesystem::path& path) {
  return std::make_unique<Hdf5File>(path);
}

}  // namespace overtone::io
