#pragma once

#include <memory>

#include "solve/structure/harmonic_row.hpp"
#include "solve/structure/prestress.hpp"
#include "solve/structure/structure.hpp"

namespace overtone::solve {

class Sector;

/// A model made ready for analyses: prestressed, and decomposed about that state.
struct System {
  /// `source` and any `device` must outlive the system. Throws ModelError.
  System(const Model& source, Decomposition parts, const kernels::Device* device,
         PolicyChoice choice = choose_policy);
  /// The same sector, with harmonic 1 in the wave of another nodal diameter. `like` must outlive
  /// it.
  System(const System& like, int diameter);
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  /// Moves the elements to `device`, or with null back to the CPU. No back end may be in use
  /// meanwhile.
  void use_device(const kernels::Device* device);
  /// It may be null.
  [[nodiscard]] const kernels::Device* device() const { return device_; }

  /// On the device, if there is one.
  [[nodiscard]] std::unique_ptr<kernels::Backend> make_backend(
      const Discretisation& discretisation) const;
  /// The same, but on the CPU if the device has too little memory left.
  [[nodiscard]] std::unique_ptr<kernels::Backend> make_backend_where_it_fits(
      const Discretisation& discretisation) const;
  /// With `groups` in the place of the model's. They must outlive it.
  [[nodiscard]] std::unique_ptr<kernels::Backend> make_cpu_backend(
      std::span<const kernels::ElementGroup> groups, const Discretisation& discretisation) const;

  /// For motions with these harmonics. But in a sector it is `structure` itself.
  [[nodiscard]] std::shared_ptr<const Structure> structure_for(const Harmonics& harmonics) const;
  /// A load or a point's row, for the harmonic of that `order`.
  [[nodiscard]] HarmonicRow row_for(const Vector& row, int order) const;
  /// The cosine and the sine of a mode of unit mass in the model's coordinates. In a sector it is
  /// of the wave of the harmonic of that `order`.
  [[nodiscard]] Matrix mode_in_model(Index mode, int order) const;

  /// From the model's coordinates to the working ones.
  [[nodiscard]] Matrix from_model(const Matrix& motion, const Harmonics& harmonics) const;
  /// The harmonic loads in working coordinates, when the multiplier is `force` cos(`angle`).
  [[nodiscard]] Vector load_at(double force, double angle) const;
  /// The rigid motions that no element feels, orthonormal in working coordinates.
  [[nodiscard]] Matrix free_motions() const;

  const Model& model;
  const PolicyChoice policy_choice;
  /// For all but Newton's method, which takes the policy of its Residual.
  const SolverPolicy policy = policy_choice(model, 1);
  const Decomposition decomposition;
  const Prestress& prestress = decomposition.prestress;
  std::shared_ptr<const Sector> sector;        ///< Null unless the model is one.
  int nodal_diameter = 0;                      ///< Of a sector's harmonic 1.
  std::shared_ptr<const Structure> structure;  ///< In a sector, that of harmonic 1.
  // In working coordinates:
  struct Load {
    int order;
    double phase;  ///< As in HigherLoad.
    HarmonicRow row;
  };
  /// The harmonic load, which is zero if the model has none, and then the higher ones.
  std::vector<Load> loads;
  Matrix points;  ///< A row for each. A sector has no columns here: see Residual::at_points.
  /// Motions that only sliders resist, so that their mean could be arbitrary. The residual holds it
  /// with the stiffness N N' of this matrix N.
  Matrix drifting_motions;
  /// The prestress forces that the elements' mean forces replace. Those of sliders that ignore the
  /// mean are not among them, and go on acting as they are.
  Vector force_at_rest;
  /// The rounding that the prestress forces leave in any residual.
  double rounding = 0.0;
  /// What a user should know of the model, in whole sentences.
  std::vector<std::string> warnings;

 private:
  void prepare(const kernels::Device* device);

  const kernels::Device* device_ = nullptr;
  std::unique_ptr<kernels::DeviceJoints> on_device_;
};

}  // namespace overtone::solve
