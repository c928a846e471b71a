// The path that the direct solver takes at one energy.
#pragma once

#include <vector>

#include "secondsheet/solvers/direct/problem.hpp"

namespace secondsheet::direct {

struct Route {
  Path path;
  /// Branch points q - im of the propagators that are corners of the path. Beyond such a corner the
  /// path runs through the cut, and the z integral is continued by deforming z around the pole.
  std::vector<Complex> corners;
  /// Where the integrand in r is singular, apart from the corners and the kernel's own R ± iβ.
  std::vector<Complex> singularities;
  double scale;  ///< the radius beyond which every amplitude falls as a power
};

/// The end q - im of a propagator's cut, P₁ in the paper.
inline Complex branch_point(Complex share, Complex mass) { return share - imaginary_unit * mass; }

/// The request's contour if it has one. Else, on and beside the elastic cut, a path through P₁;
/// else the paper's path for the paper's model unless it grazes a cut; else one found among the
/// cuts.
///
/// Throws Inaccessible if there is none, and std::invalid_argument if the request's is not valid.
Route route_for(const Problem& problem);

}  // namespace secondsheet::direct
