// Newton's method for a real root, kept inside what is known of it.
#pragma once

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// Where the root of a rising function can still lie.
struct Bracket {
  /// Takes in that the root lies `above` x, or else below.
  void narrow(double x, bool above) { (above ? low : high) = x; }

  /// Newton's `guess`, or the middle if that leaves a bracket with two ends.
  [[nodiscard]] double confined(double guess) const {
    const bool inside = guess > low && guess < high;
    return inside || !(high - low < infinity) ? guess : 0.5 * (low + high);
  }

  double low = -infinity;
  double high = infinity;
};

}  // namespace secondsheet
