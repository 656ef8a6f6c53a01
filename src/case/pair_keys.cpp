#include <fmt/format.h>

#include <Eigen/Geometry>

#include "case/cyclic_keys.hpp"
#include "case/interface_keys.hpp"
#include "case/mesh_keys.hpp"
#include "case/motion_keys.hpp"

namespace overtone::io {
namespace {

using Eigen::Vector3d;

/// One direction for all pairs, or one for each.
Matrix read_directions(Section& section, std::string_view key, Index pairs) {
  const Parameters::Words axes = {"x", "y", "z", "-x", "-y", "-z"};
  if (std::ranges::count(axes, section.node(key).value_or(std::string_view())) > 0) {
    const int axis = section.choice(key, axes);
    return (axis < 3 ? 1.0 : -1.0) * Eigen::RowVector3d::Unit(axis % 3).replicate(pairs, 1);
  }
  const Matrix directions = read_matrix(section, key, std::nullopt, {3, "of x, y and z"});
  if ((directions.rows() != 1 && directions.rows() != pairs) ||
      directions.rowwise().norm().minCoeff() == 0.0) {
    section.reject(key, fmt::format("must be one direction or {}, none of length zero.", pairs),
                   "Give [x, y, z], or such a row for each pair.");
  }
  return directions.rows() == 1 ? directions.replicate(pairs, 1) : directions;
}

NodeCoordinates find_node(const Section& section, double number, bool may_be_ground,
                          const Coordinates& coordinates) {
  if (may_be_ground && number == 0.0 && !coordinates.has_node(0)) return {};
  if (!coordinates.labels.empty())
    return coordinates.translations(check_node(section, "pairs", number, coordinates));
  check_index(section, "pairs", number, coordinates.count / 3);
  return NodeCoordinates::in_a_row(static_cast<Index>(number) - 1);
}

/// Where model.nodes has each pair's first node. It has no columns if one is missing.
Matrix find_positions(const Matrix& numbers, const Coordinates& coordinates) {
  Matrix positions(numbers.rows(), 3);
  for (Index i = 0; i < numbers.rows(); ++i) {
    const auto found = coordinates.positions.find(static_cast<long>(numbers(i, 0)));
    if (found == coordinates.positions.end()) return positions.leftCols(0);
    positions.row(i) = found->second;
  }
  return positions;
}

InterfaceMesh read_paired_faces(Section& section, const Matrix& numbers, const Matrix& positions) {
  if (positions.cols() == 0) {
    section.reject("faces", "needs the position of each pair's first node.",
                   "List them in model.nodes.");
  }
  std::map<double, int> pair_of;
  for (const Index side : {0, 1}) {
    for (Index i = 0; i < numbers.rows(); ++i) pair_of.emplace(numbers(i, side), i);
  }
  return read_faces(section, pair_of, positions);
}

/// The global axis that is most nearly in the surface.
Vector3d flattest_axis(const Vector3d& normal) {
  Index flattest = 0;
  normal.cwiseAbs().minCoeff(&flattest);
  return Vector3d::Unit(flattest);
}

void read_frames(Section& section, bool has_square_limit, PairedFaces& surface,
                 std::vector<NodePair>& pairs) {
  const Matrix normals = read_directions(section, "normal", std::ssize(pairs));
  const bool is_given = section.has("tangent");
  const Matrix tangents =
      is_given ? read_directions(section, "tangent", std::ssize(pairs)) : Matrix();
  // The default tangent is an edge of the mesh, which unlike a global axis turns with the model.
  const Vector3d edge = section.has("faces")
                            ? Vector3d(surface.mesh->corner(0, 1) - surface.mesh->corner(0, 0))
                            : Vector3d::Zero();
  for (Index i = 0; i < std::ssize(pairs); ++i) {
    NodePair& pair = pairs[i];
    pair.normal = normals.row(i).normalized();
    const auto is_across = [&](const Vector3d& line) {
      return pair.normal.cross(line).norm() > 1e-6 * line.norm();
    };
    pair.tangent = is_given          ? Vector3d(tangents.row(i))
                   : is_across(edge) ? edge
                                     : flattest_axis(pair.normal);
    if (!is_across(pair.tangent)) {
      section.reject("tangent", fmt::format("lies along the normal of pair {}.", i + 1),
                     "Give a direction in the surface.");
    }
    if (!is_given && pair.normal.cross(pairs[0].normal).norm() > 1e-3)
      surface.has_arbitrary_tangents = true;
  }
  // Tangents that differ are the user's own frames, such as polar ones, and the motion is
  // interpolated in those.
  const bool has_own_frames = is_given && !(tangents.rowwise() - tangents.row(0)).isZero(0.0);
  if (surface.mesh && !has_own_frames && !has_square_limit) surface.interface.frame_elements(pairs);
}

/// Over the coordinates of this sector and then of the next, in which the second nodes lie. If the
/// first ones lie there instead, as their positions show, the two change places.
SparseMatrix motion_across_sectors(const std::vector<NodePair>& pairs, const Matrix& numbers,
                                   const Coordinates& coordinates) {
  const Eigen::Isometry3d& turn = *coordinates.to_next_sector;
  const Matrix firsts = find_positions(numbers, coordinates).transpose(),
               seconds = find_positions(numbers.rightCols(1), coordinates).transpose();
  const bool is_first_next = firsts.rows() == 3 && seconds.rows() == 3 &&
                             (turn * Eigen::Matrix3Xd(firsts) - seconds).norm() <
                                 0.5 * (firsts - turn * Eigen::Matrix3Xd(seconds)).norm();
  const Eigen::Matrix3d to_second = (is_first_next ? turn : turn.inverse()).linear();
  std::array<std::vector<NodePair>, 2> sides;
  for (const auto& [first, second, normal, tangent] : pairs) {
    sides[0].push_back({first, {}, normal, tangent});
    sides[1].push_back({{}, second, to_second * normal, to_second * tangent});
  }
  if (is_first_next) std::swap(sides[0], sides[1]);
  return side_by_side(relative_motion(sides[0], coordinates.count),
                      relative_motion(sides[1], coordinates.count));
}

}  // namespace

PairedFaces read_paired(Section& section, const Coordinates& coordinates, bool has_square_limit) {
  const Matrix numbers = read_matrix(section, "pairs");
  if (numbers.cols() != 2) {
    section.reject("pairs", fmt::format("has {} columns, but must have 2.", numbers.cols()),
                   "Give a row of two nodes for each pair.");
  }
  const Extent count{numbers.rows(), "pair"};
  std::vector<NodePair> pairs(count.count);
  for (Index i = 0; i < count.count; ++i) {
    pairs[i].first = find_node(section, numbers(i, 0), false, coordinates);
    pairs[i].second = find_node(section, numbers(i, 1), true, coordinates);
  }

  PairedFaces surface{.positions = find_positions(numbers, coordinates)};
  const int form = section.which({{"areas"}, {"elements", "nodes"}, {"faces"}});
  if (form == 0) {
    const Vector areas =
        section.is_number("areas")
            ? Vector::Constant(count.count, section.number("areas", Bound::positive))
            : read_vector(section, "areas", count);
    section.check("areas", "holds", areas.minCoeff(), Bound::not_negative);
    surface.interface.integrate_at_nodes(areas);
  } else {
    surface.mesh = form == 1 ? read_mesh(section, count)
                             : read_paired_faces(section, numbers, surface.positions);
    surface.positions = surface.mesh->nodes;
    surface.interface.integrate_over(*surface.mesh);
    for (Index i = 0; i < count.count; ++i) {
      if (surface.interface.interpolation.col(i).nonZeros() == 0)
        surface.idle_nodes.push_back(static_cast<long>(numbers(i, 0)));
    }
  }
  read_frames(section, has_square_limit, surface, pairs);
  surface.interface.relative = reaches_next_sector(section, "next_sector", coordinates)
                                   ? motion_across_sectors(pairs, numbers, coordinates)
                                   : relative_motion(pairs, coordinates.count);
  return surface;
}

}  // namespace overtone::io
