// Two scalars of unit mass with a zero-range force:
//   f(s) = 1/(J(s) - π/2a),   J = arctan(y)/y,   y² = s/(4 - s).
#pragma once

#include <optional>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::three_bosons {

struct Dimer {
  double mass;
  double binding;  ///< 2 - mass
  double residue;  ///< z of f = z/(mass² - s)
};

class Pair {
 public:
  /// Throws std::invalid_argument if the pair has a tachyon, as it does for 0 < a ≤ π/2.
  explicit Pair(double inverse_a);

  /// f, from `gap` = 4 - s. If it is `continued`, its cut runs downward from s = 4.
  [[nodiscard]] Complex amplitude(Complex gap, bool continued = false) const;

  double inverse_length;
  std::optional<Dimer> dimer;
};

}  // namespace secondsheet::three_bosons
