#include "secondsheet/numerics/patches.hpp"

#include <mutex>

#include "secondsheet/numerics/lanes.hpp"

namespace secondsheet {

const Patches::Series& Patches::series_at(Complex z) const {
  const std::pair square{std::lround(z.real() / side_), std::lround(z.imag() / side_)};
  {
    const std::shared_lock lock(mutex_);
    if (const auto found = known_.find(square); found != known_.end()) return found->second;
  }
  Series series{side_ * Complex(double(square.first), double(square.second)), {}};
  // The half step keeps every point off the grid's own, such as z = 0.
  const auto root = [](int k, int power) {
    return std::polar(1.0, pi * (2 * k + 1) * power / terms);
  };
  std::vector<Complex> circle(terms);
  for (int k = 0; k < terms; ++k) circle[k] = series.centre + side_ * root(k, 1);
  const std::vector<Values> values = function_(circle);
  for (int n = 0; n < terms; ++n) {
    for (int k = 0; k < terms; ++k) {
      const Complex factor = root(k, -n) / double(terms);
      for (int which = 0; which < 2; ++which)
        series.coefficients[n][which] += factor * values[k][which];
    }
  }
  const std::unique_lock lock(mutex_);
  return known_.emplace(square, series).first->second;
}

Patches::Values Patches::at(Complex z) const {
  const Series& series = series_at(z);
  const Parts<double> offset = parts((z - series.centre) / side_);
  std::array<Parts<double>, 2> sums{};
  for (int n = terms - 1; n >= 0; --n) {
    for (int which = 0; which < 2; ++which)
      sums[which] = sums[which] * offset + parts(series.coefficients[n][which]);
  }
  return {joined(sums[0]), joined(sums[1])};
}

Patches::Values Patches::slopes_at(Complex z) const {
  const Series& series = series_at(z);
  const Complex offset = (z - series.centre) / side_;
  Values sums{};
  for (int n = terms - 1; n > 0; --n) {
    for (int which = 0; which < 2; ++which)
      sums[which] = sums[which] * offset + n / side_ * series.coefficients[n][which];
  }
  return sums;
}

}  // namespace secondsheet
