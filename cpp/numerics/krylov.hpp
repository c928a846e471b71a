// Krylov methods for compact operators that are given only by their action.
#pragma once

#include <functional>
#include <vector>

#include "numerics/lanes.hpp"

namespace secondsheet {

/// Writes A x into y. Both have the operator's size, a multiple of the lane count.
using Operator = std::function<void(const SplitArray& x, SplitArray& y)>;

/// Σ a_i b_i, with no conjugation.
Complex bilinear(const SplitArray& a, const SplitArray& b);

/// The Euclidean length.
double length(const SplitArray& a);

/// Σ coefficients_k vectors_k, over as many vectors as there are coefficients.
SplitArray combine(const std::vector<SplitArray>& vectors,
                   const std::vector<Complex>& coefficients);

/// Solutions of (1 - cA) x = b for many c, in one basis.
struct Resolvent {
  struct Solution {
    std::vector<Complex> coefficients;  ///< of x in the basis
    double length;                      ///< ‖x‖
    double residual;                    ///< ‖b - (1 - cA) x‖
  };
  std::vector<SplitArray> basis;
  std::vector<Solution> solutions;
  double operator_norm;  ///< an estimate of ‖A‖
};

/// Arnoldi's method until every residual is below `tolerance` ‖b‖. Where that takes more than
/// `max_steps` and the operator is small enough, a dense LU solve takes over.
Resolvent solve_shifted(const Operator& apply, const SplitArray& source,
                        const std::vector<double>& couplings, double tolerance,
                        int max_steps = 300);

struct RitzPair {
  Complex value;
  SplitArray vector;  ///< of unit length
  double residual;    ///< ‖A x - λ x‖, with rounding; infinite if there is no such pair
};

/// The `count` eigenpairs of largest modulus, to a residual of `tolerance` |λ| where possible.
///
/// An eigenvalue is found as many times as it occurs, up to `multiplicity`.
std::vector<RitzPair> dominant_eigenpairs(const Operator& apply, int size, int count,
                                          double tolerance, int multiplicity = 1);

}  // namespace secondsheet
