#include "analysis/periodic/resonances.hpp"

#include <map>

#include "analysis/periodic/discretisation.hpp"
#include "analysis/periodic/readings.hpp"

namespace overtone::analysis {
namespace {

using solve::Branches;
using solve::Scalar;
using solve::Solution;

/// The places of up to three of the highest values that stand out from both sides.
std::vector<std::size_t> prominent_peaks(const std::vector<double>& curve) {
  constexpr double prominence = 1.5;
  std::vector<std::size_t> peaks;
  std::size_t top = 0;
  double valley = curve.front();
  for (std::size_t i = 0; i < curve.size(); ++i) {
    if (curve[top] > prominence * std::max(valley, curve[i])) {
      peaks.push_back(top);
      valley = curve[top = i];
    } else if (curve[i] < valley && curve[top] <= prominence * valley) {
      valley = curve[top = i];
    } else if (curve[i] > curve[top]) {
      top = i;
    }
  }
  std::ranges::sort(peaks, std::greater(), [&](std::size_t i) { return curve[i]; });
  peaks.resize(std::min<std::size_t>(peaks.size(), 3));
  return peaks;
}

/// A row, and its neighbours on its branch. At an end it is its own neighbour.
struct Place {
  const solve::State *before, *own, *after;

  [[nodiscard]] Probe probe(int harmonic) const {
    return {*own, harmonic, before == after ? std::nullopt : std::optional(*after - *before)};
  }
};

std::vector<Place> all_rows(const Branches& branches) {
  std::vector<Place> rows;
  for (const std::vector<Solution>& branch : branches) {
    for (std::size_t i = 0; i < branch.size(); ++i) {
      rows.push_back({&branch[std::max<std::size_t>(i, 1) - 1].state, &branch[i].state,
                      &branch[std::min(i + 1, branch.size() - 1)].state});
    }
  }
  return rows;
}

}  // namespace

bool is_in_tongue(const Harmonics& harmonics, const Eigen::Ref<const Matrix>& motion) {
  const int cosine = harmonics.cosine(1);
  return motion.middleCols(cosine, 2).norm() <
         0.5 * motion.rightCols(motion.cols() - cosine).norm();
}

std::vector<Probe> find_resonances(const solve::Residual& residual, const Branches& branches) {
  const std::vector<Place> rows = all_rows(branches);
  if (rows.empty() || (*rows[0].own)[Scalar::level] == 0.0) return {};
  Matrix amplitudes(rows.size(), residual.harmonics().highest() + 1);
  std::vector<double> curve;
  for (Index i = 0; const Place& row : rows) {
    amplitudes.row(i) = amplitudes_of(residual, *row.own).colwise().maxCoeff();
    curve.push_back(amplitudes(i++, 1) / row.own->force());
  }
  std::vector<Probe> found;
  for (const std::size_t peak : prominent_peaks(curve)) found.push_back(rows[peak].probe(1));
  if (found.empty())
    found.push_back(rows[std::ranges::max_element(curve) - curve.begin()].probe(1));

  std::multimap<double, std::pair<std::size_t, int>, std::greater<>>
      higher;  // By their share of harmonic 1.
  for (const auto& slot : residual.harmonics()) {
    if (slot.order < 2) continue;
    std::ranges::copy(amplitudes.col(slot.order), curve.begin());
    for (const std::size_t peak : prominent_peaks(curve))
      higher.emplace(curve[peak] / amplitudes(static_cast<Index>(peak), 1),
                     std::pair(peak, slot.order));
  }
  for (int count = 0; const auto& [share, place] : higher) {
    if (++count > 3 || share <= std::max(0.2 * higher.begin()->first, 1e-6)) break;
    found.push_back(rows[place.first].probe(place.second));
  }
  return found;
}

std::vector<Probe> sample_backbone(const Branches& branches, int harmonic) {
  std::vector<Place> rows = all_rows(branches);
  if (rows.size() > 3) rows = {rows.front(), rows[rows.size() / 2], rows.back()};
  std::vector<Probe> found;
  found.reserve(rows.size());
  for (const Place& row : rows) found.push_back(row.probe(harmonic));
  return found;
}

std::vector<Probe> spread_probes(const Branches& branches, int count) {
  const std::vector<Place> rows = all_rows(branches);
  std::vector<Probe> found;
  count = std::min(count, static_cast<int>(rows.size() / 2));
  found.reserve(count);
  for (int i = 0; i < count; ++i)
    found.push_back(rows[(2 * i + 1) * rows.size() / (2UL * count)].probe(0));
  return found;
}

std::vector<solve::State> find_missed_resonances(const solve::Residual& residual,
                                                 const Branches& branches, int count) {
  const solve::System& system = residual.system();

  const Harmonics& own = residual.harmonics();
  const std::vector<Place> rows = all_rows(branches);
  Discretisation wider = residual.discretisation();
  wider.harmonics = Harmonics::up_to(own.highest() + std::clamp(own.highest() + 1, 4, 10));
  wider.samples = std::max(wider.samples, 4 * wider.harmonics.highest());
  std::optional<solve::Residual> forces;
  // The strongest harmonic beyond the first, or else a trace of that one.
  double strongest = 0.0;
  for (const Place& row : rows) {
    Matrix amplitudes = amplitudes_of(residual, *row.own);
    amplitudes.col(1) *= 1e-7;
    strongest = std::max(strongest, amplitudes.maxCoeff());
  }

  std::multimap<double, solve::State, std::greater<>> found;
  for (const auto& [order, first, width] : wider.harmonics) {
    if (order == 0 || own.find(order)) continue;
    const auto of_order = system.structure_for(Harmonics({order}));
    const solve::Structure& structure = *of_order;
    for (Index mode = 0; mode < std::ssize(structure.modes()); ++mode) {
      const auto [omega, zeta] = structure.modes()[mode];
      // Beyond a fold the branch passes again, and the largest motion excites most.
      std::optional<solve::State> state;
      for (const auto& [before, here, after] : rows) {
        const double share = (omega / order - (*here)[Scalar::omega]) /
                             ((*after)[Scalar::omega] - (*here)[Scalar::omega]);
        if (share >= 0.0 && share < 1.0 && (!state || here->motion.norm() > state->motion.norm()))
          state = *here + share * (*after - *here);
      }
      if (!state) continue;
      if (!forces) forces.emplace(system, wider, system.make_backend_where_it_fits(wider));
      const Matrix force =
          forces->evaluate({solve::relaid(state->motion, own, wider.harmonics), state->scalars})
              .force;
      const Vector shape = structure.shape(mode).normalized();
      double seen = system.points.rows() > 0 ? 0.0 : 1.0;
      for (Index point = 0; point < system.points.rows(); ++point)
        seen = std::max(
            seen,
            std::abs(forces->point_row(point, order).of(solve::HarmonicRow{shape}.times(1.0))));
      const double height = seen * (shape.transpose() * force.middleCols(first, 2)).norm() /
                            (2.0 * std::max(zeta, 1e-6));
      if (height > 0.02 * strongest) found.emplace(height, std::move(*state));
    }
  }
  std::vector<solve::State> states;
  for (auto& [height, state] : found) {
    if (std::ssize(states) < count && height > 0.1 * found.begin()->first)
      states.push_back(std::move(state));
  }
  return states;
}

}  // namespace overtone::analysis
