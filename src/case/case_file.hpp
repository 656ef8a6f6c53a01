#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "analysis/analysis.hpp"
#include "case/study_keys.hpp"
#include "overtone/run_types.hpp"

namespace overtone {
struct ModelError;
}

namespace overtone::io {

struct NamedAnalysis {
  std::string name;
  std::string type;
  std::unique_ptr<analysis::Analysis> analysis;
  std::vector<std::string> needs;  ///< The analyses whose results it reads.
  /// Changes with anything that its result depends on: its keys, the model, and what it needs.
  std::string hash;
};

/// The file of a case, and the members that its sweep and variants make of it.
struct Family {
  std::filesystem::path path;
  std::vector<Member> members;
};

[[nodiscard]] Family read_family(const Case& input);

/// One member of a case, read in full. Every fault in it is an InputError.
class CaseFile {
 public:
  /// It changes the member's document, which therefore serves only once.
  CaseFile(const Case& input, const Member& member);
  /// The case that gave `results`, with `changes` of the form KEY=VALUE to one of its analyses.
  CaseFile(const Results& results, const std::string& analysis,
           const std::vector<std::string>& changes);
  CaseFile(const CaseFile&) = delete;
  CaseFile& operator=(const CaseFile&) = delete;
  ~CaseFile();

  [[nodiscard]] const std::filesystem::path& path() const;
  /// The canonical path of every file that it reads, but the results that an analysis starts from.
  [[nodiscard]] const std::set<std::string>& inputs() const;
  [[nodiscard]] const std::string& title() const { return title_; }
  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const std::string& model_hash() const { return model_hash_; }
  /// In the order in which they were written, but each after those that it needs.
  [[nodiscard]] const std::vector<NamedAnalysis>& analyses() const { return analyses_; }

  /// One TOML text that needs no other case, and names its data files in full.
  [[nodiscard]] std::string resolved() const;

  /// Why earlier work is of no use, if that is because a law's default scheme has changed. Stored
  /// results are known by their resolved case and a checkpoint by its model's hash; either may be
  /// empty.
  [[nodiscard]] std::optional<std::string> explain_new_scheme(
      const std::string& stored_case, const std::string& stored_model_hash) const;

  /// About what running it takes [bytes].
  [[nodiscard]] double memory() const;

  /// Throws InputError if writing the results file `path` would lose what an analysis starts from.
  void protect_starts(const std::filesystem::path& path) const;

  /// Throws `error` as an InputError at the line of its key, which continues `prefix`.
  [[noreturn]] void reject(const ModelError& error, const std::string& prefix = "") const;

 private:
  /// `change` may alter the member's document before it is read.
  CaseFile(std::shared_ptr<Document> document, Case input, Member member,
           const std::function<void(Document&)>& change = {});

  [[nodiscard]] analysis::Variant vary(const std::string& name, const std::string& dotted_key,
                                       double value) const;

  /// `all` is the table analysis, or the table measured.
  const NamedAnalysis& read_analysis(Section& all, const std::string& name,
                                     bool is_measured = false);

  Case input_;
  Member member_;
  std::shared_ptr<Document> document_;
  std::unique_ptr<Section> top_;
  std::string title_;
  std::unique_ptr<Model> model_;
  std::string model_hash_;
  std::string sampled_model_hash_;                  ///< What it would be if every law were sampled.
  std::vector<std::string> continuous_by_default_;  ///< The names of those forces.
  std::vector<NamedAnalysis> analyses_;
  std::vector<std::string> being_read_;  ///< Each waits for the next.
};

}  // namespace overtone::io
