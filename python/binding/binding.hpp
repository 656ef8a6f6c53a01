#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <mutex>

namespace overtone::python {

namespace nb = nanobind;

/// Lets other Python threads go on, and keeps them out of the library, which takes one at a time.
class InLibrary {
  static inline std::recursive_mutex mutex;

  nb::gil_scoped_release release_;
  std::scoped_lock<std::recursive_mutex> lock_{mutex};
};

/// Bytes of a user's file need not be UTF-8.
inline nb::object text_of(std::string_view bytes) {
  return nb::steal(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

void bind_results(nb::module_& module);
void bind_run(nb::module_& module);
void bind_measurements(nb::module_& module);

}  // namespace overtone::python
