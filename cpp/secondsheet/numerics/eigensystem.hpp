// Eigenvalues and eigenvectors of small dense complex matrices.
#pragma once

#include <vector>

#include "secondsheet/numerics/ranking.hpp"

namespace secondsheet {

struct Eigenpair {
  Complex value;
  std::vector<Complex> vector;  ///< of unit length
  double gap;                   ///< the distance to the nearest other eigenvalue, or to 0
};

/// The `count` eigenpairs of highest rank of a column-major square matrix.
///
/// They come by decreasing rank; of a conjugate pair, the one below the real axis is first. They
/// end with the first that lies below the floor.
std::vector<Eigenpair> largest_eigenpairs(const std::vector<Complex>& matrix, int size, int count,
                                          Ranking ranking = {});

}  // namespace secondsheet
