#pragma once

#include <optional>

#include "solve/multipliers.hpp"
#include "solve/newton/anderson.hpp"
#include "solve/newton/condensed_jacobian.hpp"
#include "solve/newton/snes.hpp"

namespace overtone::solve {

/// A converged periodic solution.
struct Solution {
  State state;
  double residual = 0.0;  ///< As BorderedSystem::error measures it.
  Matrix element_sums;  ///< As Residual::element_sums gives them. An old checkpoint may lack them.
  int event = 0;        ///< From 1, the event of its path whose zero it is.
  Bifurcation bifurcation = Bifurcation::none;
  std::optional<Multipliers> multipliers;  ///< Once they have been asked for.
};

inline auto fields(Solution& solution) {
  return std::tie("motion", solution.state.motion, "scalars", solution.state.scalars, "residual",
                  solution.residual, "element_sums", solution.element_sums, "event", solution.event,
                  "bifurcation", solution.bifurcation, "multipliers", solution.multipliers);
}

/// Connected parts of a curve, each with its rows in order.
using Branches = std::vector<std::vector<Solution>>;

struct NewtonOptions {
  /// The guess may be far off, and so gets more iterations.
  bool rough_guess = false;
  /// The solution is only a point to interpolate between, which an inexact Newton method solves to
  /// 1e-6, and Anderson's to a small part of the curve's tolerance.
  bool for_interpolation = false;
  /// Jacobians are exact and linear systems are solved tightly, whatever the policy says.
  bool exact = false;
  /// A nearer guess can be had, so it gives up as soon as it converges badly.
  bool is_impatient = false;
  /// The forces at earlier solutions nearby, to which those of this one are added. It is used only
  /// where the policy says so, and must outlive any `last_tangent`.
  ForceHistory* history = nullptr;
  /// With a history, the part of a tangent that may be left unexplained.
  double tangent_doubt = 0.1;
};

enum class NewtonStatus { converged, iteration_limit, no_descent, not_finite };

struct NewtonResult {
  NewtonStatus status = NewtonStatus::iteration_limit;
  std::optional<Solution> solution;  ///< If it has converged.
};

struct Tangent {
  State direction;
  /// The sign of the Jacobian's determinant with `direction` as its last row, or 0 if the policy
  /// leaves it out. Along a branch it changes only at a bifurcation, even across corners.
  int orientation = 0;
};

/// Newton's method on a residual and its constraints. Where the policy says so, Anderson's method
/// goes first. No solution depends on those before it, but through a history that is given.
class Newton final : private Snes::Problem {
 public:
  /// `residual` must outlive it. `tolerance` is that of the curve which is being drawn.
  explicit Newton(Residual& residual, double tolerance = 0.01);

  /// To which solutions `for_interpolation` converge.
  [[nodiscard]] double row_tolerance() const { return row_tolerance_; }

  [[nodiscard]] Residual& residual() const { return residual_; }

  /// `watch` may throw, to abandon the solution.
  void after_each_iteration(std::function<void()> watch) { watch_ = std::move(watch); }

  [[nodiscard]] NewtonResult solve(const Equations& equations, State guess,
                                   const NewtonOptions& options = {});

  /// The direction in which the last solution moves when the value of its last constraint is raised
  /// from zero. Unless every step is oriented, that solve's Jacobian, from near the solution,
  /// serves. A direction that is `expected`, of any length, only saves Krylov iterations.
  [[nodiscard]] std::optional<Tangent> last_tangent(const State* expected = nullptr);
  /// The same at any state, whether or not it is a solution.
  [[nodiscard]] std::optional<Tangent> tangent(const Equations& equations, const State& state,
                                               const NewtonOptions& options = {});
  /// Tangent::orientation for the last tangent, also where the policy finds it only at sharp turns.
  [[nodiscard]] int last_orientation();

  /// For each right side, the change of the unknowns that the exact Jacobian at `state` turns into
  /// it. All share one linearisation and one preconditioner.
  [[nodiscard]] std::vector<State> solve_linearised(const Equations& equations, const State& state,
                                                    std::span<const RightSide> right_sides);

  /// The response of the stuck structure, for the scalars of `state` and constraints that are
  /// linear in the unknowns.
  [[nodiscard]] State stuck_response(const Equations& equations, const State& state);

 private:
  Vector residual_at(const Snes::In& unknowns) override;
  void update_jacobian(const Snes::In& unknowns) override;
  void multiply(const Snes::In& direction, Snes::Out product) override;
  void precondition(Snes::Out residual) override;
  void search_line(Snes::Out unknowns, Snes::Out residual, const Snes::In& step) override;
  Snes::Verdict test(long iterations, const Snes::In& unknowns, const Snes::In& residual) override;

  void begin(const Equations& equations, const State& state, const NewtonOptions& options);
  [[nodiscard]] bool tries_anderson(const NewtonOptions& options) const;
  void set_krylov_tolerances(double factor, double margin);
  [[nodiscard]] const CondensedJacobian& condensed();
  [[nodiscard]] double krylov_margin() const;
  [[nodiscard]] std::optional<Tangent> solve_tangent(const State* expected);

  /// All that belongs to the solution under way.
  struct Iteration {
    NewtonOptions options;
    bool is_loose = false;  ///< Whether it is solved to 1e-6.
    double tolerance = 0.0;
    Jacobian jacobian = Jacobian::coarse;
    bool is_at_guess = true;
    bool jacobian_is_fresh = true;
    bool wants_jacobian = false;
    bool needs_new_sizes = false;
    int forced_steps = 0;
    int poor_steps = 0;  ///< With a fresh Jacobian.
    double error = INFINITY;
    Vector unknowns;  ///< The last iterate, once SNES has returned.
  };

  Residual& residual_;
  StuckFlexibility flexibility_{residual_};
  Snes snes_;
  double row_tolerance_;
  std::optional<Anderson> anderson_;
  ForceHistory own_history_;  ///< Of the last solution, if it was given none.
  /// What the last solution solved, if Anderson's method found it.
  struct Found {
    Equations equations;
    State state;
    NewtonOptions options;
  };
  std::optional<Found> by_anderson_;
  std::optional<BorderedSystem> system_;
  std::optional<CondensedJacobian> condensed_;  ///< Of system_, once it has been needed.
  Iteration now_;
  std::function<void()> watch_;
};

}  // namespace overtone::solve
