#pragma once

#include "kernels/harmonics.hpp"
#include "model/model.hpp"
#include "model/solid/solid_mesh.hpp"
#include "overtone/results.hpp"

// The rows of an analysis, taken back to the mesh of a deck or a lap joint.
namespace overtone::analysis {

/// One periodic motion. The matrices have a column for each coefficient, and a mean comes first.
struct MeshMotion {
  Harmonics harmonics;
  Matrix displacement;  ///< Three rows for each node.
  Matrix stress;        ///< Six rows for each node.

  /// For each node, the stress less its mean, at the instant when its von Mises value is largest.
  [[nodiscard]] Matrix alternating_stress() const;
  /// What each coefficient counts for at a phase of the period [rad].
  [[nodiscard]] Vector waves(double phase) const;
};

/// For each column of six components.
[[nodiscard]] Vector von_mises(const Matrix& stresses);

/// Whether it holds motions of the model's coordinates: periodic ones, or modes.
[[nodiscard]] bool has_motions(const AnalysisResult& result);

/// For each row, a measure of the strain energy in its vibration.
[[nodiscard]] Vector vibration_energies(const Model& model, const AnalysisResult& result);

/// The model has a mesh, and `results` its arrays.
[[nodiscard]] std::vector<MeshMotion> recover_motions(const Model& model, const Results& results,
                                                      const AnalysisResult& result,
                                                      const std::vector<Index>& rows);

/// Where a periodic analysis's largest stress is looked for: the highest few maxima of that energy,
/// from the highest down. The peaks of a sweep's other curves follow, while there is room.
[[nodiscard]] std::vector<Index> most_stressed_rows(const Model& model,
                                                    const AnalysisResult& result);

}  // namespace overtone::analysis
