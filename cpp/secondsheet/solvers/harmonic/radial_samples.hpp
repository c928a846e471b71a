// The harmonics of an amplitude at many off-shell momenta, from the kernel's rows at a few.
#pragma once

#include <functional>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::harmonic {

struct RadialValues {
  std::vector<Complex> harmonics;
  double noise;  ///< the error of their sum
};

/// The values at rising real `radii`. Where these are dense, they are interpolated between
/// Chebyshev nodes, if that adds less to the noise than `tolerance` times their size.
std::vector<RadialValues> sample_radii(const std::function<RadialValues(double)>& exact,
                                       const std::vector<double>& radii, double tolerance);

}  // namespace secondsheet::harmonic
