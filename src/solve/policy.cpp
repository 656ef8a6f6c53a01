#include "solve/policy.hpp"

#include <array>

namespace overtone::solve {

SolverPolicy choose_policy(const Model& model, int coefficients) {
  using enum SolverPolicy::Orientation;
  const Index size = model.size();
  const Index displacements = model.to_elements.rows();
  const Index entries = model.stiffness.nonZeros() + model.to_elements.nonZeros();
  const Index element_unknowns = displacements * coefficients;
  // A sector needs the modes of each wave, from real matrices of twice its size.
  const bool is_sparse = size > (model.cyclic ? 500 : 2000) && entries < size * size / 10;
  // A few contacts that open and close take GMRES more iterations than many that slip.
  const bool is_small = element_unknowns <= (displacements <= 12 ? 430 : 260);
  return {.sparse_structure = is_sparse,
          .holds_slipping_means = std::ssize(model.sliding_rows(false)) * size <= 20'000'000,
          .single_precision_products = !is_sparse && displacements * size > 10'000,
          .single_precision_jacobians = displacements > 100,
          .inexact_newton = element_unknowns > 600,
          // The corners of many elements add up to a smooth force.
          .force_history = element_unknowns > 600 && displacements > 100,
          .condensed_preconditioner = is_small && displacements * size <= 10'000,
          .coupled_flexibility = is_small && size <= 48,
          .orientation = is_small                   ? every_step
                         : element_unknowns <= 1200 ? sharp_turns
                                                    : never,
          .direct_time_steps = displacements <= 48,
          .dense_compliance = displacements <= 3000,
          .fine_floquet_steps = displacements * size <= 10'000};
}

std::map<std::string, std::string> SolverPolicy::describe() const {
  return {{"structure", sparse_structure ? "sparse" : "modal"},
          {"slipping_means", holds_slipping_means ? "held" : "free"},
          {"products", single_precision_products ? "single" : "double"},
          {"jacobians", single_precision_jacobians ? "single" : "double"},
          {"newton", inexact_newton ? "inexact" : "exact"},
          {"rows", force_history ? "anderson" : "newton"},
          {"preconditioner", condensed_preconditioner ? "condensed" : "stuck"},
          {"flexibility", coupled_flexibility ? "coupled" : "modal"},
          {"orientation",
           std::array{"every_step", "sharp_turns", "never"}[static_cast<int>(orientation)]},
          {"time_steps", direct_time_steps ? "direct" : "krylov"},
          {"compliance", dense_compliance ? "dense" : "implicit"},
          {"floquet_steps", fine_floquet_steps ? "fine" : "coarse"}};
}

}  // namespace overtone::solve
