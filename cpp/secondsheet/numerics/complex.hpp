// The scalar types and constants of the whole core.
#pragma once

#include <cmath>
#include <complex>
#include <limits>

namespace secondsheet {

using Complex = std::complex<double>;

inline constexpr double pi = 3.14159265358979323846;
inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double rounding_depth = 36;  ///< -ln epsilon
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr Complex imaginary_unit{0.0, 1.0};

/// The real part that stands for the +0 of t + i0. It is far below rounding, yet its square does
/// not underflow, so principal roots land on the right side of every cut.
inline constexpr double infinitesimal = 1e-100;

inline bool is_finite(Complex z) { return std::isfinite(z.real()) && std::isfinite(z.imag()); }

/// |z|, without the guard against overflow that makes std::abs slow.
inline double modulus(Complex z) { return std::sqrt(z.real() * z.real() + z.imag() * z.imag()); }

}  // namespace secondsheet
