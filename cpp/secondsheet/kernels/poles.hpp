// A sum of simple and double poles at real masses, such as an exchange with form factors.
#pragma once

#include <memory>

#include "secondsheet/kernels/outline.hpp"

namespace secondsheet {

/// simple / (l² + mass²) + twofold / (l² + mass²)².
struct KernelPole {
  double mass;
  double simple;
  double twofold = 0;
};

std::shared_ptr<const Kernel> pole_kernel(std::vector<KernelPole> poles);

/// An exchange with the form factor (Λ² - β²)/(l² + Λ²) at each vertex, where Λ is the `cutoff`.
std::shared_ptr<const Kernel> monopole_kernel(double beta, double cutoff);

}  // namespace secondsheet
