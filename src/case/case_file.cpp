#include "case/case_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "analysis/measured.hpp"
#include "base/memory.hpp"
#include "case/analysis_keys.hpp"
#include "case/array_keys.hpp"
#include "case/fit_keys.hpp"
#include "case/limits.hpp"
#include "case/measured_keys.hpp"
#include "case/model_keys.hpp"
#include "case/top_keys.hpp"
#include "kernels/own_laws.hpp"
#include "model/model.hpp"

namespace overtone::io {
namespace {

/// Adds what `key` holds, with tables in the order in which they were written, and arrays by their
/// numbers wherever those came from.
void add_to_digest(Section& section, const std::string& key, Digest& digest) {
  const toml::node& node = section.node(key);
  digest.add(key);
  if (const std::string* content = section.document().content_of(node)) {
    digest.add(*content);
  } else if (node.is_table() || node.is_array_of_tables()) {
    for (Section* table : section.tables(key)) {
      // A scheme counts by its meaning, whether it is written or is the default.
      const bool has_scheme = table->has("law") && table->node("law").is_string() &&
                              kernels::is_reserved(table->text("law"));
      for (const std::string& inner : table->keys()) {
        if (!has_scheme || inner != "scheme") add_to_digest(*table, inner, digest);
      }
      digest.add("}");
    }
  } else {
    std::ostringstream text;
    node.visit([&](const auto& value) { text << value; });
    digest.add(text.str());
  }
}

std::string as_key(const std::string& key) {
  std::ostringstream text;
  text << toml::toml_formatter(toml::value(key), toml::format_flags::none);
  return text.str();
}

std::unique_ptr<Document> stored_document(const Results& results, const std::string& analysis,
                                          const std::vector<std::string>& changes) {
  auto document = std::make_unique<Document>(results.resolved_case, "resolved_case");
  // TOML's writer has sorted the points, and stored arrays have them in their first order.
  toml::table points;
  if (toml::table* stored = document->root()["points"].as_table()) std::swap(points, *stored);
  for (const std::string& name : results.points) {
    if (toml::table* table = points[name].as_table()) table->is_inline(true);
    std::ostringstream text;
    text << "points." << as_key(name) << '=' << points[name];
    document->apply_override(text.str());
  }
  document->root().erase("measured");
  document->root().erase("fit");
  for (const std::string& change : changes)
    document->apply_override(fmt::format("analysis.{}.{}", as_key(analysis), change));
  return document;
}

}  // namespace

Family read_family(const Case& input) {
  const auto document = std::make_shared<Document>(input.path, input.overrides);
  Section top(*document, document->root(), "");
  check_top(top);
  Family family{document->path(), list_members(top)};
  family.members[0].document = document;
  return family;
}

CaseFile::CaseFile(const Case& input, const Member& member)
    : CaseFile(member.document ? member.document
                               : std::make_shared<Document>(input.path, input.overrides),
               input, member) {}

CaseFile::CaseFile(const Results& results, const std::string& analysis,
                   const std::vector<std::string>& changes)
    : CaseFile(stored_document(results, analysis, changes), {}, {}) {}

CaseFile::CaseFile(std::shared_ptr<Document> document, Case input, Member member,
                   const std::function<void(Document&)>& change)
    : input_(std::move(input)),
      member_(std::move(member)),
      document_(std::move(document)),
      top_(std::make_unique<Section>(*document_, document_->root(), "")) {
  Section& top = *top_;
  member_.document.reset();
  become_member(top, member_);
  if (change) change(*document_);
  check_top(top);
  title_ = read_title(top);
  model_ = std::make_unique<Model>(read_model(top));
  Digest digest;
  for (const char* key : {"units", "model", "points", "bolts", "load", "forces"}) {
    if (top.has(key)) add_to_digest(top, key, digest);
  }
  for (const kernels::ElementGroup& group : model_->groups) {
    if (const std::string code = group.fingerprint(); !code.empty()) digest.add(code);
  }
  // Releases before these frames gave the same text other equations.
  for (const GroupLabel& label : model_->labels) {
    if (label.has_element_frames) digest.add(label.name).add("element frames");
  }
  sampled_model_hash_ = digest.text();
  for (std::size_t i = 0; i < model_->groups.size(); ++i) {
    const std::optional<kernels::Scheme> scheme = model_->groups[i].scheme();
    if (!scheme) continue;
    const std::string& name = model_->labels[i].name;
    // The resolved case then means the same in every later release.
    const bool is_default = document_->root()["forces"][name]
                                .as_table()
                                ->insert("scheme", kernels::scheme_names[static_cast<int>(*scheme)])
                                .second;
    if (scheme == kernels::Scheme::sampled) continue;
    digest.add(name).add("continuous");
    if (is_default) continuous_by_default_.push_back(name);
  }
  model_hash_ = digest.text();
  for (const std::string_view key : {"analysis", "measured"}) {
    if (!top.has(key)) continue;
    Section& all = top.table(key);
    if (analyses_.size() + top.node(key).as_table()->size() > most_analyses) {
      top.reject(key, fmt::format("brings the case above the limit of {} analyses.", most_analyses),
                 "Split the case, or use a sweep.");
    }
    // An analysis is read within the reading of one that needs it, so the list must not move.
    analyses_.reserve(analyses_.size() + all.keys().size());
    for (const std::string& name : all.keys()) read_analysis(all, name, key == "measured");
  }
  if (top.has("fit")) std::ignore = read_fit(top);
  document_->root().insert_or_assign("format_version", case_format_version);
  document_->close_data_files();
}

CaseFile::~CaseFile() = default;

analysis::Variant CaseFile::vary(const std::string& name, const std::string& dotted_key,
                                 double value) const {
  const auto change = [&](Document& document) {
    document.apply_override(fmt::format("{}={}", dotted_key, value));
    for (const char* key : {"measured", "fit"}) document.root().erase(key);
    toml::table& all = *document.root()["analysis"].as_table();
    for (auto entry = all.begin(); entry != all.end();)
      entry = entry->first == name ? std::next(entry) : all.erase(entry);
    for (const char* key : {"over", "values", "stops"}) all[name].as_table()->erase(key);
  };
  const std::shared_ptr<const CaseFile> file(new CaseFile(
      std::make_shared<Document>(input_.path, input_.overrides), input_, member_, change));
  return {file, file->model(), *file->analyses().front().analysis};
}

const NamedAnalysis& CaseFile::read_analysis(Section& all, const std::string& name,
                                             bool is_measured) {
  NamedAnalysis named{is_measured ? "measured." + name : name};
  const auto known = std::ranges::find(analyses_, named.name, &NamedAnalysis::name);
  if (known != analyses_.end() && !is_measured) return *known;
  if (known != analyses_.end())
    all.reject(name, "would have the file of an analysis.", "Give one of them another name.");
  if (!is_file_name(name)) {
    all.reject(name, "cannot be the name of a file, as an analysis's must.",
               "Use at most 200 characters, with no slash and no leading dot.");
  }
  Section& table = all.table(name);
  Digest digest;
  digest.add(model_hash_);
  const auto require = [&](std::string_view key,
                           const Parameters::Words& types) -> const analysis::Analysis& {
    Section& holder = holder_of(table, key);
    Section& others = top_->table("analysis");
    const std::vector<std::string> names = others.keys();
    const std::string& other = names[holder.choice(key, {names.begin(), names.end()})];
    if (const std::string type = others.table(other).text("type");
        std::ranges::count(types, type) == 0) {
      holder.reject(key, fmt::format("names {}, whose type is {}.", other, type),
                    fmt::format("Name an analysis of type {}.", fmt::join(types, " or ")));
    }
    if (others.table(other).has("over")) {
      holder.reject(key, fmt::format("names {}, whose rows are of different models.", other),
                    "Name an analysis without the key over.");
    }
    if (std::ranges::count(being_read_, other) > 0) {
      holder.reject(key, fmt::format("names {}, which cannot run before this one.", other),
                    "Name an analysis that does not depend on this one.");
    }
    const NamedAnalysis& needed = read_analysis(others, other);
    named.needs.push_back(other);
    digest.add(needed.hash);
    return *needed.analysis;
  };
  being_read_.push_back(named.name);
  const analysis::Setting setting{*model_, require,
                                  std::bind_front(read_dense_array, std::ref(table)),
                                  std::bind_front(read_stored_analysis, std::ref(table)),
                                  std::bind_front(&CaseFile::vary, this, name)};
  if (is_measured) {
    table.expect({"file", "analysis", "point", "quantity", "channel", "scale"});
    named.analysis = analysis::read_measured(table, setting, read_named_columns(table, "file"));
  } else {
    named.analysis = analysis::read_analysis(table, setting);
  }
  being_read_.pop_back();
  named.type = is_measured ? "measured" : table.text("type");
  add_to_digest(all, name, digest);
  named.hash = digest.text();
  analyses_.push_back(std::move(named));
  require_memory(table, "", memory(), "Use fewer levels, stops or harmonics, or split the case.");
  return analyses_.back();
}

const std::filesystem::path& CaseFile::path() const { return document_->path(); }

const std::set<std::string>& CaseFile::inputs() const { return document_->inputs(); }

std::string CaseFile::resolved() const {
  std::ostringstream text;
  text << document_->root() << '\n';
  return text.str();
}

std::optional<std::string> CaseFile::explain_new_scheme(
    const std::string& stored_case, const std::string& stored_model_hash) const {
  std::vector<std::string> changed = continuous_by_default_;
  if (!changed.empty() && stored_model_hash != sampled_model_hash_) {
    Document stored(stored_case, "resolved_case");
    // A stored case that names no scheme is of a release that had only the sampled one.
    std::erase_if(changed, [&](const std::string& name) {
      const auto force = stored.root()["forces"][name];
      return force["law"] != document_->root()["forces"][name]["law"] || force["scheme"];
    });
  }
  if (changed.empty()) return std::nullopt;
  return fmt::format(
      "The work in this folder was done with the sampled scheme, but forces.{} now has the "
      "continuous one by default. So it is computed again, and the answers may differ. "
      "scheme = \"sampled\" gives the earlier ones.",
      fmt::join(changed, " and forces."));
}

double CaseFile::memory() const {
  double bytes = analysis::system_memory(*model_);
  for (const NamedAnalysis& named : analyses_) bytes += named.analysis->memory();
  return bytes;
}

void CaseFile::protect_starts(const std::filesystem::path& path) const {
  for (const NamedAnalysis& named : analyses_) {
    const auto start = document_->root()["analysis"][named.name]["start"];
    const std::string source = start["analysis"].value_or("");
    std::error_code ignored;
    if (!std::filesystem::equivalent(start["results"].value_or(""), path, ignored) ||
        std::ranges::count(analyses_, source, &NamedAnalysis::name) > 0)
      continue;
    top_->table("analysis")
        .table(named.name)
        .table("start")
        .reject("results",
                fmt::format("names the file that this run would replace, and {} would be lost.",
                            source),
                "Write this run to another folder, with -o.");
  }
}

void CaseFile::reject(const ModelError& error, const std::string& prefix) const {
  top_->reject_dotted(prefix + error.key, error.what(), error.remedy);
}

}  // namespace overtone::io
