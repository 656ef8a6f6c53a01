#include "solve/harmonic/device_check.hpp"

#include <fmt/format.h>

#include <random>

#include "solve/harmonic/joint_operator.hpp"

namespace overtone::solve {
namespace {

/// Large enough that some sliders slip and some contacts open [m].
double telling_amplitude(const System& system) {
  double size = 0.1 * system.prestress.local_displacement.lpNorm<Eigen::Infinity>();
  for (const kernels::ElementGroup& group : system.model.groups) {
    for (const double position : group.sliders.positions) size = std::max(size, std::abs(position));
    if (!group.sliders.gaps.empty()) size = std::max(size, group.sliders.gaps.back());
  }
  return size > 0.0 ? size : 1.0;
}

}  // namespace

void check_device(const System& system) {
  if (system.model.groups.empty()) return;
  const Discretisation discretisation{Harmonics::up_to(3), 32};
  const std::shared_ptr<const Structure> structure = system.structure_for(discretisation.harmonics);
  std::mt19937 random(1);
  std::uniform_real_distribution uniform(-1.0, 1.0);
  const auto draw = [&] {
    const Matrix motion =
        Matrix::NullaryExpr(structure->size(), discretisation.harmonics.coefficients(),
                            [&] { return uniform(random); });
    const double reach = structure->to_elements(motion, Precision::full).lpNorm<Eigen::Infinity>();
    return Matrix(motion * (reach > 0.0 ? telling_amplitude(system) / reach : 1.0));
  };
  const Matrix motion = draw();
  const Matrix direction = draw();

  const auto apply = [&](std::unique_ptr<kernels::Backend> backend) {
    const auto joints = JointOperator::make(system, discretisation.harmonics, std::move(backend));
    const double omega = 1.0;
    std::array<Matrix, 2> forces = {motion, direction};
    structure->apply(discretisation.harmonics, omega, 0.0, motion, forces[0], Precision::full,
                     [&](const Structure::Columns& own) {
                       return joints->evaluate(own, {&omega, 1}, Jacobian::exact, nullptr).force;
                     });
    structure->apply(
        discretisation.harmonics, omega, 0.0, direction, forces[1], Precision::full,
        [&](const Structure::Columns& own) { return joints->multiply(own, Precision::full); });
    return forces;
  };
  const auto device = apply(system.make_backend(discretisation));
  const auto cpu = apply(kernels::make_cpu_backend(
      system.model.groups, entries(system.prestress.local_displacement), discretisation));
  const auto compare = [&](const char* what, const Matrix& found, const Matrix& expected,
                           const Matrix& input) {
    // In working coordinates a force is as large as the motion that it causes.
    const double gap = (found - expected).norm() / (expected.norm() + input.norm());
    if (gap <= 1e-9) return;
    throw std::runtime_error(
        fmt::format("The GPU's {} of this model differs from the CPU's by {:.2g}. Use --device "
                    "cpu, and please report this.",
                    what, gap));
  };
  compare("residual", device[0], cpu[0], motion);
  compare("Jacobian product", device[1], cpu[1], direction);
}

}  // namespace overtone::solve
