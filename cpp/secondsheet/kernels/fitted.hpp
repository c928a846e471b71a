// A kernel whose harmonics come from sums of poles that have been fitted to it, in closed form.
//
// Each fit stands in only where it was checked, and only for a depth that it reaches. Two solves
// take different ones, so a fit's error is part of their difference.
#pragma once

#include <memory>

#include "secondsheet/kernels/outline.hpp"

namespace secondsheet {

/// Σ weights/(l² - places), which differs from the kernel by a share `error`.
struct PoleFit {
  double error;
  std::vector<Complex> places;
  std::vector<Complex> weights;
};

/// The l² with |Im l²| ≤ slope (Re l² - apex) and |Im l| ≤ height. No fit has a pole there.
struct FitRegion {
  double apex;
  double slope;
  double height;
};

/// The `fits` come by falling error.
std::shared_ptr<const Kernel> fitted_kernel(std::shared_ptr<const Kernel> exact, FitRegion region,
                                            std::vector<PoleFit> fits);

}  // namespace secondsheet
