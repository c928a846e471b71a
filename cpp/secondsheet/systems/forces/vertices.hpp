// The vertices of exchanges that hold momenta, for each kind of pair. With l = q - k exchanged,
// each kernel is a sum of products after(q) K(l²) before(k), and perhaps a term in l² K.
#pragma once

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/systems/fermions/dirac.hpp"

namespace secondsheet::forces {

/// The weights of the parts of one kernel.
struct Shape {
  double vector = 0;
  double pseudovector = 0;
  std::array<double, 2> tensor = {};  ///< κ/2m of each particle
  double longitudinal = 0;            ///< 1/β², if the propagator has that term

  bool operator==(const Shape& other) const {
    return vector == other.vector && pseudovector == other.pseudovector && tensor == other.tensor &&
           longitudinal == other.longitudinal;
  }
};

struct Vertices {
  DerivativeTerms products;        ///< with no terms yet
  double l_squared = 0;            ///< the factor on l² K
  std::vector<double> plain = {};  ///< the factor on K itself for each structure; or empty
};

/// Of two scalars if there is no `algebra`, and else of the particles that it describes. Two
/// fermions are taken as a fermion and an antifermion.
Vertices vertices_of(const Shape& shape, const fermions::DiracAlgebra* algebra,
                     const Equation& equation);

}  // namespace secondsheet::forces
