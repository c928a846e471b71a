// K = exp(-l²/width²). It is entire, so it puts no condition on the path.
#pragma once

#include <memory>

#include "secondsheet/kernels/outline.hpp"

namespace secondsheet {

std::shared_ptr<const Kernel> gaussian_kernel(double width);

}  // namespace secondsheet
