#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>
#include <numeric>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "formats/hdf5/handle.hpp"
#include "results/atomic_file.hpp"
#include "results/hdf5_format.hpp"
#include "results/result_files.hpp"
#include "results/seal.hpp"
#include "results/status_word.hpp"

namespace overtone::io {
namespace hdf5 {
namespace {

/// An HDF5 string ends at its first NUL, so each becomes the replacement character.
std::string without_nul(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    result += letter == '\0' ? std::string_view("\uFFFD") : std::string_view(&letter, 1);
  }
  return result;
}

Handle scalar_space() { return Handle(H5Screate(H5S_SCALAR)); }

Handle array_space(const std::vector<std::size_t>& shape) {
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  return Handle(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
}

Handle utf8_names(hid_t property_class) {
  Handle properties(H5Pcreate(property_class));
  check(H5Pset_char_encoding(properties, H5T_CSET_UTF8));
  return properties;
}

void write_attribute(hid_t owner, const char* name, hid_t file_type, hid_t memory_type,
                     const void* value) {
  Handle attribute(H5Acreate2(owner, name, file_type, scalar_space(),
                              utf8_names(H5P_ATTRIBUTE_CREATE), H5P_DEFAULT));
  check(H5Awrite(attribute, memory_type, value));
  attribute.close();
}

void set_integer(hid_t owner, const char* name, long value) {
  write_attribute(owner, name, H5T_STD_I64LE, H5T_NATIVE_LONG, &value);
}

void set_real(hid_t owner, const char* name, double value) {
  write_attribute(owner, name, H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, &value);
}

void set_text(hid_t owner, const char* name, std::string_view value) {
  const std::string text = without_nul(value);
  const char* const pointer = text.c_str();
  const Handle type = text_type();
  write_attribute(owner, name, type, type, static_cast<const void*>(&pointer));
}

Handle create_group(hid_t parent, const char* name) {
  const Handle properties(H5Pcreate(H5P_GROUP_CREATE));
  // h5py then lists the members as they were written, not by name.
  check(H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  return Handle(H5Gcreate2(parent, name, utf8_names(H5P_LINK_CREATE), properties, H5P_DEFAULT));
}

Handle create_dataset(hid_t parent, const char* name, hid_t type, hid_t space) {
  return Handle(
      H5Dcreate2(parent, name, type, space, utf8_names(H5P_LINK_CREATE), H5P_DEFAULT, H5P_DEFAULT));
}

void write_texts(hid_t parent, const char* name, hid_t space, std::vector<std::string> texts) {
  std::vector<const char*> pointers;
  for (std::string& text : texts) {
    text = without_nul(text);
    pointers.push_back(text.c_str());
  }
  const Handle type = text_type();
  Handle dataset = create_dataset(parent, name, type, space);
  if (!texts.empty()) {
    check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                   static_cast<const void*>(pointers.data())));
  }
  dataset.close();
}

/// A group whose members keep their order, and names that HDF5 would refuse or that repeat.
class List {
 public:
  List(hid_t parent, const char* name) : group_(create_group(parent, name)) {}

  Handle add_group(const std::string& name) {
    Handle member = create_group(group_, claim_link(name).c_str());
    label(member, name);
    return member;
  }

  void add_numbers(const std::string& name, hid_t space, const std::string& unit,
                   std::span<const double> values) {
    Handle member = create_dataset(group_, claim_link(name).c_str(), H5T_IEEE_F64LE, space);
    label(member, name);
    set_text(member, "units", unit);
    if (!values.empty()) {
      check(H5Dwrite(member, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    }
    member.close();
  }

 private:
  std::string claim_link(const std::string& name) {
    std::string base = name.empty() || name == "." ? "_" : without_nul(name);
    std::ranges::replace(base, '/', '_');
    std::string link = base;
    for (int copy = 2; !links_.insert(link).second; ++copy) link = fmt::format("{}~{}", base, copy);
    return link;
  }

  void label(hid_t member, const std::string& name) const {
    set_text(member, "name", name);
    set_integer(member, "position", static_cast<long>(links_.size()));
  }

  Handle group_;
  std::set<std::string> links_;
};

Handle space_of(const std::string& name, const Array& array) {
  if (array.shape.empty() && array.values.empty()) return Handle(H5Screate(H5S_NULL));
  const std::size_t size =
      std::accumulate(array.shape.begin(), array.shape.end(), std::size_t{1}, std::multiplies());
  if (size != array.values.size()) {
    throw Failure(fmt::format("array {} has the shape [{}], but {} values", name,
                              fmt::join(array.shape, ", "), array.values.size()));
  }
  return array.shape.empty() ? scalar_space() : array_space(array.shape);
}

void write_arrays(hid_t parent, const std::map<std::string, Array>& arrays) {
  List list(parent, "arrays");
  for (const auto& [name, array] : arrays) {
    list.add_numbers(name, space_of(name, array), array.unit, array.values);
  }
}

void write_analysis(hid_t group, const AnalysisResult& analysis) {
  set_text(group, "type", analysis.type);
  set_text(group, "status", status_word(analysis.status));
  set_text(group, "reason", analysis.reason);
  set_integer(group, "newton_iterations", analysis.newton_iterations);
  set_real(group, "seconds", analysis.seconds);
  write_texts(group, "warnings", array_space({analysis.warnings.size()}), analysis.warnings);

  // A group of their own, so that no setting can ever clash with an attribute above.
  const Handle settings = create_group(group, "settings");
  for (const auto& [name, value] : analysis.attributes) set_text(settings, name.c_str(), value);

  List columns(group, "columns");
  for (const Column& column : analysis.columns) {
    if (column.values.size() != analysis.rows()) {
      throw Failure(fmt::format("column {} has {} rows, but the table has {}", column.name,
                                column.values.size(), analysis.rows()));
    }
    columns.add_numbers(column.name, array_space({analysis.rows()}), column.unit, column.values);
  }
  write_arrays(group, analysis.arrays);
}

void write_results(hid_t file, const Results& results) {
  set_text(file, "format", format_name);
  set_integer(file, "format_version", format_version);
  set_text(file, "title", results.title);
  set_text(file, "unit_system", results.units);
  set_text(file, "version", results.version);
  set_text(file, "device", results.device);
  set_text(file, "device_reason", results.device_reason);
  set_integer(file, "ranks", results.ranks);
  set_integer(file, "threads", results.threads);
  set_real(file, "seconds", results.seconds);
  write_texts(file, "resolved_case", scalar_space(), {results.resolved_case});
  write_texts(file, "points", array_space({results.points.size()}), results.points);
  write_texts(file, "warnings", array_space({results.warnings.size()}), results.warnings);
  write_arrays(file, results.arrays);

  List analyses(file, "analyses");
  for (const AnalysisResult& analysis : results.analyses) {
    write_analysis(analyses.add_group(analysis.name), analysis);
  }
}

/// More than the file can take [bytes]. A dataset's header and links take under 1 kB.
std::size_t size_bound(const Results& results) {
  std::size_t bytes = 65536;
  const auto add = [&](std::string_view text, std::size_t numbers = 0) {
    bytes += 2048 + 8 * text.size() + sizeof(double) * numbers;
  };
  const auto add_arrays = [&](const std::map<std::string, Array>& arrays) {
    for (const auto& [name, array] : arrays) add(name + array.unit, array.values.size());
  };
  add(results.title + results.resolved_case + results.device_reason);
  for (const std::string& warning : results.warnings) add(warning);
  for (const std::string& point : results.points) add(point);
  add_arrays(results.arrays);
  for (const AnalysisResult& analysis : results.analyses) {
    bytes += 16384;
    add(analysis.name + analysis.reason);
    for (const std::string& warning : analysis.warnings) add(warning);
    for (const auto& [name, value] : analysis.attributes) add(name + value);
    for (const Column& column : analysis.columns) add(column.name + column.unit, analysis.rows());
    add_arrays(analysis.arrays);
  }
  return bytes;
}

void write_file(AtomicFile& output, const Results& results) {
  const Handle access = unlocked_access();
  // The HDF5 1.8 format is the oldest with checksums, and the one that every MATLAB reads.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));

  // HDF5 1.10 cannot close a file on a full disk, and then crashes when the program exits. So the
  // space is claimed before HDF5 needs any, and again once H5Fcreate has emptied the file.
  const std::size_t bound = size_bound(results);
  output.reserve(bound);
  Handle file(H5Fcreate(output.temporary_path().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
  output.reserve(bound);

  write_results(file, results);
  check(H5Fflush(file, H5F_SCOPE_LOCAL));
  hsize_t used = 0;
  check(H5Fget_filesize(file, &used));
  file.close();
  // Closing may already have cut the file shorter still.
  output.truncate(std::min<std::size_t>(used, std::filesystem::file_size(output.temporary_path())));
  // HDF5's own checksums cover neither numbers nor texts.
  output.append(closing_seal(output.temporary_path()));
}

}  // namespace
}  // namespace hdf5

void write_hdf5(const std::filesystem::path& path, const Results& results) {
  const hdf5::QuietErrors quiet;
  AtomicFile output(path);
  try {
    hdf5::write_file(output, results);
  } catch (const hdf5::Failure& failure) {
    throw write_error(path, failure.what());
  }
  output.commit();
}

}  // namespace overtone::io
