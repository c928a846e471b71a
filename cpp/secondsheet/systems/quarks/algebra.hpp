// The Dirac structures of one J^PC, in the forms that quarks and mesons need.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "secondsheet/solvers/harmonic/transverse_kernel.hpp"

namespace secondsheet::quarks {

struct Algebra {
  /// A `conjugation` of 0 keeps both signs.
  Algebra(int j, int parity, int conjugation);

  /// The number of the structure with this name; -1 if there is none.
  [[nodiscard]] int find(const std::string& name) const;

  [[nodiscard]] harmonic::TransverseMixing mixing(const harmonic::Components& components) const {
    return {components, structures, sides, traces};
  }

  std::vector<Structure> structures;
  std::vector<std::string> names;
  /// Multiplication by z γ₄ + √(1 - z²) γ·q̂, from the left and from the right.
  std::array<std::vector<Monomial>, 2> sides;
  std::vector<double> traces;  ///< the eigenvalues of γ_μ χ γ_μ
};

}  // namespace secondsheet::quarks
