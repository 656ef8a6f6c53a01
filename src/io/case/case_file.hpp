#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "analysis/analysis.hpp"

namespace overtone {
struct ModelError;
}

namespace overtone::io {

class Document;
class Section;

struct NamedAnalysis {
  std::string name;
  std::string type;
  std::unique_ptr<analysis::Analysis> analysis;
};

/// A case, read in full. Every fault in it is an InputError.
class CaseFile {
 public:
  /// `path` is a TOML file, or a folder that holds case.toml. Each override is KEY=VALUE.
  CaseFile(const std::filesystem::path& path, const std::vector<std::string>& overrides);
  CaseFile(const CaseFile&) = delete;
  CaseFile& operator=(const CaseFile&) = delete;
  ~CaseFile();

  [[nodiscard]] const std::filesystem::path& path() const;
  [[nodiscard]] const std::string& title() const { return title_; }
  [[nodiscard]] const Model& model() const { return *model_; }
  /// In the order in which they were written.
  [[nodiscard]] const std::vector<NamedAnalysis>& analyses() const { return analyses_; }

  /// One TOML text that needs no other case, and names its data files in full.
  [[nodiscard]] std::string resolved() const;

  /// About what running it takes [bytes].
  [[nodiscard]] double memory() const;

  /// Throws `error` as an InputError at the line of its key.
  [[noreturn]] void reject(const ModelError& error) const;

 private:
  void read_analyses(Section& section);

  std::unique_ptr<Document> document_;
  std::unique_ptr<Section> top_;
  std::string title_;
  std::unique_ptr<Model> model_;
  std::vector<NamedAnalysis> analyses_;
};

}  // namespace overtone::io
