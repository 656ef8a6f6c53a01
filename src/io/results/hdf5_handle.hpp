#pragma once

#include <hdf5.h>

#include <stdexcept>
#include <utility>

namespace overtone::io::hdf5 {

/// Says what went wrong, but not in which file: the reader and the writer add that.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws Failure with the deepest cause on HDF5's error stack.
[[noreturn]] void throw_last_error();

/// Passes on the result of an HDF5 call, unless it is negative.
template <typename Result>
Result check(Result result) {
  if (result < 0) throw_last_error();
  return result;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  /// Throws Failure if the call that gave `identifier` failed.
  explicit Handle(hid_t identifier) : identifier_(check(identifier)) {}
  Handle(Handle&& other) noexcept : identifier_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(identifier_, other.identifier_);
    return *this;
  }
  ~Handle() {
    if (identifier_ >= 0) H5Idec_ref(identifier_);
  }

  operator hid_t() const { return identifier_; }

  /// Closing may write, and only this way of closing reports a failure.
  void close() { check(H5Idec_ref(release())); }

 private:
  hid_t release() { return std::exchange(identifier_, H5I_INVALID_HID); }

  hid_t identifier_;
};

/// Keeps HDF5 from printing its error stack, for as long as it lives.
class QuietErrors {
 public:
  QuietErrors();
  QuietErrors(const QuietErrors&) = delete;
  QuietErrors& operator=(const QuietErrors&) = delete;
  ~QuietErrors();

  /// Leaves the printing off for good.
  void keep() { printer_ = nullptr; }

 private:
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

/// Variable-length UTF-8.
[[nodiscard]] Handle text_type();

/// File access without locks. Cluster file systems often refuse them, and a file that is only
/// ever replaced whole needs none.
[[nodiscard]] Handle unlocked_access();

}  // namespace overtone::io::hdf5
