#include "secondsheet/numerics/wigner.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace secondsheet {
namespace {

// Of half the argument.
double half_factorial(int twice) {
  static const std::vector<double> table = [] {
    std::vector<double> own{1};
    for (int n = 1; n <= 170; ++n) own.push_back(n * own.back());
    return own;
  }();
  return table.at(twice / 2);
}

double triangle_factor(int a, int b, int c) {
  return std::sqrt(half_factorial(a + b - c) * half_factorial(a - b + c) /
                   half_factorial(a + b + c + 2) * half_factorial(b + c - a));
}

}  // namespace

bool is_triangle(int a, int b, int c) {
  return c >= std::abs(a - b) && c <= a + b && (a + b + c) % 2 == 0;
}

double clebsch_gordan(int a, int m_a, int b, int m_b, int c) {
  const int m = m_a + m_b;
  if (!is_triangle(a, b, c) || std::abs(m_a) > a || std::abs(m_b) > b || std::abs(m) > c) return 0;
  double factor = std::sqrt(c + 1.0) * triangle_factor(a, b, c);
  for (const int own : {a + m_a, a - m_a, b + m_b, b - m_b, c + m, c - m})
    factor *= std::sqrt(half_factorial(own));
  double sum = 0;
  for (int k = std::max({0, b - c - m_a, a - c + m_b});
       k <= std::min({a + b - c, a - m_a, b + m_b}); k += 2) {
    double term = k % 4 == 0 ? factor : -factor;
    for (const int own :
         {k, a + b - c - k, a - m_a - k, b + m_b - k, c - b + m_a + k, c - a - m_b + k})
      term /= half_factorial(own);
    sum += term;
  }
  return sum;
}

double six_j(const std::array<int, 6>& j) {
  const auto [a, b, c, d, e, f] = j;
  std::array<int, 4> triads{};
  double factor = 1;
  int at = 0;
  for (const auto [x, y, z] : {std::array{a, b, c}, {a, e, f}, {d, b, f}, {d, e, c}}) {
    if (!is_triangle(x, y, z)) return 0;
    factor *= triangle_factor(x, y, z);
    triads[at++] = x + y + z;
  }
  const std::array<int, 3> quartets{a + b + d + e, b + c + e + f, a + c + d + f};
  double sum = 0;
  for (int k = *std::max_element(triads.begin(), triads.end());
       k <= *std::min_element(quartets.begin(), quartets.end()); k += 2) {
    double term = (k % 4 == 0 ? factor : -factor) * half_factorial(k + 2);
    for (const int own : triads) term /= half_factorial(k - own);
    for (const int own : quartets) term /= half_factorial(own - k);
    sum += term;
  }
  return sum;
}

double nine_j(const std::array<int, 9>& j) {
  const auto [a, b, c, d, e, f, g, h, i] = j;
  double sum = 0;
  for (int x = std::abs(a - i); x <= a + i; x += 2) {
    sum += (x % 2 == 0 ? 1 : -1) * (x + 1) * six_j({a, b, c, f, i, x}) * six_j({d, e, f, b, x, h}) *
           six_j({g, h, i, x, a, d});
  }
  return sum;
}

}  // namespace secondsheet
