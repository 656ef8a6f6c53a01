#include "io/case/case_file.hpp"

#include <fmt/format.h>

#include <sstream>

#include "io/case/model_keys.hpp"
#include "model/memory.hpp"
#include "solve/structure.hpp"

namespace overtone::io {
namespace {

/// A case may state the version of the format that it was written for.
constexpr int format_version = 1;

bool is_file_name(const std::string& name) {
  const auto is_unfit = [](unsigned char letter) {
    return letter < ' ' || letter == '/' || letter == '\\';
  };
  return !name.empty() && name.size() <= 200 && name[0] != '.' &&
         std::ranges::none_of(name, is_unfit);
}

}  // namespace

CaseFile::CaseFile(const std::filesystem::path& path, const std::vector<std::string>& overrides)
    : document_(std::make_unique<Document>(path, overrides)),
      top_(std::make_unique<Section>(*document_, document_->root(), "")) {
  Section& top = *top_;
  if (top.has("format_version") && top.number("format_version", Bound::positive) > format_version) {
    top.reject("format_version",
               fmt::format("is later than {}, which this program reads.", format_version),
               "Use a later release of overtone.");
  }
  top.expect({"format_version", "title", "units", "extends", "model", "points", "load", "forces",
              "analysis"});
  if (top.has("extends"))
    top.reject("extends", "cannot be overridden.", "Set it in the case file.");
  title_ = top.has("title") ? top.text("title") : document_->path().string();
  model_ = std::make_unique<Model>(read_model(top));
  if (top.has("analysis")) read_analyses(top.table("analysis"));
  document_->root().insert_or_assign("format_version", format_version);
}

CaseFile::~CaseFile() = default;

void CaseFile::read_analyses(Section& section) {
  for (const std::string& name : section.keys()) {
    if (!is_file_name(name)) {
      section.reject(name, "cannot be the name of a file, as an analysis's must.",
                     "Use at most 200 characters, with no slash and no leading dot.");
    }
    Section& table = section.table(name);
    std::unique_ptr<analysis::Analysis> analysis = analysis::read_analysis(table, *model_);
    analyses_.push_back({name, table.text("type"), std::move(analysis)});
    require_memory(table, "", memory(), "Use fewer levels, stops or harmonics, or split the case.");
  }
}

const std::filesystem::path& CaseFile::path() const { return document_->path(); }

std::string CaseFile::resolved() const {
  std::ostringstream text;
  text << document_->root() << '\n';
  return text.str();
}

double CaseFile::memory() const {
  double bytes = solve::modal_structure_memory(*model_);
  for (const NamedAnalysis& named : analyses_) bytes += named.analysis->memory();
  return bytes;
}

void CaseFile::reject(const ModelError& error) const {
  top_->reject_dotted(error.key, error.what(), error.remedy);
}

}  // namespace overtone::io
