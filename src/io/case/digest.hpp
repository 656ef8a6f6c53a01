#pragma once

#include <fmt/format.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace overtone::io {

/// A running hash of inputs. Another standard library may hash otherwise, and then merely computes
/// stored results again.
class Digest {
 public:
  Digest& add(std::string_view bytes) {
    const std::hash<std::string_view> hash;
    text_ = fmt::format("{:016x}", hash(fmt::format("{}{:x}", text_, hash(bytes))));
    return *this;
  }

  template <class Number>
  Digest& add(const std::vector<Number>& numbers) {
    return add({reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)});
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace overtone::io
