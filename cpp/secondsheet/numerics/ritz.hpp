// The largest eigenvalues of a compact operator, by Arnoldi's method.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/numerics/arnoldi.hpp"
#include "secondsheet/numerics/ranking.hpp"

namespace secondsheet {

struct RitzPair {
  Complex value;
  SplitArray vector;     ///< of unit length
  double residual;       ///< ‖A x - λ x‖, with rounding; infinite if there is no such pair
  SplitArray remainder;  ///< A x - λ x, without rounding
  double gap;            ///< to the nearest other eigenvalue in sight
};

/// The `count` eigenpairs of highest rank, to a residual of `tolerance` |λ| where possible. They
/// end with the first that lies below the floor of the ranking.
///
/// An eigenvalue is found as many times as it occurs, up to `multiplicity`. For a caller whose
/// error is of second order, a residual of up to `relaxed` |λ| is enough, once its square is below
/// `tolerance` |λ| gap.
std::vector<RitzPair> dominant_eigenpairs(const Operator& apply, int size, int count,
                                          double tolerance, int multiplicity = 1,
                                          double relaxed = 0, Ranking ranking = {});

/// The dominant eigenpair, until the squared residual is below `tolerance` |λ| gap. None unless it
/// clearly stands out. `guess` is perturbed, so that no symmetry of it hides an eigenvector.
std::optional<RitzPair> isolated_eigenpair(const Operator& apply, SplitArray guess,
                                           double tolerance);

/// The `count` eigenpairs of which `guess` is nearly a sum, to the same residual. Their gaps are
/// known from a nearby operator to be at least `relative_gap` |λ|.
std::vector<RitzPair> follow_eigenpairs(const Operator& apply, SplitArray guess, int count,
                                        double tolerance, double relative_gap,
                                        Ranking ranking = {});

/// The same with a guess for each. They may then lie as close to each other as they like, and the
/// gap is that from all others.
std::vector<RitzPair> follow_eigenpairs(const Operator& apply, std::vector<SplitArray> guesses,
                                        double tolerance, double relative_gap, Ranking ranking);

}  // namespace secondsheet
