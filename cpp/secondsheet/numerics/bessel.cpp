#include "secondsheet/numerics/bessel.hpp"

#include <algorithm>

#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

// Here Hankel's series reaches rounding, and the upward recurrence to `order` loses under e⁴.
bool is_large(Complex x, int order) {
  return x.real() > 20 && modulus(x) > std::max(40.0, 0.25 * order * order);
}

// √(2πx) exp(-x) I_ν(x).
Complex hankel_series(double nu, Complex x) {
  const Complex step = -0.125 / x;
  Complex term = 1;
  Complex sum = 1;
  for (int k = 1; k < 40 && modulus(term) > 0.1 * epsilon; ++k) {
    term *= step * ((4 * nu * nu - (2 * k - 1) * (2 * k - 1)) / k);
    sum += term;
  }
  return sum;
}

// The order from which the downward recurrence gives the ratios up to `order`, and their sum.
int starting_order(Complex x, int order) {
  const double size = modulus(x);
  const double start = std::max(std::sqrt(74 * size) + 8, std::sqrt(order * order + 40 * size) + 6);
  return static_cast<int>(std::min(start + std::abs(x.imag()), 1e5));
}

}  // namespace

// With ρ_k = I_k / I_(k-1) = x / (2k + x ρ_(k+1)), the norm follows from exp x = I₀ + 2 Σ I_k.
void scaled_bessel_i(const std::array<Complex, bessel_batch>& x, int top,
                     SplitView<double> result) {
  std::array<double, bessel_batch> re{};
  std::array<double, bessel_batch> im{};
  int start = top + 1;
  for (int i = 0; i < bessel_batch; ++i) {
    if (is_large(x[i], top + 1)) continue;
    re[i] = x[i].real();
    im[i] = x[i].imag();
    start = std::max(start, starting_order(x[i], top + 1));
  }
  vectorised([&] {
    constexpr int groups = bessel_batch / lane_count;
    const SplitView<const double> small{re.data(), im.data()};
    const Lanes one = broadcast(1.0);
    const auto inverse = [&one](const ComplexLanes& z) {
      const Lanes scale = one / (z.re * z.re + z.im * z.im);
      return ComplexLanes{z.re * scale, Lanes{} - z.im * scale};
    };
    ComplexLanes ratios[groups] = {};
    ComplexLanes sums[groups] = {};
    for (int k = start; k >= 1; --k) {
      for (int g = 0; g < groups; ++g) {
        ComplexLanes argument = small.lanes(g * lane_count);
        ComplexLanes denominator = argument * ratios[g];
        denominator.re = denominator.re + broadcast(2.0 * k);
        ComplexLanes over_x = inverse(denominator);
        ratios[g] = argument * over_x;
        sums[g] = ratios[g] * ComplexLanes{one + sums[g].re, sums[g].im};
        if (k <= top + 1)
          result.set((k - 1) * bessel_batch + g * lane_count, k == 1 ? over_x : ratios[g]);
      }
    }
    for (int g = 0; g < groups; ++g) {
      ComplexLanes value = inverse({one + sums[g].re + sums[g].re, sums[g].im + sums[g].im});
      for (int at = g * lane_count; at < (top + 1) * bessel_batch; at += bessel_batch) {
        value = value * result.lanes(at);
        result.set(at, value);
      }
    }
  });
  for (int i = 0; i < bessel_batch; ++i) {
    if (!is_large(x[i], top + 1)) continue;
    const Parts<double> inverse = reciprocal(parts(x[i]));
    const Parts<double> factor = inverse * principal_root(inverse * (0.5 / pi));
    Parts<double> previous = factor * parts(hankel_series(0, x[i]));
    Parts<double> current = factor * parts(hankel_series(1, x[i]));
    for (int n = 0; n <= top; ++n) {
      result.set(n * bessel_batch + i, current);
      previous = previous - inverse * current * (2.0 * (n + 1));
      std::swap(previous, current);
    }
  }
}

// The same recurrence, with exp x = Σ (2k + 1) i_k.
Complex scaled_spherical_bessel_i(int l, Complex x) {
  if (is_large(x, l)) return hankel_series(l + 0.5, x) / (2.0 * x);
  Parts<double> ratio{0, 0};
  Parts<double> sum{0, 0};
  Parts<double> product{1, 0};
  for (int k = starting_order(x, l); k >= 1; --k) {
    const Parts<double> odd{2.0 * k + 1, 0};
    ratio = parts(x) * reciprocal(odd + parts(x) * ratio);
    sum = ratio * (odd + sum);
    if (k <= l) product = product * ratio;
  }
  return joined(product * reciprocal(Parts<double>{1, 0} + sum));
}

}  // namespace secondsheet
