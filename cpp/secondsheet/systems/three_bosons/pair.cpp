#include "secondsheet/systems/three_bosons/pair.hpp"

#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/numerics/simd.hpp"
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
  Parts<double> root = principal_root(parts(gap));
  if (continued && gap.real() < 0 && root.im > 0) root = root * -1.0;
  // J = √(4 - s) arsinh(w/2)/w, which is even in w = √-s.
  const Complex square = gap - 4.0;
  Parts<double> ratio{0, 0};
  if (std::norm(square) < 1e-4) {
    ratio = parts(
        0.5 + square * (-1.0 / 48 + square * (3.0 / 1280 +
                                              square * (-5.0 / 14336 + square * (35.0 / 589824)))));
  } else {
    const Parts<double> w = principal_root(parts(square));
    const Complex sum = 0.5 * joined(w + root);
    ratio = Parts<double>{0.5 * std::log(std::norm(sum)), std::atan2(sum.imag(), sum.real())} *
            reciprocal(w);
  }
  return joined(reciprocal(root * ratio + Parts<double>{-0.5 * pi * inverse_length, 0}));
}

}  // namespace secondsheet::three_bosons
