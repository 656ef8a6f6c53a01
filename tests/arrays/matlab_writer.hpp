#pragma once

#include <matio.h>

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <vector>

// The makers return arrays that `save` or an enclosing struct frees.
namespace overtone::test {

struct MatlabVersion {
  mat_ft format;
  matio_compression compression;
};

inline constexpr MatlabVersion version5{MAT_FT_MAT5, MAT_COMPRESSION_NONE};
inline constexpr MatlabVersion version7{MAT_FT_MAT5, MAT_COMPRESSION_ZLIB};
inline constexpr MatlabVersion version73{MAT_FT_MAT73, MAT_COMPRESSION_ZLIB};

template <typename Value>
matvar_t* typed(const char* name, matio_classes kind, matio_types type,
                std::vector<std::size_t> shape, std::vector<Value> values, int flags = 0) {
  return Mat_VarCreate(name, kind, type, static_cast<int>(shape.size()), shape.data(),
                       static_cast<void*>(values.data()), flags);
}

inline matvar_t* dense(const char* name, std::vector<std::size_t> shape,
                       std::vector<double> values) {
  return typed(name, MAT_C_DOUBLE, MAT_T_DOUBLE, std::move(shape), std::move(values));
}

inline matvar_t* sparse(const char* name, std::size_t rows, std::vector<std::uint32_t> starts,
                        std::vector<std::uint32_t> indices, std::vector<double> values,
                        int flags = 0) {
  const auto count = static_cast<std::uint32_t>(indices.size());
  const mat_sparse_t parts{count,
                           indices.data(),
                           count,
                           starts.data(),
                           static_cast<std::uint32_t>(starts.size()),
                           static_cast<std::uint32_t>(values.size()),
                           values.data()};
  return typed(name, MAT_C_SPARSE, MAT_T_DOUBLE, {rows, starts.size() - 1}, std::vector{parts},
               flags);
}

/// `fields` runs through the first element, then the second.
inline matvar_t* structs(const char* name, std::size_t count, std::vector<matvar_t*> fields) {
  fields.push_back(nullptr);
  return typed(name, MAT_C_STRUCT, MAT_T_STRUCT, {1, count}, fields);
}

inline std::filesystem::path save(const std::filesystem::path& path, MatlabVersion version,
                                  const std::vector<matvar_t*>& variables) {
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, version.format);
  bool written = file != nullptr;
  for (matvar_t* variable : variables) {
    written = written && Mat_VarWrite(file, variable, version.compression) == 0;
    Mat_VarFree(variable);
  }
  Mat_Close(file);
  if (!written) throw std::runtime_error("matio could not write " + path.string());
  return path;
}

}  // namespace overtone::test
