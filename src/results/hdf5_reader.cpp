#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <map>
#include <memory>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "formats/hdf5/handle.hpp"
#include "overtone/error.hpp"
#include "results/hdf5_format.hpp"
#include "results/result_files.hpp"
#include "results/seal.hpp"

namespace overtone::io {
namespace hdf5 {
namespace {

Handle open(hid_t parent, const char* name) { return Handle(H5Oopen(parent, name, H5P_DEFAULT)); }

std::size_t element_count(hid_t space) {
  return static_cast<std::size_t>(check(H5Sget_simple_extent_npoints(space)));
}

/// Copies and frees a string that HDF5 allocated.
std::string take_text(char* text) {
  const std::unique_ptr<char, decltype(&H5free_memory)> owner(text, H5free_memory);
  return text == nullptr ? "" : text;
}

template <typename Value>
Value read_attribute(hid_t owner, const char* name, hid_t memory_type) {
  const Handle attribute(H5Aopen(owner, name, H5P_DEFAULT));
  if (element_count(Handle(H5Aget_space(attribute))) != 1) {
    throw Failure(fmt::format("attribute {} is not a single value", name));
  }
  Value value{};
  check(H5Aread(attribute, memory_type, static_cast<void*>(&value)));
  return value;
}

long get_integer(hid_t owner, const char* name) {
  return read_attribute<long>(owner, name, H5T_NATIVE_LONG);
}

double get_real(hid_t owner, const char* name) {
  return read_attribute<double>(owner, name, H5T_NATIVE_DOUBLE);
}

std::string get_text(hid_t owner, const char* name) {
  return take_text(read_attribute<char*>(owner, name, text_type()));
}

template <typename Value>
std::vector<Value> read_dataset(hid_t dataset, hid_t memory_type) {
  std::vector<Value> values(element_count(Handle(H5Dget_space(dataset))));
  if (!values.empty()) {
    check(H5Dread(dataset, memory_type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                  static_cast<void*>(values.data())));
  }
  return values;
}

std::vector<std::string> read_texts(hid_t parent, const char* name) {
  std::vector<std::string> texts;
  for (char* text : read_dataset<char*>(open(parent, name), text_type())) {
    texts.push_back(take_text(text));
  }
  return texts;
}

/// The members of a list, by position. One without a position was added by a user, and is skipped.
std::multimap<long, Handle> list_members(hid_t parent, const char* name) {
  const Handle group = open(parent, name);
  H5G_info_t information;
  check(H5Gget_info(group, &information));
  std::multimap<long, Handle> members;
  for (hsize_t index = 0; index < information.nlinks; ++index) {
    Handle member(H5Oopen_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_NATIVE, index, H5P_DEFAULT));
    if (check(H5Aexists(member, "position")) == 0) continue;
    const long position = get_integer(member, "position");
    members.emplace(position, std::move(member));
  }
  return members;
}

Array read_array(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> extents(static_cast<std::size_t>(check(H5Sget_simple_extent_ndims(space))));
  check(H5Sget_simple_extent_dims(space, extents.data(), nullptr));
  return {.shape = std::vector<std::size_t>(extents.begin(), extents.end()),
          .unit = get_text(dataset, "units"),
          .values = read_dataset<double>(dataset, H5T_NATIVE_DOUBLE)};
}

std::map<std::string, Array> read_arrays(hid_t parent) {
  std::map<std::string, Array> arrays;
  for (const auto& [position, member] : list_members(parent, "arrays")) {
    arrays.emplace(get_text(member, "name"), read_array(member));
  }
  return arrays;
}

std::map<std::string, std::string> read_settings(hid_t analysis) {
  const Handle group = open(analysis, "settings");
  hsize_t count = 0;
  const auto skip = [](hid_t, const char*, const H5A_info_t*, void*) { return herr_t{0}; };
  check(H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_INC, &count, skip, nullptr));

  std::map<std::string, std::string> settings;
  for (hsize_t index = 0; index < count; ++index) {
    const auto get_name = [&](char* buffer, std::size_t size) {
      return check(H5Aget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, index, buffer, size,
                                      H5P_DEFAULT));
    };
    // Without a buffer, HDF5 gives only the length.
    std::string name(static_cast<std::size_t>(get_name(nullptr, 0)), '\0');
    get_name(name.data(), name.size() + 1);
    settings.emplace(name, get_text(group, name.c_str()));
  }
  return settings;
}

AnalysisResult read_analysis(hid_t group) {
  AnalysisResult analysis;
  analysis.name = get_text(group, "name");
  analysis.type = get_text(group, "type");
  analysis.status = get_text(group, "status") == "finished" ? Status::finished : Status::stopped;
  analysis.reason = get_text(group, "reason");
  analysis.newton_iterations = get_integer(group, "newton_iterations");
  analysis.seconds = get_real(group, "seconds");
  analysis.warnings = read_texts(group, "warnings");
  analysis.attributes = read_settings(group);
  for (const auto& [position, member] : list_members(group, "columns")) {
    const std::string name = get_text(member, "name");
    Array array = read_array(member);
    analysis.columns.push_back({name, std::move(array.unit), std::move(array.values)});
    if (array.shape != std::vector{analysis.rows()}) {
      throw Failure(fmt::format("column {} does not fit the table of {}", name, analysis.name));
    }
  }
  analysis.arrays = read_arrays(group);
  return analysis;
}

Results read_results(hid_t file) {
  Results results;
  results.title = get_text(file, "title");
  results.units = get_text(file, "unit_system");
  results.version = get_text(file, "version");
  results.device = get_text(file, "device");
  // The first files of this format have neither of these two.
  if (check(H5Aexists(file, "device_reason")) > 0) {
    results.device_reason = get_text(file, "device_reason");
    results.warnings = read_texts(file, "warnings");
  }
  results.ranks = static_cast<int>(get_integer(file, "ranks"));
  results.threads = static_cast<int>(get_integer(file, "threads"));
  results.seconds = get_real(file, "seconds");
  for (const std::string& text : read_texts(file, "resolved_case")) results.resolved_case += text;
  results.points = read_texts(file, "points");
  results.arrays = read_arrays(file);
  for (const auto& [position, member] : list_members(file, "analyses")) {
    results.analyses.push_back(read_analysis(member));
  }
  return results;
}

bool is_ours(hid_t file) {
  if (check(H5Aexists(file, "format")) == 0) return false;
  try {
    return get_text(file, "format") == format_name;
  } catch (const Failure&) {
    return false;
  }
}

Results read_file(const std::filesystem::path& path) {
  const std::string remedy = "Give the results.h5 that `overtone run` wrote.";
  if (!std::ifstream(path)) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(path, fmt::format("the file cannot be opened: {}.", cause), remedy);
  }
  if (breaks_closing_seal(path)) throw Failure("its checksum is wrong");
  if (H5Fis_hdf5(path.c_str()) <= 0) throw InputError(path, "this is not an HDF5 file.", remedy);

  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, unlocked_access()));
  if (!is_ours(file)) throw InputError(path, "this HDF5 file holds no overtone results.", remedy);
  if (const long version = get_integer(file, "format_version"); version > format_version) {
    throw InputError(path,
                     fmt::format("the file has format version {}, but this release reads up to {}.",
                                 version, format_version),
                     "Open it with a later release of overtone.");
  }
  return read_results(file);
}

}  // namespace
}  // namespace hdf5

Results read_hdf5(const std::filesystem::path& path) {
  hdf5::QuietErrors quiet;
  try {
    return hdf5::read_file(path);
  } catch (const hdf5::Failure& failure) {
    // After a bad checksum HDF5 1.10 leaks, and would print a page about that at exit.
    quiet.keep();
    throw InputError(path, fmt::format("the file is damaged ({}).", failure.what()),
                     "Copy it again from where it was made, or run the case again.");
  }
}

}  // namespace overtone::io
