// A kernel that is known only by its values, and by where they can be trusted.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "secondsheet/kernels/outline.hpp"

namespace secondsheet {

/// The part of the l² plane beyond `radius` and between two angles, and its mirror image, in which
/// the function is not the analytic continuation from real momenta.
struct Shadow {
  double radius;
  double from;  ///< 0 < from < to ≤ π
  double to;
  std::string reason;
};

/// `function` replaces each l² by K(l²).
std::shared_ptr<const Kernel> function_kernel(std::function<void(std::vector<Complex>&)> function,
                                              Outline outline, std::vector<Shadow> shadows);

}  // namespace secondsheet
