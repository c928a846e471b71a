#include "secondsheet/numerics/legendre.hpp"

namespace secondsheet {
namespace {

// ln(1 + x) / x without the rounding of 1 + x.
Complex log_ratio(Complex x) {
  const Complex sum = 1.0 + x;
  return sum == 1.0 ? 1.0 : std::log(sum) / (sum - 1.0);
}

}  // namespace

Complex scaled_legendre_q(int l, Complex y) {
  Complex current = log_ratio(2.0 * y);
  if (l == 0) return current;
  // Q_n falls as ρ^(-n) and P_n grows as ρ^n.
  const double decay = std::log(std::abs(1.0 + y + std::sqrt(1.0 + 2.0 * y)) / std::abs(y));
  if (l * decay < 1.5) {
    // Near the cut, the upward recurrence loses at most a digit.
    const Complex argument = 1.0 + 1.0 / y;
    Complex previous = current;
    current = argument * current - 1.0 / y;
    for (int n = 2; n <= l; ++n) {
      const Complex next = ((2.0 * n - 1) * argument * current - (n - 1.0) * previous) / double(n);
      previous = current;
      current = next;
    }
    return current;
  }
  // Elsewhere, the continued fraction for Q_n / Q_(n-1).
  Complex ratio = 0;
  for (int n = l + 2 + static_cast<int>(20 / decay); n >= 1; --n) {
    ratio = double(n) * y / ((2.0 * n + 1) * (1.0 + y) - (n + 1.0) * y * ratio);
    if (n <= l) current *= ratio;
  }
  return current;
}

std::vector<double> legendre_row(int m, int top, double y) {
  const auto step = [m](int l) { return std::sqrt((l * l - m * m) / (4.0 * l * l - 1)); };
  std::vector<double> row(top + 1);
  double current = std::sqrt(0.5);
  for (int j = 1; j <= m; ++j) current *= std::sqrt((1 - y * y) * (j + 0.5) / j);
  for (int l = m; l <= top; ++l) {
    row[l] = current;
    current = (y * current - (l > m ? step(l) * row[l - 1] : 0)) / step(l + 1);
  }
  return row;
}

}  // namespace secondsheet
