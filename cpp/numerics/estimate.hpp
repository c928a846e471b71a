// A number with its error.
#pragma once

#include "numerics/complex.hpp"

namespace secondsheet {

struct Estimate {
  Complex value;
  double error;  ///< absolute
};

}  // namespace secondsheet
