#include "case/section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <sstream>

#include "base/memory.hpp"
#include "case/array_keys.hpp"
#include "case/spelling.hpp"
#include "formats/wording.hpp"
#include "overtone/error.hpp"

namespace overtone::io {
namespace {

std::string show(const toml::node& node) {
  if (node.is_table()) return "a table";
  if (node.is_array()) return "a list";
  if (node.is_string()) return "the text " + in_quotes(node.as_string()->get());
  std::ostringstream text;
  node.visit([&](const auto& value) { text << value; });
  return text.str();
}

template <class Words>
std::string suggest(std::string_view typed, const Words& words, std::string_view what) {
  const std::optional<std::string> nearest = nearest_word(typed, words);
  return fmt::format("{}The {} are: {}.", nearest ? fmt::format("Did you mean {}? ", *nearest) : "",
                     what, fmt::join(words, ", "));
}

}  // namespace

void Section::allow(const Words& keys) {
  for (const std::string_view key : keys) known_.emplace(key);
}

void Section::expect(const Words& keys) {
  allow(keys);
  for (const std::string& key : this->keys()) {
    if (!known_.contains(key))
      reject(key, "is not a known key.", suggest(key, known_, "keys here"));
  }
}

std::vector<std::string> Section::keys() const {
  std::vector<const toml::key*> sorted;
  for (const auto& entry : table_) sorted.push_back(&entry.first);
  std::ranges::stable_sort(sorted, {},
                           [&](const toml::key* key) { return document_.order(key->source()); });
  std::vector<std::string> names;
  names.reserve(sorted.size());
  for (const toml::key* key : sorted) names.emplace_back(key->str());
  return names;
}

int Section::which(const std::vector<Words>& forms) {
  struct Use {
    std::size_t layer;
    int form;
    std::string_view key;
  };
  std::vector<Use> uses;
  for (int form = 0; form < std::ssize(forms); ++form) {
    for (const std::string_view key : forms[form]) {
      if (has(key)) uses.push_back({std::get<0>(document_.order(node(key).source())), form, key});
    }
  }
  if (uses.empty()) return 0;
  const Use latest = std::ranges::max(uses, {}, &Use::layer);
  for (const Use& use : uses) {
    if (use.form == latest.form) continue;
    if (use.layer == latest.layer) {
      reject(use.key, fmt::format("cannot be given together with {}.", latest.key),
             "Remove one of them.");
    }
    table_.erase(use.key);
  }
  return latest.form;
}

toml::node& Section::node(std::string_view key) {
  known_.emplace(key);
  if (toml::node* found = table_.get(key)) return *found;
  std::vector<std::string> strangers = keys();
  std::erase_if(strangers, [&](const std::string& other) { return known_.contains(other); });
  if (const std::optional<std::string> typed = nearest_word(key, strangers);
      typed && typed->size() < key.size() + 3) {
    reject(*typed, "is not a known key.", fmt::format("Did you mean {}?", key));
  }
  reject(key, "is missing.",
         name_.empty() ? "Add it to the case." : fmt::format("Add it to [{}].", name_));
}

void Section::check(std::string_view key, std::string_view verb, double value, Bound bound) const {
  const auto fail = [&](std::string_view rule, const std::string& remedy) {
    reject(key,
           fmt::format("{} {}, but {}.", verb, std::isnan(value) ? "NaN" : fmt::format("{}", value),
                       rule),
           remedy);
  };
  if (std::isnan(value) || (std::isinf(value) && bound != Bound::positive_or_infinite)) {
    fail("must be finite", "Give a number.");
  }
  if (bound == Bound::not_negative && value < 0.0) fail("cannot be negative", "Give 0 or more.");
  if (bound != Bound::finite && bound != Bound::not_negative && value <= 0.0) {
    fail("must be positive", "Give more than 0.");
  }
}

double Section::number(std::string_view key, Bound bound) {
  const std::optional<double> value = number_in(node(key));
  if (!value) reject_kind(key, "Give one number, without quotes or a unit.");
  check(key, "is", *value, bound);
  return *value;
}

int Section::integer(std::string_view key, int lowest, int highest) {
  const double value = number(key, Bound::finite);
  if (value != std::floor(value) || value < lowest || value > highest) {
    reject(key, fmt::format("is {}, which is not allowed.", value),
           fmt::format("Give a whole number from {} to {}.", lowest, highest));
  }
  return static_cast<int>(value);
}

bool Section::flag(std::string_view key) {
  if (!node(key).is_boolean()) reject_kind(key, "Give true or false, without quotes.");
  return node(key).as_boolean()->get();
}

std::string Section::text(std::string_view key) {
  if (!node(key).is_string()) reject_kind(key, "Give text, in quotes.");
  return node(key).as_string()->get();
}

int Section::choice(std::string_view key, const Words& options) {
  const std::string typed = text(key);
  const auto found = std::ranges::find(options, typed);
  if (found == options.end()) {
    reject(key, fmt::format("is {}, which is not known.", in_quotes(typed)),
           suggest(typed, options, "choices"));
  }
  return static_cast<int>(found - options.begin());
}

std::vector<double> Section::numbers(std::string_view key, Bound bound) {
  std::vector<double> values = read_list(*this, key);
  for (const double value : values) check(key, "holds", value, bound);
  return values;
}

std::vector<std::vector<double>> Section::rows(std::string_view key, std::size_t widest) {
  const StoredMatrix stored = read_array(*this, key);
  if (stored.columns > widest) {
    reject(key, fmt::format("has {} columns, but can have at most {}.", stored.columns, widest),
           "Give a list of rows, each in brackets of its own, or a file with a line for each.");
  }
  require_memory(*this, key,
                 8.0 * static_cast<double>(stored.rows) * (8.0 + static_cast<double>(widest)),
                 "Give fewer rows.");
  std::vector<std::vector<double>> all(stored.rows, std::vector<double>(stored.columns));
  for_each_entry(stored, [&](std::size_t row, std::size_t column, double value) {
    all[row][column] += value;
  });
  return all;
}

Section& Section::table(std::string_view key) {
  if (!node(key).is_table())
    reject_kind(key, fmt::format("Give a table, such as [{}].", dotted(key)));
  std::unique_ptr<Section>& child = children_[std::string(key)];
  if (!child) child = std::make_unique<Section>(document_, *node(key).as_table(), dotted(key));
  return *child;
}

std::vector<Section*> Section::tables(std::string_view key) {
  toml::array* list = node(key).as_array();
  if (list == nullptr) return {&table(key)};
  std::vector<Section*> items;
  for (toml::node& item : *list) {
    if (!item.is_table())
      reject(key, "holds something other than a table.", "Give a list of tables.");
    const std::string name = fmt::format("{}[{}]", key, items.size() + 1);
    std::unique_ptr<Section>& child = children_[name];
    if (!child) child = std::make_unique<Section>(document_, *item.as_table(), dotted(name));
    items.push_back(child.get());
  }
  return items;
}

std::string Section::dotted(std::string_view key) const {
  return name_ + (name_.empty() || key.empty() ? "" : ".") + std::string(key);
}

void Section::reject(std::string_view key, const std::string& problem,
                     const std::string& remedy) const {
  const toml::node* found = key.empty() ? nullptr : table_.get(key);
  throw InputError(document_.place((found != nullptr ? *found : table_).source()),
                   fmt::format("{} {}", dotted(key), problem), remedy);
}

void Section::reject_kind(std::string_view key, const std::string& remedy) const {
  reject(key, fmt::format("is {}, which does not fit here.", show(*table_.get(key))), remedy);
}

void Section::reject_dotted(const std::string& dotted, const std::string& problem,
                            const std::string& remedy) const {
  std::string path = dotted;
  while (!table_.at_path(path) && path.find('.') != std::string::npos) path.resize(path.rfind('.'));
  const toml::node* found = table_.at_path(path).node();
  throw InputError(document_.place((found != nullptr ? *found : table_).source()),
                   fmt::format("{} {}", this->dotted(dotted), problem), remedy);
}

}  // namespace overtone::io
