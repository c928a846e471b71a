// The cut that a pole 1/((k - q)² + α²) leaves in the plane of r = √x after the angular integral.
#pragma once

#include <stdexcept>
#include <string>

#include "numerics/complex.hpp"

namespace secondsheet {

/// The curves r = f_±(q², α, z) = q z ± i √(q² (1 - z²) + α²) for -1 ≤ z ≤ 1.
///
/// A path from 0 to ∞ passes above the branch that ends at ±q - iα and below the one that ends at
/// ±q + iα. The sign of q makes no difference; Re α ≥ 0.
struct Cut {
  std::string name;
  Complex centre;  ///< q
  Complex mass;    ///< α
};

/// No contour reaches the point. The message names the singularities that pinch.
class Inaccessible : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace secondsheet
