#include "analysis/periodic/isola_seeds.hpp"

#include <fmt/format.h>

#include "analysis/periodic/nonlinear_mode.hpp"
#include "solve/continuation/fold_curve.hpp"

#include "solve/continuation/turns.hpp"

namespace overtone::analysis {
namespace {

using solve::Scalar;

/// The lowest and the highest value that a sweep has of a scalar.
std::array<double, 2> extent(const IsolaSeeds& seeds, Scalar scalar) {
  if (scalar != seeds.path.parameter) return {seeds.held, seeds.held};
  return {std::min(seeds.path.from, seeds.path.to), std::max(seeds.path.from, seeds.path.to)};
}

/// Harmonic 1 of the motion along the load, as cosine + i sine.
std::complex<double> along_load(const solve::Residual& residual, const solve::State& state) {
  return residual.system().loads[0].row.of(
      state.motion.middleCols(residual.harmonics().cosine(1), 2));
}

/// The level whose force, in quadrature, does the work of a nonlinear mode's self-excitation.
double sustaining_level(const solve::Residual& residual, const solve::State& mode) {
  const double omega = mode[Scalar::omega];
  return mode[Scalar::self_excitation] * std::pow(omega, 1 - residual.system().model.drive.power) *
         std::pow(mode[Scalar::level], 2) / std::abs(along_load(residual, mode));
}

/// From the linear mode on, for as long as it `goes_on`.
std::vector<solve::State> trace_backbone(solve::Newton& newton, Index mode, double level,
                                         const std::function<bool(const solve::State&)>& goes_on) {
  const solve::Residual& residual = newton.residual();
  const solve::State unit = linear_mode(residual, mode, 1.0);
  // A hundredth of the static response.
  const double q = 0.01 * level * std::abs(along_load(residual, unit)) *
                   std::pow(unit[Scalar::omega], residual.system().model.drive.power - 2);
  solve::Path path{mode_equations(residual, mode), Scalar::level, q, 1e8 * q};
  path.outputs = [](const solve::State& state) {
    return std::vector<solve::Output>{
        {state[Scalar::self_excitation], 1e-5 * state[Scalar::omega], true},
        {state[Scalar::omega], 0.0, true}};
  };
  path.most_steps = 200;
  path.weakest_harmonic = 1.0;
  std::vector<solve::State> rows;
  if (const auto start =
          newton.solve(path.equations, linear_mode(residual, mode, q), {.rough_guess = true})
              .solution) {
    std::ignore = solve::Continuation(newton, path).follow(*start, [&](const solve::Solution& row) {
      return goes_on(rows.emplace_back(row.state));
    });
  }
  return rows;
}

}  // namespace

std::vector<solve::Solution> IsolaSeeds::along_folds(const solve::State& fold, double reach,
                                                     long most_steps) const {
  const auto levels = extent(*this, Scalar::level), omegas = extent(*this, Scalar::omega);
  const Scalar stopped = path.parameter == Scalar::omega ? Scalar::level : Scalar::omega;
  const solve::FoldRegion region{.equations = path.equations,
                                 .levels = {levels[0] / reach, levels[1] * reach},
                                 .omegas = {omegas[0] / 2.0, omegas[1] * 2.0},
                                 .stopped = stopped,
                                 .stops = {held},
                                 .most_steps = most_steps};
  return tasks.once("folds through " + solve::name_of(fold), [&] {
    std::vector<solve::Solution> rows = solve::follow_folds(newton, region, fold).rows;
    std::erase_if(rows, [&](const solve::Solution& row) { return row.state[stopped] != held; });
    for (solve::Solution& row : rows) row.bifurcation = solve::Bifurcation::none;
    return rows;
  });
}

std::vector<Index> IsolaSeeds::modes(std::size_t count) const {
  const solve::System& system = newton.residual().system();
  const auto [low, high] = extent(*this, Scalar::omega);
  const auto distance = [&, low = low, high = high](Index mode) {
    const double omega = system.structure->modes()[mode].omega;
    return std::max({low / omega, omega / high, 1.0});
  };
  std::vector<Index> near;
  for (Index mode = 0; mode < std::ssize(system.structure->modes()); ++mode) {
    if (!(distance(mode) < 3.0) || system.structure->is_complex(mode)) continue;
    const Vector shape = system.structure->shape(mode);
    const solve::HarmonicRow& load = system.loads[0].row;
    if (std::abs(load.of(solve::HarmonicRow{shape}.times(1.0))) > 1e-6 * shape.norm() * load.norm())
      near.push_back(mode);
  }
  std::ranges::stable_sort(near, {}, distance);
  near.resize(std::min(near.size(), count));
  return near;
}

std::vector<solve::Solution> IsolaSeeds::along_backbone(Index mode, double reach) const {
  return tasks.once(fmt::format("backbone of mode {}", mode + 1), [&] {
    // With harmonic 1 alone, no internal resonance leads the mode astray.
    const solve::Residual& whole = newton.residual();
    Discretisation fewer = whole.discretisation();
    fewer.harmonics = whole.harmonics().has_mean() ? Harmonics({0, 1}) : Harmonics({1});
    solve::Residual residual(whole.system(), fewer);
    solve::Newton own(residual);
    const auto levels = extent(*this, Scalar::level), omegas = extent(*this, Scalar::omega);
    const double linear = whole.system().structure->modes()[mode].omega;
    const std::vector<solve::State> rows =
        trace_backbone(own, mode, levels[0], [&](const solve::State& row) {
          return row[Scalar::omega] < 1.5 * std::max(omegas[1], linear) &&
                 row[Scalar::omega] > std::min(omegas[0], linear) / 1.5 &&
                 sustaining_level(residual, row) < reach * levels[1];
        });

    std::vector<solve::Solution> seeds;
    // The forced motion of the mode's amplitude lags so far that the force does the same work.
    const auto add_seed = [&](const solve::State& row, double level) {
      const double lag = std::asin(std::clamp(sustaining_level(residual, row) / level, 0.0, 0.97));
      solve::State guess = whole.rest();
      guess.motion = solve::relaid(
          solve::advanced(fewer.harmonics, row.motion, std::arg(along_load(residual, row)) - lag),
          fewer.harmonics, whole.harmonics());
      guess[Scalar::omega] = path.parameter == Scalar::omega ? row[Scalar::omega] : held;
      guess[Scalar::level] = level;
      guess[Scalar::force_cosine] =
          level * std::pow(guess[Scalar::omega], whole.system().model.drive.power);
      const solve::State normal{guess.motion};
      if (auto found = newton
                           .solve(path.equations.with(path.parameter,
                                                      solve::plane(normal, normal.dot(guess))),
                                  guess, {.rough_guess = true})
                           .solution;
          found && found->state[path.parameter] > 0.0)
        seeds.push_back(std::move(*found));
    };
    for (std::size_t row = 1; row + 1 < rows.size(); ++row) {
      const double before = sustaining_level(residual, rows[row - 1]),
                   here = sustaining_level(residual, rows[row]);
      if (path.parameter == Scalar::level) {
        if ((rows[row - 1][Scalar::omega] - held) * (rows[row][Scalar::omega] - held) <= 0.0)
          add_seed(rows[row], std::max(1.5 * here, levels[0]));
        continue;
      }
      // An isola may reach beyond the range, and then has no least level within it.
      const bool is_last = row + 2 == rows.size();
      if (here < 1.05 * held && here < before &&
          (is_last || here <= sustaining_level(residual, rows[row + 1])))
        add_seed(rows[row], held);
    }
    return seeds;
  });
}

}  // namespace overtone::analysis
