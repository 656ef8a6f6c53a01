#pragma once

#include "analysis/ranges.hpp"
#include "overtone/results.hpp"
#include "solve/structure/system.hpp"

// The keys that name a model's modes and points, and checks of what the model allows.
namespace overtone::analysis {

/// Rejects `key` if a group's law `is_unfit`. `reason` follows "..., whose law NAME".
void refuse_laws(Parameters& parameters, std::string_view key, const Model& model,
                 const std::function<bool(const kernels::ElementGroup&)>& is_unfit,
                 std::string_view reason, const std::string& remedy);

/// Rejects an analysis of that `type` if the model's damping or stiffness has no meaning in it.
void refuse_unfit_structure(Parameters& parameters, std::string_view type, const Model& model);

/// Reads `nodal_diameter`, which only a sector has. If the wave of `usual` has that many diameters,
/// forward or backward, it gives that wave.
[[nodiscard]] std::optional<int> read_nodal_diameter(Parameters& parameters, const Model& model,
                                                     std::optional<long> usual);

/// Reads `mode`, and counts it from 0.
[[nodiscard]] Index read_mode(Parameters& parameters, const Model& model);

/// Throws ModelError unless the structure has that mode, and it is stable.
/// In a sector it is counted in the wave of the harmonic of that `order`.
void check_mode(const solve::System& system, Index mode, const std::string& key = "mode",
                int order = 1);

/// The same, and it must have a real shape to start from.
void check_real_mode(const solve::System& system, Index mode, const std::string& key = "mode");

/// A sentence on why no force of the elements can excite the mode, if that is so.
[[nodiscard]] std::optional<std::string> why_elements_miss(const solve::System& system, Index mode,
                                                           int order);

/// Warns if modes that matter at `omega` [rad/s] were left out by a reduction, or lack their modal
/// damping.
void check_reach(const solve::System& system, double omega, AnalysisResult& result);

/// Such as "1 level" or "5 levels".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// The place in the model's points of the one that `key` names.
[[nodiscard]] Index read_point(Parameters& parameters, std::string_view key, const Model& model);

}  // namespace overtone::analysis
