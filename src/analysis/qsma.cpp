// Quasi-static modal analysis: a static load in the shape of a mode's inertia gives a hysteresis
// loop, and that a frequency and a damping. The loop is traced step by step, as Masing's rules fail
// where the contact pressure varies.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "analysis/analysis.hpp"
#include "analysis/settings.hpp"
#include "analysis/tables/table.hpp"
#include "base/tasks.hpp"
#include "solve/time/joint_solver.hpp"

namespace overtone::analysis {
namespace {

constexpr double rows_per_decade = 8.0;

/// K x + T g = alpha M phi, with alpha such that the mode's own coordinate has a given value.
class ModalLoading {
 public:
  ModalLoading(const solve::System& system, Index mode)
      : system_(system),
        mode_(system.structure->modes()[mode]),
        by_mass_(1e-9 * mode_.omega * mode_.omega),
        flexibility_(system.structure->flexibility(by_mass_, 0.0)),
        deflection_(deflect(mode)),
        joints_(system, other_modes(), 0.0) {}

  /// A row of the table. Nothing if a step fails or no stiffness is left.
  [[nodiscard]] std::optional<std::vector<double>> cycle(double q, int samples) {
    const solve::Structure& structure = *system_.structure;
    const Vector& shape = deflection_.shape;
    const Vector local_shape = structure.to_elements(shape, solve::Precision::full);
    const Vector still = Vector::Zero(local_shape.size());
    solve::JointHistory history = joints_.at_rest();
    double secant = 0.0, loss = 0.0;
    Matrix at_points = Matrix::Zero(system_.points.rows(), 2);
    // From rest to one end and the other, and then once round. Asperities that yield on the way
    // shed load to others, so the continuous scheme gives them one more cycle to settle.
    const bool has_asperities =
        std::ranges::any_of(system_.model.groups, [](const kernels::ElementGroup& group) {
          return group.scheme() == kernels::Scheme::continuous && !group.ignores_mean();
        });
    const int settled = (has_asperities ? 7 : 3) * samples / 4;
    for (int step = 1; step <= settled + samples; ++step) {
      const double angle = radians_per_cycle * step / samples;
      const double coordinate = q * std::sin(angle);
      const std::optional<Vector> added = joints_.solve(coordinate * local_shape, still, history);
      if (!added) return std::nullopt;
      if (step <= settled) continue;
      const Vector force = structure.from_elements(*added, solve::Precision::full);
      const double modal_force = shape.dot(force);
      if (step % (samples / 2) == samples / 4) secant += 0.5 * modal_force / coordinate;
      loss += 2.0 / samples * modal_force * std::cos(angle) / q;
      at_points += system_.points * (coordinate * shape - joints_.flexibility()(force)) *
                   (2.0 / samples * Eigen::RowVector2d(std::cos(angle), std::sin(angle)));
    }
    const double omega = std::sqrt(deflection_.stiffness + secant);
    if (!(omega > 0.0)) return std::nullopt;
    // Structural damping loses the same in a cycle at any frequency.
    const double linear_loss = 2.0 * mode_.zeta * mode_.omega *
                               (system_.model.has_structural_damping() ? mode_.omega : omega);
    std::vector<double> found = {q, omega, to_hertz(omega),
                                 0.5 * (loss + linear_loss) / (omega * omega)};
    for (const auto point : at_points.rowwise()) found.push_back(point.norm());
    return found;
  }

 private:
  /// The structure's own response to the load, for a modal coordinate of 1.
  struct Deflection {
    Vector shape;
    double stiffness;  ///< [1/s^2]
  };

  /// It is the mode itself, unless the structure leaves a part of its stiffness to the elements.
  [[nodiscard]] Deflection deflect(Index mode) const {
    const Vector shape = system_.structure->shape(mode);
    if (solve::remaining_stiffness(system_.model, system_.prestress).nonZeros() == 0)
      return {shape, mode_.omega * mode_.omega};
    const Vector inertia = system_.structure->mass(shape);
    const Vector response = flexibility_(inertia);
    const double compliance = inertia.dot(response);
    return {response / compliance, 1.0 / compliance - by_mass_};
  }

  /// The static flexibility with the mode's coordinate held.
  [[nodiscard]] solve::Flexibility other_modes() const {
    return [whole = flexibility_, shape = deflection_.shape,
            stiffness = deflection_.stiffness + by_mass_](const Matrix& force) -> Matrix {
      return whole(force) - shape * (shape.transpose() * force / stiffness);
    };
  }

  const solve::System& system_;
  solve::Mode mode_;
  double by_mass_;  ///< A trace of mass holds rigid motions [1/s^2].
  solve::Flexibility flexibility_;
  Deflection deflection_;
  solve::JointSolver joints_;
};

class Qsma final : public Analysis {
 public:
  Qsma(Parameters& parameters, const Model& model)
      : mode_(read_mode(parameters, model)),
        samples_(parameters.has("samples") ? parameters.integer("samples", 8, 4096) : 32) {
    if (model.groups.empty()) {
      parameters.reject("", "needs a nonlinear force, but the case has none.",
                        "Add one under [forces], or use a modes analysis.");
    }
    refuse_laws(parameters, "", model, &kernels::ElementGroup::feels_velocity,
                "depends on velocity, which a static load lacks", "Use an epmc analysis.");
    if (samples_ % 4 != 0) {
      parameters.reject("samples", "misses the ends of the loop.", "Give a multiple of 4.");
    }
    const Range range = read_range(parameters, "q");
    std::set<double> all(range.stops.begin(), range.stops.end());
    all.insert({range.from, range.to});
    const double decades = std::log10(range.to) - std::log10(range.from);
    const int steps = static_cast<int>(std::ceil(rows_per_decade * std::abs(decades)));
    for (int i = 1; i < steps; ++i) all.insert(range.from * std::pow(10.0, decades * i / steps));
    amplitudes_.assign(all.begin(), all.end());
    if (decades < 0.0) std::ranges::reverse(amplitudes_);
  }

  [[nodiscard]] std::string describe() const override {
    return fmt::format("mode {} from q = {} to {}", mode_ + 1, amplitudes_.front(),
                       amplitudes_.back());
  }
  void check(const solve::System& system) const override { check_real_mode(system, mode_); }

  [[nodiscard]] Cost cost() const override { return {.time_steps = unknown_cost}; }

  [[nodiscard]] AnalysisResult run(int, const Context& context) const override {
    const Model& model = context.system->model;
    Table table({{"q", model.units.modal_amplitude()},
                 {"omega", "rad/s"},
                 {"frequency_hz", "Hz"},
                 {"zeta"}});
    for (const Point& point : model.points)
      table.add_column(point.name + "_h1", model.units.motion(0));
    ModalLoading loading(*context.system, mode_);
    std::vector<double> failures;
    for (const double q : amplitudes_) {
      context.progress(Range{amplitudes_.front(), amplitudes_.back()}.log_share(q));
      const auto row = context.tasks.once(fmt::format("row at {}", q),
                                          [&] { return loading.cycle(q, samples_); });
      row ? table.add_row(*row) : failures.push_back(q);
    }
    AnalysisResult result = std::move(table).finish();
    result.attributes["mode"] = std::to_string(mode_ + 1);
    if (!failures.empty()) {
      stop(result, fmt::format("At q = {:.4g}, no stable static equilibrium was found. Use an epmc "
                               "analysis there.",
                               fmt::join(failures, ", ")));
    }
    return result;
  }

 private:
  Index mode_;
  int samples_;
  std::vector<double> amplitudes_;
};

}  // namespace

std::unique_ptr<Analysis> read_qsma(Parameters& parameters, const Setting& setting) {
  parameters.expect({"mode", "q", "stops", "samples"});
  return std::make_unique<Qsma>(parameters, setting.model);
}

}  // namespace overtone::analysis
