// The order of the two eigenvalues of a complex pair, which their equal ranks leave to rounding.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// For the inverse eigenvalues of a real operator, each with a `value` and its `noise`. The one
/// with Im λ < 0 comes first, even if its partner is not in the list.
template <class Reading>
void order_conjugates(std::vector<Reading>& readings) {
  constexpr double clearly = 10;  // times the noise, or the mismatch of the two
  for (std::size_t k = 0; k < readings.size(); ++k) {
    Complex& value = readings[k].value;
    const double height = std::abs(value.imag());
    if (!(height > clearly * readings[k].noise)) continue;
    if (k + 1 == readings.size()) {
      value.imag(height);
    } else if (clearly * modulus(readings[k + 1].value - std::conj(value)) < height) {
      if (value.imag() < 0) std::swap(readings[k], readings[k + 1]);
      ++k;
    }
  }
}

}  // namespace secondsheet
