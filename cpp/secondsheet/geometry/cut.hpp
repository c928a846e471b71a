// The cut that a pole 1/((k - q)² + α²) leaves in the plane of r = √x after the angular integral.
#pragma once

#include <stdexcept>
#include <string>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// The curves r = f_±(q², α, z) = q z ± i √(q² (1 - z²) + α²) for -1 ≤ z ≤ 1.
///
/// A path from 0 to ∞ passes above the branch that ends at ±q - iα and below the one that ends at
/// ±q + iα. The sign of q makes no difference, but Re q = 0 means the limit from the right.
/// Re α ≥ 0, unless q = 0: the cut is then the isolated point -iα and its mirror image.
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

/// f_-(q², α, z), on the branch that is continuous in z. The other is f_+(z) = -f_-(-z).
Complex lower_branch(const Cut& cut, double z);

/// The q with Re q > 0 that gives the same cut, an infinitesimal away if it has to be.
Complex right_centre(const Cut& cut);

/// Whether part of the cut lies along the imaginary axis, as it does on the axes of √t.
bool is_axial(const Cut& cut);

/// Whether the two branches close to the circle |r| = |q|, which a path can cross only at q.
bool is_massless(const Cut& cut);

/// A point as messages show it.
std::string to_text(Complex r);
std::string to_text(double x);

}  // namespace secondsheet
