#include "formats/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace overtone::io {
namespace {

/// Joins `word(index)` for the first of `count` things.
template <class Word>
std::string phrase_of(std::size_t count, std::size_t most, const Word& word) {
  std::string phrase;
  for (std::size_t index = 0; index < std::min(count, most); ++index) {
    if (index > 0) phrase += index + 1 == count ? " and " : ", ";
    phrase += word(index);
  }
  if (count > most) phrase += fmt::format(" and {} more", count - most);
  return phrase;
}

}  // namespace

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::size_t length = std::min(text.size(), longest);
  // Cut between characters, not inside a UTF-8 sequence.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

std::string listed(const std::vector<std::string>& names) {
  return phrase_of(names.size(), 40, [&](std::size_t index) { return in_quotes(names[index]); });
}

std::string name_numbered(std::string_view noun, const std::vector<long>& numbers) {
  return fmt::format("{}{} {}", noun, numbers.size() == 1 ? "" : "s",
                     phrase_of(numbers.size(), 12,
                               [&](std::size_t index) { return std::to_string(numbers[index]); }));
}

}  // namespace overtone::io
