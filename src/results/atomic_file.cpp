#include "results/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "results/result_files.hpp"

namespace overtone::io {

std::runtime_error write_error(const std::filesystem::path& path, std::string_view cause) {
  return std::runtime_error(fmt::format("cannot write {}: {}", path.string(), cause));
}

std::runtime_error write_error(const std::filesystem::path& path, int error_number) {
  return write_error(path, std::generic_category().message(error_number));
}

void write_all(int descriptor, std::string_view bytes, const std::filesystem::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EINTR) {
      throw write_error(path, errno);
    }
  }
}

void remove_leftovers(const std::filesystem::path& folder) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(".overtone-") && name.ends_with(".tmp"))
      std::filesystem::remove(entry, ignored);
  }
}

AtomicFile::AtomicFile(std::filesystem::path target) : target_(std::move(target)) {
  // Beside the target, since a rename cannot cross file systems. Not mkstemp, whose files ignore
  // the umask and so would be closed to the user's group.
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = target_.parent_path() / fmt::format(".overtone-{}-{}.tmp", getpid(), attempt);
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail(errno);
  }
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!committed_) unlink(temporary_.c_str());
}

void AtomicFile::append(std::string_view bytes) { write_all(descriptor_, bytes, target_); }

void AtomicFile::reserve(std::size_t bytes) {
  int error_number = EINTR;
  while (error_number == EINTR) {
    error_number = posix_fallocate(descriptor_, 0, static_cast<off_t>(bytes));
  }
  if (error_number != 0 && error_number != EOPNOTSUPP && error_number != EINVAL) fail(error_number);
}

void AtomicFile::truncate(std::size_t bytes) {
  if (ftruncate(descriptor_, static_cast<off_t>(bytes)) != 0 || lseek(descriptor_, 0, SEEK_END) < 0)
    fail(errno);
}

void AtomicFile::commit(Flush flush) {
  // A network file system may report a full disk only here. EINVAL means it has no fsync.
  if (flush == Flush::now && fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  if (close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  committed_ = true;
}

void AtomicFile::fail(int error_number) const { throw write_error(target_, error_number); }

void write_text(const std::filesystem::path& path, std::string_view text) {
  AtomicFile file(path);
  file.append(text);
  file.commit();
}

}  // namespace overtone::io
