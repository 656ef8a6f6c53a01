#include "kernels/cpu/edge_gradient.hpp"

#include "kernels/registry.hpp"

namespace overtone::kernels {

bool find_edge_gradient(const ElementGroup& group, const Fourier& fourier, const double* motion,
                        double* gradient) {
  constexpr int size = local_size<RoughContact>();
  thread_local Aligned<double> histories;
  histories.resize(long{size} * fourier.padded_samples());
  fourier.to_samples(motion, size, histories.data());
  const Excursion excursion =
      measure_excursion(histories.data(), fourier.padded_samples(), fourier.samples());
  const auto* rings = std::get_if<MindlinIwan>(&group.law->kind);
  const SlipEdge edge =
      (rings != nullptr ? rings->contact : std::get<RoughContact>(group.law->kind))
          .slip_edge(excursion);
  if (!GapDistribution::of(group.sliders).resolves(edge)) return false;
  for (int row = 0; row < size; ++row, gradient += fourier.padded()) {
    const double* high = fourier.basis(excursion.highest[row]);
    const double* low = fourier.basis(excursion.lowest[row]);
    for (int c = 0; c < fourier.padded(); ++c)
      gradient[c] = edge.by_range(excursion, row) * (high[c] - low[c]);
  }
  return true;
}

}  // namespace overtone::kernels
