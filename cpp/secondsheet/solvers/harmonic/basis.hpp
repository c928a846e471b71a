// The O(4) harmonics φ_nl(z) ∝ (1 - z²)^(l/2) C^(l+1)_(n-l)(z), orthonormal with weight √(1 - z²).
#pragma once

#include <vector>

#include "secondsheet/kernels/kernel.hpp"

namespace secondsheet::harmonic {

/// The harmonics n = l + odd, l + odd + step, ...; the step is 2 where only those that are even in
/// z take part, or only those that are odd.
struct Basis {
  int l;
  int step;
  int size;
  int odd = 0;  ///< 1 for the odd ones

  [[nodiscard]] int degree(int index) const { return l + odd + step * index; }
  [[nodiscard]] int top_degree() const { return degree(size - 1); }

  /// φ_nl(z) for each harmonic.
  [[nodiscard]] std::vector<double> values(double z) const;

  /// The same at a complex z, with either `root` of 1 - z².
  [[nodiscard]] std::vector<Complex> values(Complex z, Complex root) const;

  /// The components of (1 - z²)^(l/2) / (z₀ - z) for z₀ ≥ 2, up to a positive factor.
  [[nodiscard]] std::vector<double> components_of_pole(double z0) const;

  /// ∫ dz √(1 - z²) φ_nl φ_n'l U_k(z), for each n, each n' ≤ n, and k = n - n', n - n' + 2, ...
  /// up to n + n', in that order. Valid until this thread's next call.
  [[nodiscard]] const std::vector<double>& triple_products() const;
};

/// The coefficient of the degree n + 1 in the product of φ_nl with z, if the `change` of l is 0, or
/// with √(1 - z²), if that is ±1.
double raising(int n, int l, int change);

/// The degrees that the bases of several structures need between them. All have one step and size.
struct Spread {
  explicit Spread(const std::vector<Basis>& bases);

  /// The place in `degrees` of one harmonic of a structure.
  [[nodiscard]] int place(int structure, int index) const {
    return offsets[structure] + stride * index;
  }
  /// The degrees that the first `harmonics` of every structure need.
  [[nodiscard]] Degrees covering(int harmonics) const {
    return {first, step, widest + stride * (harmonics - 1) + 1};
  }

  int first;
  int step;
  int stride;
  int widest = 0;  ///< of the offsets
  std::vector<int> offsets;
};

}  // namespace secondsheet::harmonic
