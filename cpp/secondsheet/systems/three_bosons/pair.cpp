#include "secondsheet/systems/three_bosons/pair.hpp"

#include "secondsheet/solvers/solver.hpp"

namespace secondsheet::three_bosons {

Pair::Pair(double inverse_a) : inverse_length(inverse_a) {
  const double target = 0.5 * pi * inverse_a;
  require(std::isfinite(target) && target < 1,
          "for 0 < a <= pi/2 the pair has a tachyon in place of the dimer; take a larger a");
  if (!(inverse_a > 0)) return;
  // With √s = 2 cos φ, J = (π/2 - φ) tan φ rises from 0 to 1.
  double low = 0;
  double high = 0.5 * pi;
  while (high - low > epsilon * high) {
    const double middle = 0.5 * (low + high);
    ((0.5 * pi - middle) * std::tan(middle) < target ? low : high) = middle;
  }
  const double cosine = std::cos(high);
  const double sine = std::sin(high);
  const double slope = (0.5 * pi - high) / (cosine * cosine) - sine / cosine;
  dimer = {2 * cosine, 4 * std::pow(std::sin(0.5 * high), 2), 8 * cosine * sine / slope};
}

Complex Pair::amplitude(Complex gap, bool continued) const {
  Complex root = std::sqrt(gap);
  if (continued && gap.real() < 0 && root.imag() > 0) root = -root;
  const Complex total = std::sqrt(4.0 - gap) + 1e-100;
  const Complex angle =
      modulus(gap) < 2 ? 0.5 * pi - std::asin(0.5 * root) : std::asin(0.5 * total);
  return 1.0 / (root / total * angle - 0.5 * pi * inverse_length);
}

}  // namespace secondsheet::three_bosons
