#include "case/fit_keys.hpp"

#include <fmt/format.h>

#include "case/section.hpp"
#include "case/top_keys.hpp"

namespace overtone::io {
namespace {

constexpr std::size_t most_fitted_keys = 20;

/// One text, or a list of them.
std::vector<std::string> read_texts(Section& table, std::string_view key) {
  const toml::array* list = table.node(key).as_array();
  if (list == nullptr) return {table.text(key)};
  if (list->empty() || !list->is_homogeneous(toml::node_type::string))
    table.reject(key, "is no list of names.", "Give one or more, each in quotes.");
  std::vector<std::string> texts;
  for (const toml::node& node : *list) texts.push_back(node.as_string()->get());
  return texts;
}

/// A dotted key may be quoted, or be tables within tables.
void collect_fitted(Section& table, const std::string& prefix, std::vector<FitKeys::Key>& keys) {
  for (const std::string& key : table.keys()) {
    const std::string name = prefix + key;
    if (table.node(key).is_table()) {
      collect_fitted(table.table(key), name + ".", keys);
      continue;
    }
    const std::vector<double> bounds = table.numbers(key, Bound::finite);
    if (bounds.size() != 2 || bounds[0] >= bounds[1])
      table.reject(key, "is no pair of bounds.", "Give [lowest, highest].");
    const Parameters::Words tables = {"model", "points", "bolts", "load", "forces", "measured"};
    if (std::ranges::count(tables, name.substr(0, name.find('.'))) == 0 ||
        name.find('=') != std::string::npos ||
        std::ranges::count(keys, name, &FitKeys::Key::name) > 0) {
      table.reject(key, "is no key of the model, or is given twice.",
                   R"(Give a dotted key, such as "forces.joint.friction".)");
    }
    keys.push_back(
        {name, bounds[0], bounds[1], table.document().root().at_path(name).value<double>()});
  }
}

}  // namespace

FitKeys read_fit(Section& top) {
  Section& table = top.table("fit");
  table.expect({"measured", "use", "keys"});
  FitKeys fit{.path = top.document().path()};
  for (const std::string& name : read_texts(table, "measured")) {
    if (!top.has("measured") || !top.table("measured").has(name)) {
      table.reject("measured",
                   fmt::format("names {}, but the case has no [measured.{}].", name, name),
                   "Add that table, or name another.");
    }
    fit.measured.push_back("measured." + name);
  }
  if (table.has("use")) fit.use = read_texts(table, "use");
  collect_fitted(table.table("keys"), "", fit.keys);
  if (fit.keys.empty() || fit.keys.size() > most_fitted_keys) {
    table.reject("keys",
                 fmt::format("has {} keys, but takes 1 to {}.", fit.keys.size(), most_fitted_keys),
                 R"(Write keys = { "forces.joint.friction" = [0.1, 0.8] }.)");
  }
  return fit;
}

FitKeys read_fit(const Case& input) {
  Document document(input.path, input.overrides);
  Section top(document, document.root(), "");
  check_top(top);
  for (const char* key : {"sweep", "variant"}) {
    if (top.has(key)) top.reject(key, "makes several cases, and a fit is of one.", "Remove it.");
  }
  return read_fit(top);
}

}  // namespace overtone::io
