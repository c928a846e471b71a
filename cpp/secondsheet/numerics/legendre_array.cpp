#include "secondsheet/numerics/legendre_array.hpp"

#include <algorithm>

#include "secondsheet/numerics/rough_log.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

// The library's logarithm and arctangent do not vectorise.

// Σ x^n / (2n + 1) from n = First up to Terms, over x^First; it tends to atanh(√x) / √x.
template <int Terms, int First = 0>
inline double odd_series(double x) {
  if constexpr (First >= Terms) {
    return 0;
  } else {
    return (1.0 / (2 * First + 1) + x * (1.0 / (2 * First + 3))) +
           x * x * odd_series<Terms, First + 2>(x);
  }
}

inline double logarithm(double x) {
  const auto [whole, t] = reduce_log(x);
  return whole + 2 * t * odd_series<10>(t * t);
}

// The argument of x + iy, from an arctangent of at most tan(π/8).
inline double argument(double x, double y) {
  const bool steep = std::abs(y) > std::abs(x);
  const double large = steep ? std::abs(y) : std::abs(x);
  const double small = steep ? std::abs(x) : std::abs(y);
  const bool diagonal = small > 0.41421356237309503 * large;
  const double t = (diagonal ? small - large : small) / (diagonal ? small + large : large);
  double angle = (diagonal ? pi / 4 : 0.0) + t * odd_series<20>(-t * t);
  angle = steep ? pi / 2 - angle : angle;
  return std::copysign(x < 0 ? pi - angle : angle, y);
}

using Pair = Parts<double>;
using Split = SplitView<double>;

inline Pair operator+(double a, Pair b) { return {a + b.re, b.im}; }
inline Pair operator*(double a, Pair b) { return {a * b.re, a * b.im}; }
inline double norm(Pair a) { return a.re * a.re + a.im * a.im; }
inline Pair conj(Pair a) { return {a.re, -a.im}; }
inline Pair select(bool first, Pair a, Pair b) {
  return {first ? a.re : b.re, first ? a.im : b.im};
}

// GCC vectorises a body with local structures only if it is a function of its own.
template <class Body>
inline void for_each_node(std::size_t count, const Body& body) {
#ifndef _MSC_VER  // MSVC needs /openmp:experimental for this, and then uses fast math in the loop
#pragma omp simd
#endif
  for (std::size_t k = 0; k < count; ++k) body(k);
}

// D and B at each node.
struct Denominators {
  Pair offset;
  Pair product;
  const double* gaps;
  const double* sines;

  [[nodiscard]] Pair d(std::size_t k) const { return offset + gaps[k] * product; }
  [[nodiscard]] Pair b(std::size_t k) const { return sines[k] * product; }
};

// k_0 = ln(1 + 2B/D) / 2B. The principal branch follows the straight path from D to D + 2B.
inline Pair s_wave(Pair d, Pair b) {
  const Pair far = d + 2 * b;
  const Pair turn = far * conj(d);
  const Pair log{0.25 * logarithm(norm(far) / norm(d)), 0.5 * argument(turn.re, turn.im)};
  // The logarithm cancels at small u = B/(D + B), where the series of atanh(u)/u takes over.
  const bool small = norm(b) < 1e-3 * norm(d + b);
  const Pair factor = reciprocal(select(small, d + b, b));
  const Pair u2 = (b * factor) * (b * factor);
  const Pair series = 1 + u2 * (1.0 / 3 + u2 * (1.0 / 5 + u2 * (1.0 / 7 + (1.0 / 9) * u2)));
  return select(small, series, log) * factor;
}

// k_l = Q_l(1/u)/B from k_0 in `wave`. The recurrence of Q_l runs upwards near the cut, where it
// loses at most e^9 roundings, and downwards as a continued fraction elsewhere.
inline void raise(int l, Denominators denominators, Split wave, Split work, std::size_t count) {
  const auto scratch = [&](int index) { return work + (index - 1) * count; };
  const Split u = scratch(1);
  const Split cosine = scratch(2);
  const Split lower = scratch(3);
  const Split upper = scratch(4);
  const Split ratio = scratch(5);
  for_each_node(count, [=](std::size_t k) {
    const Pair b = denominators.b(k);
    const Pair middle = denominators.d(k) + b;
    u.set(k, b * reciprocal(middle));
    cosine.set(k, middle * reciprocal(b));
    lower.set(k, wave[k]);
    upper.set(k, (-1 + middle * wave[k]) * reciprocal(b));
    ratio.set(k, Pair{0, 0});
  });
  for (int n = 2; n <= l; ++n) {
    const double fraction = (n - 1.0) / n;
    for_each_node(count, [=](std::size_t k) {
      const Pair next = (1 + fraction) * cosine[k] * upper[k] + -fraction * lower[k];
      lower.set(k, upper[k]);
      upper.set(k, next);
    });
  }
  for (int n = 4 * l + 1; n >= 1; --n) {
    for_each_node(count, [=](std::size_t k) {
      const Pair rest = (2.0 * n + 1) + -(n + 1.0) * u[k] * ratio[k];
      ratio.set(k, n * u[k] * reciprocal(rest));
    });
    if (n > l) continue;
    for_each_node(count, [=](std::size_t k) { wave.set(k, wave[k] * ratio[k]); });
  }
  const double major_axis = 2 * std::cosh(4.5 / l);
  for_each_node(count, [=](std::size_t k) {
    const double axis = std::sqrt(norm(1 + cosine[k])) + std::sqrt(norm(-1 + cosine[k]));
    wave.set(k, select(axis < major_axis, upper[k], wave[k]));
  });
}

}  // namespace

void project_reciprocals(int l, const Lines& lines, double shift, SplitView<double> result) {
  SplitArray work = SplitArray::unset(l == 0 ? 0 : 5 * lines.count);
  vectorised([&] {
    const Denominators denominators{parts(lines.offset + shift), parts(lines.product), lines.gaps,
                                    lines.sines};
    for_each_node(lines.count, [=](std::size_t k) {
      result.set(k, s_wave(denominators.d(k), denominators.b(k)));
    });
    if (l > 0) raise(l, denominators, result, work.view(), lines.count);
  });
}

}  // namespace secondsheet
