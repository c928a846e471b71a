// A logarithm for choosing sizes, where the library's would be a tenth of the time of a solve.
#pragma once

#include <cstdint>
#include <cstring>

namespace secondsheet {

/// ln x = `whole` + 2 atanh(`argument`), where |argument| < 0.172.
struct ReducedLog {
  double whole;
  double argument;
};

/// From x = 2^e m with m between √½ and √2, for normal x > 0, in steps that vectorise.
inline ReducedLog reduce_log(double x) {
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t one = 0x3ff0000000000000;
  constexpr std::uint64_t two_to_52 = 0x4330000000000000;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof x);
  bits += one - root_half;
  const std::uint64_t exponent_bits = (bits >> 52U) | two_to_52;
  const std::uint64_t mantissa_bits = (bits & 0x000fffffffffffffULL) + root_half;
  double exponent = 0;
  double mantissa = 0;
  std::memcpy(&exponent, &exponent_bits, sizeof x);
  std::memcpy(&mantissa, &mantissa_bits, sizeof x);
  return {(exponent - (0x1p52 + 1023)) * 0.69314718055994531, (mantissa - 1) / (mantissa + 1)};
}

/// ln x to a relative 2e-4, for normal x > 0. It gives about -709 for 0 and 710 for infinity.
inline double rough_log(double x) {
  const auto [whole, s] = reduce_log(x);
  return whole + s * (2 + s * s * (2.0 / 3));
}

}  // namespace secondsheet
