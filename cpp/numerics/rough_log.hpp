// A logarithm for choosing sizes, where the library's would be a tenth of the time of a solve.
#pragma once

#include <cstdint>
#include <cstring>

namespace secondsheet {

/// ln x to a relative 2e-4, for normal x > 0. It gives about -709 for 0 and 710 for infinity.
inline double rough_log(double x) {
  constexpr std::uint64_t root_of_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t exponent_of_one = std::uint64_t{1023} << 52U;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof x);
  // x = 2^exponent · m, with m from √½ to √2.
  const std::uint64_t biased = (bits + (exponent_of_one - root_of_half)) >> 52U;
  bits += exponent_of_one - (biased << 52U);
  double m = 0;
  std::memcpy(&m, &bits, sizeof m);
  const double s = (m - 1) / (m + 1);
  return 0.6931471805599453 * (static_cast<int>(biased) - 1023) + s * (2 + s * s * (2.0 / 3));
}

}  // namespace secondsheet
