#pragma once

#include <limits>

#include "algebra/matrix.hpp"

namespace overtone {

/// Gaussian elimination that takes each row to replace one coordinate.
template <class Number>
class Elimination {
 public:
  /// A combination of the coordinates and, after those, of the rows' values.
  using Combination = Eigen::SparseVector<Number>;

  explicit Elimination(Index coordinates) : turn_(coordinates, unused) {}

  /// `equation` sums to zero.
  void add(Combination equation) {
    const double size = largest_coordinate(equation).second;
    substitute(equation, 0);
    const auto [pivot, remaining] = largest_coordinate(equation);
    if (remaining <= 1e-9 * size) return;
    turn_[pivot] = std::ssize(equations_);
    pivots_.push_back(pivot);
    equations_.emplace_back(equation / equation.coeff(pivot));
  }

  /// Expresses every coordinate by those that were not eliminated and by the rows' values.
  [[nodiscard]] std::vector<Eigen::Triplet<Number>> solve() {
    std::vector<Eigen::Triplet<Number>> terms;
    for (Index turn = std::ssize(equations_) - 1; turn >= 0; --turn) {
      substitute(equations_[turn], turn + 1);
      for (typename Combination::InnerIterator term(equations_[turn]); term; ++term) {
        if (term.index() != pivots_[turn])
          terms.emplace_back(pivots_[turn], term.index(), -term.value());
      }
    }
    for (Index i = 0; i < std::ssize(turn_); ++i) {
      if (turn_[i] == unused) terms.emplace_back(i, i, 1.0);
    }
    return terms;
  }

 private:
  static constexpr Index unused = std::numeric_limits<Index>::max();

  [[nodiscard]] std::pair<Index, double> largest_coordinate(const Combination& equation) const {
    std::pair<Index, double> largest{0, 0.0};
    for (typename Combination::InnerIterator term(equation);
         term && term.index() < std::ssize(turn_); ++term) {
      if (std::abs(term.value()) > largest.second) largest = {term.index(), std::abs(term.value())};
    }
    return largest;
  }

  /// Removes the pivots of turn `first` and later from `equation`.
  void substitute(Combination& equation, Index first) const {
    while (true) {
      Index next = unused;
      for (typename Combination::InnerIterator term(equation);
           term && term.index() < std::ssize(turn_); ++term) {
        if (turn_[term.index()] >= first) next = std::min(next, turn_[term.index()]);
      }
      if (next == unused) return;
      Combination rest = equation - equation.coeff(pivots_[next]) * equations_[next];
      // In Eigen 5, one argument alone would be taken for a predicate.
      const Number zero = 0.0;
      rest.prune(zero, 0.0);
      equation.swap(rest);
      first = next + 1;
    }
  }

  std::vector<Index> turn_;  ///< For each coordinate, the equation that replaces it.
  std::vector<Index> pivots_;
  std::vector<Combination> equations_;
};

/// The square matrix Z for which x = Z y meets `constraints` x = 0, whatever y is. Each independent
/// constraint gives one coordinate by the others, which Z leaves as they are.
template <class Number>
[[nodiscard]] Eigen::SparseMatrix<Number> solve_constraints(
    const Eigen::SparseMatrix<Number>& constraints) {
  const Eigen::SparseMatrix<Number> equations = constraints.transpose();
  Elimination<Number> elimination(constraints.cols());
  for (Index row = 0; row < constraints.rows(); ++row) elimination.add(equations.col(row));
  const auto terms = elimination.solve();
  Eigen::SparseMatrix<Number> solution(constraints.cols(), constraints.cols());
  solution.setFromTriplets(terms.begin(), terms.end());
  return solution;
}

}  // namespace overtone
