// A number with its error.
#pragma once

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

struct Estimate {
  Complex value;
  double error;  ///< absolute
};

}  // namespace secondsheet
