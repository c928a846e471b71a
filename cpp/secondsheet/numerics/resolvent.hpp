// Linear equations (1 - cA) x = b of a compact operator, by Arnoldi's method.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/numerics/arnoldi.hpp"

namespace secondsheet {

/// Solutions of (1 - cA) x = b for many c, in one basis.
struct Resolvent {
  struct Solution {
    std::vector<Complex> coefficients;  ///< of x in the basis
    double length;                      ///< ‖x‖
    double residual;                    ///< ‖b - (1 - cA) x‖
    /// Set if the residual was relaxed, or the `Relaxation` asks for it. It is this times the last
    /// vector of the basis.
    std::optional<Complex> remainder = std::nullopt;
  };
  std::vector<SplitArray> basis;
  std::vector<Solution> solutions;
  double operator_norm;  ///< an estimate of ‖A‖
  bool relaxed = false;  ///< whether it stopped at the larger residual of a `Relaxation`
};

/// A larger residual, for a caller whose error is of second order in it. That holds unless 1 - cA
/// is nearly singular on a vector that the source hardly excites, so it needs a weak coupling.
struct Relaxation {
  double tolerance = 0;
  double max_strength = 0;      ///< of |c| ‖A‖
  bool with_remainder = false;  ///< whether that is wanted at a strong coupling too
};

/// Arnoldi's method until every residual is below `tolerance` ‖b‖. Where that takes more than
/// `max_steps` and the operator is small enough, a dense LU solve takes over.
Resolvent solve_shifted(const Operator& apply, const SplitArray& source,
                        const std::vector<double>& couplings, double tolerance, int max_steps = 300,
                        Relaxation relaxation = {});

/// The same for one coupling, from a guess. That is the first vector of the basis, and the others
/// span the Krylov space of its residual.
Resolvent improve_guess(const Operator& apply, const SplitArray& source, double coupling,
                        SplitArray guess, double tolerance, int max_steps, Relaxation relaxation);

}  // namespace secondsheet
