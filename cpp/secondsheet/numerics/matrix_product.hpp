// Products of small real matrices. Eigen's would be fixed to the baseline instructions.
#pragma once

#include <cstddef>

namespace secondsheet {

/// A matrix that is stored row by row.
template <class Double>
struct Rows {
  Double* data;
  std::ptrdiff_t stride;
};

/// c += a b, where a is `rows` by `inner`, and b is `inner` by `width`, which is in whole lanes.
void add_matrix_product(int rows, int inner, int width, Rows<const double> a, Rows<const double> b,
                        Rows<double> c);

}  // namespace secondsheet
