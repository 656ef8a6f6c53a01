#include <hdf5.h>

#include <algorithm>
#include <array>
#include <string>

#include "io/arrays/matlab/contents.hpp"
#include "io/arrays/memory_limit.hpp"
#include "io/arrays/wording.hpp"

namespace overtone::io::matlab {
namespace {

constexpr std::string_view unreadable_structure = "its HDF5 structure cannot be read";

/// Owns an HDF5 identifier of any kind.
class Handle {
 public:
  Handle(const std::filesystem::path& path, hid_t id) : id_(id) {
    if (id < 0) throw damaged(path, unreadable_structure);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// The paths of all groups and datasets: "K", "FEM/K/ir".
std::vector<std::string> object_paths(const std::filesystem::path& path, hid_t file) {
  std::vector<std::string> paths;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* found) -> herr_t {
    try {
      if (link->type == H5L_TYPE_HARD)
        static_cast<std::vector<std::string>*>(found)->push_back(name);
      return 0;
    } catch (const std::bad_alloc&) {
      return -1;
    }
  };
  if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, collect, &paths) < 0) {
    throw damaged(path, unreadable_structure);
  }
  return paths;
}

/// Empty for the parts of a sparse matrix or of a struct array.
std::string matlab_class(const std::filesystem::path& path, hid_t object) {
  const htri_t exists = H5Aexists(object, "MATLAB_class");
  if (exists == 0) return {};
  const Handle attribute(path, H5Aopen(object, "MATLAB_class", H5P_DEFAULT));
  const Handle space(path, H5Aget_space(attribute));
  const Handle type(path, H5Tcopy(H5T_C_S1));
  std::array<char, 256> name{};
  if (H5Sget_simple_extent_npoints(space) != 1 || H5Tset_size(type, name.size()) < 0 ||
      H5Aread(attribute, type, name.data()) < 0) {
    throw damaged(path, unreadable_structure);
  }
  return name.data();
}

bool is_built_in(std::string_view name) {
  static constexpr std::array<std::string_view, 14> classes{
      "double", "single", "int8",   "uint8",   "int16", "uint16", "int32",
      "uint32", "int64",  "uint64", "logical", "char",  "cell",   "struct"};
  return std::ranges::find(classes, name) != classes.end();
}

/// matio allocates for sparse parts and for references without first telling their size.
void require_room_for_part(const std::filesystem::path& path, const std::string& name,
                           hid_t dataset) {
  // An index and a value for each entry, in matio's copy and in ours.
  constexpr double bytes_per_entry = 28.0;
  const Handle space(path, H5Dget_space(dataset));
  const hssize_t entries = H5Sget_simple_extent_npoints(space);
  if (entries < 0) throw damaged(path, unreadable_structure);
  require_memory(path, in_quotes(name), bytes_per_entry * static_cast<double>(entries));
}

}  // namespace

std::vector<Variable> checked_version73_contents(const std::filesystem::path& path) {
  const Handle file(path, H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  std::vector<Variable> variables;
  for (const std::string& name : object_paths(path, file)) {
    const Handle object(path, H5Oopen(file, name.c_str(), H5P_DEFAULT));
    const std::string kind = matlab_class(path, object);
    if (H5Iget_type(object) == H5I_DATASET && (kind.empty() || kind == "cell")) {
      require_room_for_part(path, name, object);
    }
    // "#refs#" and "#subsystem#" hold the insides of cells and objects.
    if (name.find('/') == std::string::npos && !name.starts_with('#')) {
      variables.push_back({.name = name, .is_object = !is_built_in(kind)});
    }
  }
  return variables;
}

}  // namespace overtone::io::matlab
