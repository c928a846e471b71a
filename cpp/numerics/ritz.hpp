// The largest eigenvalues of a compact operator, by Arnoldi's method.
#pragma once

#include <optional>
#include <vector>

#include "numerics/arnoldi.hpp"

namespace secondsheet {

struct RitzPair {
  Complex value;
  SplitArray vector;     ///< of unit length
  double residual;       ///< ‖A x - λ x‖, with rounding; infinite if there is no such pair
  SplitArray remainder;  ///< A x - λ x, without rounding
  double gap;            ///< to the nearest other eigenvalue in sight
};

/// The `count` eigenpairs of largest modulus, to a residual of `tolerance` |λ| where possible.
///
/// An eigenvalue is found as many times as it occurs, up to `multiplicity`. For a caller whose
/// error is of second order, a residual of up to `relaxed` |λ| is enough, once its square is below
/// `tolerance` |λ| gap.
std::vector<RitzPair> dominant_eigenpairs(const Operator& apply, int size, int count,
                                          double tolerance, int multiplicity = 1,
                                          double relaxed = 0);

/// The dominant eigenpair, until the squared residual is below `tolerance` |λ| gap. None unless it
/// clearly stands out. `guess` is perturbed, so that no symmetry of it hides an eigenvector, unless
/// the gap is known already, from a nearby operator.
std::optional<RitzPair> isolated_eigenpair(const Operator& apply, SplitArray guess,
                                           double tolerance,
                                           std::optional<double> known_gap = std::nullopt);

}  // namespace secondsheet
