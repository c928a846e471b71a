// Legendre functions of the second kind, for many arguments at once.
#pragma once

#include "secondsheet/numerics/lanes.hpp"

namespace secondsheet {

/// The lines D + B (1 - y) for -1 ≤ y ≤ 1, with D = offset + product · gap and B = product · sine.
struct Lines {
  Complex offset;
  Complex product;
  const double* gaps;
  const double* sines;
  std::size_t count;

  [[nodiscard]] Complex start(std::size_t k) const { return offset + gaps[k] * product; }
  [[nodiscard]] Complex slope(std::size_t k) const { return sines[k] * product; }
};

/// ½ ∫ dy P_l(y) / (shift + D + B (1 - y)) for each line.
void project_reciprocals(int l, const Lines& lines, double shift, SplitView<double> result);

}  // namespace secondsheet
