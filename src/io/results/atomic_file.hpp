#pragma once

#include <cstddef>
#include <filesystem>
#include <stdexcept>
#include <string_view>

namespace overtone::io {

/// The error of every writer: "cannot write PATH: CAUSE".
[[nodiscard]] std::runtime_error write_error(const std::filesystem::path& path,
                                             std::string_view cause);

/// A temporary file that takes its target's place on commit(), and is otherwise removed.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  /// For a library that opens files by name.
  [[nodiscard]] const std::filesystem::path& temporary_path() const { return temporary_; }

  void append(std::string_view bytes);
  /// Grows the file to `bytes` and claims that much disk. File systems that cannot are let off.
  void reserve(std::size_t bytes);
  void truncate(std::size_t bytes);
  void commit();

 private:
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  bool committed_ = false;
};

}  // namespace overtone::io
