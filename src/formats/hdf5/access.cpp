#include "formats/hdf5/access.hpp"

#include <fmt/format.h>

#include <array>
#include <memory>
#include <new>

namespace overtone::io::hdf5 {
namespace {

InputError elsewhere(const python::Subject& subject) {
  return subject.error("is kept in other files, which are not followed",
                       "Name the file that holds the values, or copy them into this one.");
}

void require_real_numbers(hid_t type, const python::Subject& subject) {
  switch (H5Tget_class(type)) {
    case H5T_INTEGER:
    case H5T_FLOAT:
    case H5T_ENUM:  // As h5py stores booleans.
      break;
    case H5T_STRING:
      throw subject.not_numbers("text");
    case H5T_COMPOUND:
      if (H5Tget_member_index(type, "r") >= 0 || H5Tget_member_index(type, "real") >= 0) {
        throw subject.complex();
      }
      throw subject.not_numbers("records with named fields");
    default:
      throw subject.not_numbers("references, lists or raw bytes");
  }
  // HDF5 trusts the size, precision and offset of a type without checking that they agree.
  constexpr std::size_t widest = 16;
  const std::size_t size = H5Tget_size(type);
  if (size > widest ||
      H5Tget_precision(type) + static_cast<std::size_t>(check(H5Tget_offset(type))) > 8 * size) {
    throw subject.damaged("its type of number is not valid");
  }
}

void require_filters(hid_t creation, const python::Subject& subject) {
  const auto count = static_cast<unsigned>(check(H5Pget_nfilters(creation)));
  for (unsigned index = 0; index < count; ++index) {
    const H5Z_filter_t filter =
        check(H5Pget_filter2(creation, index, nullptr, nullptr, nullptr, 0, nullptr, nullptr));
    if (H5Zfilter_avail(filter) > 0) continue;
    throw subject.error(fmt::format("is compressed by filter {}, which HDF5 lacks here", filter),
                        R"(Save it with compression="gzip", or with none.)");
  }
}

}  // namespace

std::unique_lock<std::mutex> quiet_turn() {
  static std::mutex mutex;
  std::unique_lock turn(mutex);
  // Set on every call: HDF5 keeps its handler by thread, and other code may replace it. With any
  // handler at all, it complains at exit once it has met a damaged file.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return turn;
}

std::vector<Link> all_links(hid_t file) {
  std::vector<Link> links;
  const auto collect = [](hid_t, const char* name, const H5L_info_t* link, void* found) -> herr_t {
    try {
      static_cast<std::vector<Link>*>(found)->push_back({name, link->type});
      return 0;
    } catch (const std::bad_alloc&) {
      return -1;
    }
  };
  check(H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, collect, &links));
  return links;
}

std::string text_attribute(hid_t object, const char* name) {
  if (check(H5Aexists(object, name)) == 0) return {};
  return read_string(Handle(H5Aopen(object, name, H5P_DEFAULT)));
}

std::string read_string(hid_t source) {
  const bool is_attribute = H5Iget_type(source) == H5I_ATTR;
  const Handle space(is_attribute ? H5Aget_space(source) : H5Dget_space(source));
  const Handle stored(is_attribute ? H5Aget_type(source) : H5Dget_type(source));
  if (H5Tget_class(stored) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) {
    throw Failure("a description is not one string");
  }
  const Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_cset(type, H5Tget_cset(stored)));
  const auto read = [&](std::size_t size, void* target) {
    check(H5Tset_size(type, size));
    check(is_attribute ? H5Aread(source, type, target)
                       : H5Dread(source, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, target));
  };
  if (check(H5Tis_variable_str(stored)) == 0) {
    std::array<char, 256> text{};
    read(text.size(), text.data());
    return text.data();
  }
  char* text = nullptr;
  read(H5T_VARIABLE, static_cast<void*>(&text));
  const std::unique_ptr<char, decltype(&H5free_memory)> owner(text, H5free_memory);
  return text == nullptr ? "" : text;
}

Handle open_dataset(hid_t file, const python::Subject& subject) {
  // A soft link may lead through an external one, so HDF5 is stopped as it is about to cross.
  bool leaves_file = false;
  const auto refuse = [](const char*, const char*, const char*, const char*, unsigned*, hid_t,
                         void* flag) -> herr_t {
    *static_cast<bool*>(flag) = true;
    return -1;
  };
  const Handle access(H5Pcreate(H5P_LINK_ACCESS));
  check(H5Pset_elink_cb(access, refuse, &leaves_file));
  const hid_t opened = H5Oopen(file, subject.name.c_str(), access);
  if (opened < 0 && leaves_file) throw elsewhere(subject);
  Handle dataset(opened);
  if (H5Iget_type(dataset) != H5I_DATASET) {
    throw subject.error("is not a dataset", "Name a dataset by its own path.");
  }
  const Handle creation(H5Dget_create_plist(dataset));
  if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0) {
    throw elsewhere(subject);
  }
  require_filters(creation, subject);
  return dataset;
}

StoredMatrix read_dense(hid_t source, const python::Subject& subject) {
  const bool is_attribute = H5Iget_type(source) == H5I_ATTR;
  require_real_numbers(Handle(is_attribute ? H5Aget_type(source) : H5Dget_type(source)), subject);
  const Handle space(is_attribute ? H5Aget_space(source) : H5Dget_space(source));
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return {};
  std::array<hsize_t, H5S_MAX_RANK> sides{};
  const int rank = check(H5Sget_simple_extent_ndims(space));
  if (rank > H5S_MAX_RANK) throw subject.damaged("it has too many dimensions");
  check(H5Sget_simple_extent_dims(space, sides.data(), nullptr));

  StoredMatrix matrix =
      python::zeros(subject, std::vector<std::uint64_t>(sides.begin(), sides.begin() + rank), 2);
  if (matrix.values.empty()) return matrix;
  std::vector<double> by_rows(matrix.values.size());
  check(is_attribute
            ? H5Aread(source, H5T_NATIVE_DOUBLE, by_rows.data())
            : H5Dread(source, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, by_rows.data()));
  for (std::size_t row = 0; row < matrix.rows; ++row) {
    for (std::size_t column = 0; column < matrix.columns; ++column) {
      matrix.values[column * matrix.rows + row] = by_rows[row * matrix.columns + column];
    }
  }
  return matrix;
}

}  // namespace overtone::io::hdf5
