#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "algebra/matrix.hpp"
#include "kernels/elements.hpp"
#include "model/cyclic.hpp"
#include "model/units.hpp"

namespace overtone {

/// Damping a M + b K_stuck, with a and b such that one or two modes get the given ratios. With one
/// mode, a is 0.
struct FittedDamping {
  std::vector<double> ratios;
  std::vector<int> modes;  ///< From 1.
};

/// Damping a M + b K, where K is the model's own stiffness.
struct RayleighDamping {
  double mass = 0.0;       ///< [1/s]
  double stiffness = 0.0;  ///< [s]
};

/// A damping ratio for each mode of the stuck structure.
struct ModalDamping {
  std::vector<double> ratios;  ///< From mode 1. The last serves all the modes that remain.
};

/// The stiffness K (1 + i loss_factor) on every harmonic above 0, where K is the model's own.
struct StructuralDamping {
  double loss_factor = 0.0;
};

struct Point {
  std::string name;
  Vector row;  ///< Its displacement is this row times the model's coordinates.
};

/// The surface on which a group of contact elements lies, for drawing.
struct InterfaceMesh {
  Matrix nodes;              ///< A row of coordinates for each.
  Eigen::MatrixXi elements;  ///< A row of nodes for each, from 0.

  /// Corners count from 0 to 3; a triangle repeats its last.
  [[nodiscard]] int corner_node(Index element, Index number) const {
    return elements(element, std::min(number, elements.cols() - 1));
  }
  [[nodiscard]] Eigen::Vector3d corner(Index element, Index number) const {
    Eigen::Vector3d place = Eigen::Vector3d::Zero();
    for (Index i = 0; i < nodes.cols(); ++i) place[i] = nodes(corner_node(element, number), i);
    return place;
  }
};

/// What the kernels need not know of a group of elements.
struct GroupLabel {
  std::string name;
  std::optional<InterfaceMesh> mesh;
  bool is_per_area = false;  ///< Its forces are tractions.
  /// Its faces are curved, and each element turns its corners' motions into a frame of its own.
  bool has_element_frames = false;
  Vector areas;  ///< Of each element, if its forces are tractions.
};

/// A bolt that is tightened to its `force`, and then locked. Its shank is a spring, which is part
/// of the model's stiffness.
struct Bolt {
  std::string name;
  Vector row;  ///< The head and the nut come together by this row times the coordinates.
  double stiffness;
  double force;
};

struct MeshLink;

/// What makes the harmonic load. Without control, its multiplier is level * omega^power.
struct Drive {
  enum class Kind { force, unbalance, base };
  Kind kind = Kind::force;
  int power = 0;
  /// With a base, the coordinates are relative to it, and the multiplier is omega^2 times its
  /// displacement. This is how far each point moves with the base.
  std::vector<double> point_shares;
};

/// A load at a multiple of the forcing frequency. Beside a multiplier F cos(angle), it is
/// `vector` F cos(order * angle - phase).
struct HigherLoad {
  int order = 2;
  double phase = 0.0;  ///< [rad]
  Vector vector;
};

/// M x'' + C x' + K x + T f(Q x) = static_load + harmonic_load * force(t) + higher loads.
struct Model {
  Units units = known_units[0];
  SparseMatrix mass;
  SparseMatrix stiffness;       ///< The symmetric part of K.
  SparseMatrix skew_stiffness;  ///< The rest. Where K is symmetric, it may have no rows.
  std::variant<RayleighDamping, FittedDamping, ModalDamping, StructuralDamping, SparseMatrix>
      damping;
  /// How many of the lowest modes are rigid, where detection should not decide.
  std::optional<int> rigid_modes;

  /// Of the lowest mode that a reduction has left out [rad/s].
  double first_omitted = std::numeric_limits<double>::infinity();

  std::vector<Point> points;
  std::optional<Vector> harmonic_load;
  Drive drive;
  std::vector<HigherLoad> higher_loads;
  Vector static_load;
  bool prestress_friction = false;
  std::vector<Bolt> bolts;  ///< They are tightened before the static load acts.

  std::vector<kernels::ElementGroup> groups;
  std::vector<GroupLabel> labels;  ///< One for each group.
  SparseMatrix to_elements;        ///< Q: a row for each local displacement, group after group.
  SparseMatrix from_elements;      ///< T

  /// Of one sector of a wheel. Where elements reach into the next sector, the last coordinates are
  /// massless copies of those that they use there.
  std::optional<Cyclic> cyclic;

  std::shared_ptr<const MeshLink> mesh_link;  ///< Null without a deck or a lap joint.

  std::vector<std::string> warnings;  ///< From reading the case, in whole sentences.
  std::vector<std::string> notes;     ///< What was found in a deck, likewise.

  [[nodiscard]] Index size() const { return mass.rows(); }

  [[nodiscard]] bool is_symmetric() const { return skew_stiffness.nonZeros() == 0; }
  [[nodiscard]] bool has_structural_damping() const {
    return std::holds_alternative<StructuralDamping>(damping);
  }

  [[nodiscard]] Index element_count() const {
    Index count = 0;
    for (const kernels::ElementGroup& group : groups) count += group.count();
    return count;
  }

  /// Calls `visit` for the mass, the parts of the stiffness, and any matrix of damping.
  template <class Visit>
  void for_each_matrix(const Visit& visit) {
    visit(mass);
    visit(stiffness);
    if (skew_stiffness.rows() > 0) visit(skew_stiffness);
    if (auto* matrix = std::get_if<SparseMatrix>(&damping)) visit(*matrix);
  }

  /// Calls `visit` for Q, and for the rows that join a sector to the next.
  template <class Visit>
  void for_each_row_set(const Visit& visit) {
    visit(to_elements);
    if (!cyclic) return;
    visit(cyclic->own);
    visit(cyclic->next);
  }

  /// Calls `visit` for each load, and for each point's row.
  template <class Visit>
  void for_each_vector(const Visit& visit) {
    visit(static_load);
    if (harmonic_load) visit(*harmonic_load);
    for (HigherLoad& load : higher_loads) visit(load.vector);
    for (Point& point : points) visit(point.row);
    for (Bolt& bolt : bolts) visit(bolt.row);
  }

  /// The rows of Q that move sliders: all of them, or only those of laws that ignore the mean.
  [[nodiscard]] std::vector<Index> sliding_rows(bool ignoring_mean) const {
    std::vector<Index> rows;
    Index row = 0;
    for (const kernels::ElementGroup& group : groups) {
      const int axes = ignoring_mean && !group.ignores_mean() ? 0 : group.sliding_axes();
      for (int i = 0; i < group.count() * group.element_size(); ++i, ++row) {
        if (i % group.element_size() < axes) rows.push_back(row);
      }
    }
    return rows;
  }

  /// Calls `visit(element, first_row, rows)` for each element, with its place among the rows of Q.
  template <class Visit>
  void for_each_element(const Visit& visit) const {
    Index element = 0;
    Index row = 0;
    for (const kernels::ElementGroup& group : groups) {
      const int rows = group.element_size();
      for (int i = 0; i < group.count(); ++i, row += rows) visit(element++, row, rows);
    }
  }
};

/// A fault in a case that shows only once its matrices are factorised. Whoever read the case turns
/// it into an InputError at the line of `key`.
struct ModelError : std::runtime_error {
  /// `problem` continues a sentence that starts with the key.
  ModelError(std::string dotted_key, const std::string& problem, std::string how_to_mend)
      : std::runtime_error(problem), key(std::move(dotted_key)), remedy(std::move(how_to_mend)) {}

  std::string key;
  std::string remedy;
};

}  // namespace overtone
