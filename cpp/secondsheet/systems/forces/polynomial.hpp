// Matrices between structures, whose entries are polynomials in a momentum.
#pragma once

#include <vector>

#include "secondsheet/solvers/equation.hpp"

namespace secondsheet::forces {

struct Polynomial {
  /// No two are alike, and none is 0.
  std::vector<Monomial> terms;

  /// A square matrix, row by row, times r^radial z^axial (1 - z²)^(transverse/2).
  static Polynomial of(const std::vector<double>& matrix, int radial = 0, int axial = 0,
                       int transverse = 0);

  /// The same for a diagonal matrix.
  static Polynomial diagonal(const std::vector<double>& entries, int radial = 0, int axial = 0);
};

Polynomial operator+(const Polynomial& a, const Polynomial& b);
Polynomial operator-(const Polynomial& a, const Polynomial& b);
Polynomial operator*(const Polynomial& a, const Polynomial& b);
Polynomial operator*(Complex factor, const Polynomial& a);

}  // namespace secondsheet::forces
