#include <fmt/format.h>
#include <hdf5.h>
#include <matio.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <utility>

#include "base/cell_names.hpp"
#include "formats/file_bytes.hpp"
#include "formats/hdf5/access.hpp"
#include "formats/matlab/arrays.hpp"
#include "formats/matlab/contents.hpp"
#include "formats/readers.hpp"
#include "formats/wording.hpp"

namespace overtone::io {
namespace {

/// The header ends in two bytes of version and two that show the byte order.
constexpr std::size_t header_bytes = 128;

/// MAT_FT_UNDEFINED if `bytes` do not start with a whole header.
mat_ft version_in(std::string_view bytes) {
  if (bytes.size() < header_bytes) return MAT_FT_UNDEFINED;
  using std::string_view_literals::operator""sv;
  const std::string_view end = bytes.substr(header_bytes - 4, 4);
  if (end == "\0\1IM"sv || end == "\1\0MI"sv) return MAT_FT_MAT5;
  if (end == "\0\2IM"sv || end == "\2\0MI"sv) return MAT_FT_MAT73;
  return MAT_FT_UNDEFINED;
}

/// Locks matio and HDF5, which keep global state, for this thread, and stops both from printing.
std::unique_lock<std::mutex> quiet_turn() {
  auto turn = hdf5::quiet_turn();
  Mat_LogInitFunc("overtone", [](int, auto*) {});
  // Mat_LogInitFunc also installs an error handler in HDF5, which is removed again here.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return turn;
}

class MatlabFile final : public DataFile {
 public:
  MatlabFile(std::filesystem::path path, mat_ft version, std::vector<matlab::Variable> variables)
      : path_(std::move(path)), version_(version), variables_(std::move(variables)) {}

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> found;
    found.reserve(variables_.size());
    for (const matlab::Variable& variable : variables_) found.push_back(variable.name);
    return found;
  }

  [[nodiscard]] std::vector<std::string> array_names() const override {
    std::vector<std::string> found;
    for (const std::string& variable : names()) {
      try {
        const auto inner = with_header(variable, [&](mat_t&, matvar_t& header) {
          return matlab::arrays_within(path_, variable, header);
        });
        found.insert(found.end(), inner.begin(), inner.end());
      } catch (const InputError&) {
        found.push_back(variable);  // Reading it gives the reason.
      }
    }
    return found;
  }

  [[nodiscard]] StoredMatrix read(const std::string& name) const override {
    if (name.empty() && variables_.size() > 1) {
      throw InputError(path_.string(), "The file holds several variables, and none was named.",
                       fmt::format("Name one of {}.", listed(names())));
    }
    try {
      return load(name.empty() ? variables_.front().name : name);
    } catch (const std::bad_alloc&) {
      throw InputError(path_.string(), "The matrix does not fit in the memory that is free.",
                       "Save it as sparse, reduce the model or allow the job more memory.");
    }
  }

  /// Each variable is opened once, however many arrays it holds.
  [[nodiscard]] std::vector<NamedArray> read_all(const std::string& owner) const override {
    std::vector<NamedArray> arrays;
    const auto add = [&](const std::string& name, const auto& get) {
      try {
        arrays.push_back({name, get()});
      } catch (const InputError& error) {
        arrays.push_back({.name = name, .refusal = error});
      }
    };
    for (const matlab::Variable& variable : variables_) {
      const std::string& name = variable.name;
      if (!owner.empty() && matlab::variable_name(owner) != name) continue;
      if (variable.matrix) {
        add(name, [&] { return load(name); });
        continue;
      }
      try {
        with_header(name, [&](mat_t& file, matvar_t& header) {
          for (const std::string& inner : matlab::arrays_within(path_, name, header)) {
            if (!lies_within(in_short(inner), in_short(owner))) continue;
            add(inner, [&] {
              return matlab::load_matrix(path_, inner, file,
                                         matlab::find_field(path_, inner, header));
            });
          }
        });
      } catch (const InputError& error) {
        arrays.push_back({.name = name, .refusal = error});
      }
    }
    return arrays;
  }

 private:
  [[nodiscard]] StoredMatrix load(const std::string& name) const {
    const auto whole = std::ranges::find(variables_, name, &matlab::Variable::name);
    if (whole != variables_.end() && whole->matrix) {
      require_one_plain(name);
      return *whole->matrix;
    }
    return with_header(matlab::variable_name(name), [&](mat_t& file, matvar_t& header) {
      return matlab::load_matrix(path_, name, file, matlab::find_field(path_, name, header));
    });
  }

  /// Gives `use(file, header)` for a variable whose values are not yet loaded.
  template <typename Use>
  std::invoke_result_t<Use, mat_t&, matvar_t&> with_header(const std::string& variable,
                                                           Use use) const {
    require_one_plain(variable);
    const auto turn = quiet_turn();
    // Opened anew each time, as matio can unpack a variable only once.
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(path_.c_str(), MAT_ACC_RDONLY),
                                                            Mat_Close);
    if (!file) throw matlab::damaged(path_, "it cannot be opened");
    const std::unique_ptr<matvar_t, decltype(&Mat_VarFree)> header(
        Mat_VarReadInfo(file.get(), variable.c_str()), Mat_VarFree);
    if (!header) throw unreachable(variable);
    return use(*file, *header);
  }

  void require_one_plain(const std::string& variable) const {
    const auto matches = std::ranges::count(variables_, variable, &matlab::Variable::name);
    if (matches == 0) {
      throw InputError(path_.string(),
                       fmt::format("The file has no variable {}.", in_quotes(variable)),
                       fmt::format("It holds {}.", listed(names())));
    }
    if (matches > 1) {
      throw InputError(path_.string(),
                       fmt::format("{} variables are named {}.", matches, in_quotes(variable)),
                       "Save the one that you mean to a new file.");
    }
    if (std::ranges::find(variables_, variable, &matlab::Variable::name)->is_object) {
      throw matlab::object_refusal(path_, variable);
    }
  }

  [[nodiscard]] InputError unreachable(const std::string& variable) const {
    if (version_ != MAT_FT_MAT73) {
      return matlab::damaged(path_, in_quotes(variable) + " cannot be read");
    }
    // matio stops at the first HDF5 group that is neither a struct nor sparse.
    return {path_.string(),
            fmt::format("{} cannot be reached: the file holds a function handle or an old-style "
                        "object in or before it, or is damaged.",
                        in_quotes(variable)),
            "Save the matrices alone, or save with -v7."};
  }

  std::filesystem::path path_;
  mat_ft version_;
  std::vector<matlab::Variable> variables_;
};

}  // namespace

bool is_matlab_file(const FileStart& start) {
  return version_in(start.bytes) != MAT_FT_UNDEFINED ||
         start.bytes.starts_with("MATLAB 5.0 MAT-file") ||
         start.bytes.starts_with("MATLAB 7.3 MAT-file");
}

std::unique_ptr<DataFile> open_matlab_file(const std::filesystem::path& path) {
  const std::string header = read_bytes(path, header_bytes);
  const mat_ft version = version_in(header);
  if (version == MAT_FT_UNDEFINED) throw matlab::damaged(path, "its header is incomplete");
  const auto turn = quiet_turn();
  auto variables = version == MAT_FT_MAT73
                       ? matlab::checked_version73_contents(path)
                       : matlab::checked_version5_contents(path, header.ends_with("MI"));
  if (variables.empty()) {
    throw InputError(path.string(), "The MATLAB file holds no variables.",
                     "Save it again. A variable over 2 GB needs save -v7.3.");
  }
  return std::make_unique<MatlabFile>(path, version, std::move(variables));
}

}  // namespace overtone::io
