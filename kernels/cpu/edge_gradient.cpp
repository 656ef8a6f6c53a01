#include "kernels/cpu/edge_gradient.hpp"

#include "kernels/registry.hpp"

namespace overtone::kernels {

bool find_edge_gradient(const ElementGroup& group, const Fourier& fourier, const double* motion,
                        int zone, double* gradient) {
  constexpr int size = local_size<RoughContact>();
  thread_local Aligned<double> histories;
  histories.resize(long{size} * fourier.padded_samples());
  fourier.to_samples(motion, size, histories.data());
  const Excursion excursion =
      measure_excursion(histories.data(), fourier.padded_samples(), fourier.samples());
  const auto* rings = std::get_if<MindlinIwan>(&group.law->kind);
  const ZoneEdge edge =
      (rings != nullptr ? rings->contact : std::get<RoughContact>(group.law->kind))
          .edge(excursion, zone);
  if (!GapDistribution::of(group.sliders).resolves(edge)) return false;
  for (int row = 0; row < size; ++row, gradient += fourier.padded()) {
    for (int c = 0; c < fourier.padded(); ++c)
      gradient[c] = edge.slope(excursion, row, [&](int j) { return fourier.basis(j)[c]; });
  }
  return true;
}

}  // namespace overtone::kernels
