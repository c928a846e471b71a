// The eigenvalues and eigenvectors of any discretisation.
#pragma once

#include "secondsheet/solvers/discretisation.hpp"

namespace secondsheet {

struct Eigenstate {
  Complex value;  ///< λ
  double noise;   ///< of λ
  SplitArray vector;
  SplitArray dual;
  Complex norm;      ///< the overlap of the vector with itself
  double condition;  ///< of the eigenvalue
  double residual;   ///< over |λ|, with rounding
  double gap;        ///< to the nearest other eigenvalue, over |λ|

  /// The share of other states in the vector.
  [[nodiscard]] double impurity() const {
    return condition * std::min(1.0, residual / (gap + 1e-300));
  }
};

struct EigenGoal {
  int count;
  Ranking ranking;
  double tolerance;
  /// Whether the tolerance holds for the vectors. It is then the residual itself.
  bool vectors = false;
};

/// The first states, but for those below the floor of the ranking.
///
/// With a `start` it follows those states if it can, and does not search. It leaves one there if
/// the states lie far enough apart to be followed. A caller may put in a seed for each state
/// instead.
std::vector<Eigenstate> eigenstates(const Discretisation& discretisation, const EigenGoal& goal,
                                    std::optional<Start>& start);

/// The last of the states that the request counts, whose vector has a relative `tolerance`.
Eigenstate last_eigenstate(const Discretisation& discretisation, int count, Ranking ranking,
                           double tolerance);

/// 1/λ for each of the goal's count. It adds the eigenvectors to `vectors`, if that is given.
Readings inverse_eigenvalues(const Discretisation& discretisation, const EigenGoal& goal,
                             std::optional<Start>& start,
                             std::vector<SplitArray>* vectors = nullptr);

}  // namespace secondsheet
