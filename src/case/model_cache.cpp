#include "case/model_cache.hpp"

#include <fmt/format.h>

#include "base/digest.hpp"
#include "base/packing.hpp"
#include "results/cache.hpp"

namespace overtone::io {
namespace {

/// Calls `visit` for every matrix and vector that a reduction changes.
template <class Visit>
void for_each_array(Model& model, const Visit& visit) {
  model.for_each_matrix(visit);
  model.for_each_row_set(visit);
  visit(model.from_elements);
  model.for_each_vector(visit);
}

/// The rows; where each column starts; each entry's row; and its value.
using Compressed = std::tuple<Index, std::vector<int>, std::vector<int>, std::vector<double>>;

std::string store(const Vector& vector) { return pack(vector); }

std::string store(SparseMatrix matrix) {
  matrix.makeCompressed();
  const auto list = [](const auto* first, Index count) {
    return std::vector(first, first + count);
  };
  return pack(Compressed{matrix.rows(), list(matrix.outerIndexPtr(), matrix.cols() + 1),
                         list(matrix.innerIndexPtr(), matrix.nonZeros()),
                         list(matrix.valuePtr(), matrix.nonZeros())});
}

void restore(std::string_view bytes, Vector& vector) { vector = unpack<Vector>(bytes); }

void restore(std::string_view bytes, SparseMatrix& matrix) {
  const auto [rows, starts, indices, values] = unpack<Compressed>(bytes);
  matrix = Eigen::Map<const SparseMatrix>(rows, std::ssize(starts) - 1, std::ssize(values),
                                          starts.data(), indices.data(), values.data());
}

std::string hash_inputs(Model& model, const builder::Boundary& boundary,
                        const builder::ReductionOptions& options) {
  Digest digest;
  digest.add(fmt::format("{} {} {} {} {} {} {} {}", source_hash(), options.modes,
                         options.residual_vectors, options.remove_rigid,
                         model.rigid_modes.value_or(-1), model.harmonic_load.has_value(),
                         model.higher_loads.size(), model.skew_stiffness.rows()));
  const auto add = [&](const auto& array) { digest.add(store(array)); };
  for_each_array(model, add);
  add(boundary.rows);
  add(boundary.spread);
  return digest.text();
}

}  // namespace

builder::ReducedShapes reduce_with_cache(Model& model, const builder::Boundary& boundary,
                                         const builder::ReductionOptions& options,
                                         bool keeps_shapes) {
  const std::string bytes =
      cached((keeps_shapes ? "deck-" : "model-") + hash_inputs(model, boundary, options), [&] {
        builder::ReducedShapes shapes = builder::reduce(model, boundary, options);
        if (!keeps_shapes) shapes = {};
        std::vector<std::string> made;
        for_each_array(model, [&](const auto& array) { made.push_back(store(array)); });
        made.push_back(pack(model.first_omitted));
        made.push_back(pack(shapes));
        return pack(made);
      });
  const auto arrays = unpack<std::vector<std::string>>(bytes);
  std::size_t next = 0;
  for_each_array(model, [&](auto& array) { restore(arrays.at(next++), array); });
  model.first_omitted = unpack<double>(arrays.at(next));
  return unpack<builder::ReducedShapes>(arrays.back());
}

}  // namespace overtone::io
