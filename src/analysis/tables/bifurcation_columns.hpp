#pragma once

#include "overtone/results.hpp"
#include "solve/newton/newton.hpp"

namespace overtone::analysis {

/// Adds the column bifurcation.
void add_bifurcations(AnalysisResult& result, const solve::Branches& branches);

/// Adds the column period and, `with_halves`, each point's P_half. The load is on harmonic
/// `forced`.
void add_periods(const Model& model, AnalysisResult& result, int forced, bool with_halves);

/// Warns where a sweep's overhang grows from one level to the next by far more than the level does.
/// That is how an isola shows once it has merged with the main branch.
void warn_of_merged_isola(const Model& model, AnalysisResult& sweeps);

}  // namespace overtone::analysis
