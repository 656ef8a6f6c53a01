#include "analysis/tables/mesh_motion.hpp"

#include <numeric>

#include "analysis/tables/motion_table.hpp"
#include "base/parallel.hpp"
#include "solve/state.hpp"

namespace overtone::analysis {
namespace {

/// A column for each coefficient, with the mean first. A mode is a cosine about no mean.
std::pair<Harmonics, Matrix> motion_of(const Model& model, const Results* results,
                                       const AnalysisResult& result, Index row) {
  const bool is_mode = result.type == "modes";
  WholeMotion stored{1, Harmonics({1}), Matrix::Zero(model.size(), 2)};
  if (is_mode) {
    stored.coefficients.col(0) =
        Vector::Map(&result.arrays.at("shapes").values[row * model.size()], model.size());
    if (const auto sine = result.arrays.find("sine_shapes"); sine != result.arrays.end())
      stored.coefficients.col(1) =
          Vector::Map(&sine->second.values[row * model.size()], model.size());
  } else {
    stored = whole_motion(result, "coefficients", row);
  }
  std::vector<int> orders = {0};
  for (const Harmonics::Slot& slot : stored.harmonics) {
    if (slot.order > 0) orders.push_back(slot.order);
  }
  const Harmonics harmonics(orders);
  Matrix motion = solve::relaid(stored.coefficients, stored.harmonics, harmonics);
  if (results != nullptr && !is_mode && !stored.harmonics.has_mean())
    motion.col(0) = Vector::Map(results->arrays.at("prestress").values.data(), model.size());
  return {harmonics, motion};
}

}  // namespace

Vector MeshMotion::waves(double phase) const {
  Vector values = Vector::Ones(harmonics.coefficients());
  for (const auto& [order, first, width] : harmonics) {
    if (order > 0) values.segment<2>(first) << std::cos(order * phase), std::sin(order * phase);
  }
  return values;
}

Matrix MeshMotion::alternating_stress() const {
  // That many instants miss the crest of the highest harmonic by 2% of it, and that of the first by
  // 0.03%.
  const int instants = std::max(128, 16 * harmonics.highest());
  Matrix all_waves(harmonics.coefficients(), instants);
  for (int j = 0; j < instants; ++j)
    all_waves.col(j) = waves(2.0 * std::numbers::pi * j / instants);
  all_waves.row(0).setZero();
  Matrix largest(stress_components, stress.rows() / stress_components);
  for (Index node = 0; node < largest.cols(); ++node) {
    const Matrix history =
        stress.middleRows(stress_components * node, stress_components) * all_waves;
    const Vector sizes = von_mises(history);
    largest.col(node) = history.col(std::ranges::max_element(sizes) - sizes.begin());
  }
  return largest;
}

Vector von_mises(const Matrix& stresses) {
  const Matrix deviator = stresses.topRows(3).rowwise() - stresses.topRows(3).colwise().mean();
  return (1.5 * deviator.colwise().squaredNorm() +
          3.0 * stresses.bottomRows(3).colwise().squaredNorm())
      .cwiseSqrt();
}

bool has_motions(const AnalysisResult& result) {
  return result.rows() > 0 &&
         result.arrays.contains(result.type == "modes" ? "shapes" : "coefficients");
}

Vector vibration_energies(const Model& model, const AnalysisResult& result) {
  // A reduced stiffness is nearly full, and BLAS multiplies that ten times as fast.
  const bool is_full = model.stiffness.nonZeros() > model.size() * model.size() / 10;
  const Matrix full = is_full ? Matrix(model.stiffness) : Matrix();
  const ThreadCount guard(ThreadCount::in_loops());
  Vector energies(result.rows());
  parallel_for(energies.size(), model.size() > 100, [&](Index row) {
    const Matrix motion = motion_of(model, nullptr, result, row).second;
    const Matrix waves = motion.rightCols(motion.cols() - 1);
    energies[row] =
        waves.cwiseProduct(is_full ? Matrix(full * waves) : Matrix(model.stiffness * waves)).sum();
  });
  return energies;
}

std::vector<MeshMotion> recover_motions(const Model& model, const Results& results,
                                        const AnalysisResult& result,
                                        const std::vector<Index>& rows) {
  const SolidMesh& mesh = model.mesh_link->mesh;
  std::vector<Harmonics> layouts;
  Matrix all(model.size(), 0);
  for (const Index row : rows) {
    const auto [harmonics, motion] = motion_of(model, &results, result, row);
    layouts.push_back(harmonics);
    all.conservativeResize(Eigen::NoChange, all.cols() + motion.cols());
    all.rightCols(motion.cols()) = motion;
  }
  // The bolts are tightened in the mean of each motion, and in no mode.
  Matrix shortening = Matrix::Zero(result.type == "modes" ? 0 : std::ssize(mesh.cuts), all.cols());
  for (Index mean = 0; const Harmonics& harmonics : layouts) {
    for (Index cut = 0; cut < shortening.rows(); ++cut)
      shortening(cut, mean) = results.arrays.at("bolt_shortening/" + mesh.cuts[cut].bolt).values[0];
    mean += harmonics.coefficients();
  }
  const Matrix displacements = model.mesh_link->motion(all);
  const Matrix stresses = mesh.stresses(displacements, shortening);
  std::vector<MeshMotion> motions;
  for (Index first = 0; const Harmonics& harmonics : layouts) {
    const Index count = harmonics.coefficients();
    motions.push_back(
        {harmonics, displacements.middleCols(first, count), stresses.middleCols(first, count)});
    first += count;
  }
  return motions;
}

std::vector<Index> most_stressed_rows(const Model& model, const AnalysisResult& result) {
  constexpr std::size_t most_rows = 4;
  const Vector energies = vibration_energies(model, result);
  std::vector<Index> rows(energies.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) { return energies[row]; });
  const auto is_maximum = [&](Index row) {
    return energies[row] >= std::max({energies[std::max<Index>(row - 1, 0)],
                                      energies[std::min(row + 1, energies.size() - 1)],
                                      0.02 * energies[rows.front()]});
  };
  // The ripples of one resonance would crowd out the others.
  std::vector<Index> apart;
  const std::vector<double>& omega = result.column("omega");
  for (const Index row : rows) {
    const auto is_near = [&](Index other) {
      return std::abs(omega[row] / omega[other] - 1.0) < 0.005;
    };
    if (apart.size() < most_rows && is_maximum(row) && std::ranges::none_of(apart, is_near))
      apart.push_back(row);
  }
  if (result.type != "hbm") return apart;

  // The places that are left go to the other curves, so that the report can show each one's peak.
  const std::vector<double>& curves =
      result.column(result.attributes.contains("continued_in") ? "omega" : "level");
  for (const Index row : rows) {
    const auto is_on_curve = [&](Index other) { return curves[other] == curves[row]; };
    if (apart.size() < most_rows && std::ranges::none_of(apart, is_on_curve)) apart.push_back(row);
  }
  return apart;
}

}  // namespace overtone::analysis
