#include "secondsheet/numerics/matrix_product.hpp"

#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {
namespace {

template <int Height, int Groups>
SECONDSHEET_INLINE void add_tile(int inner, Rows<const double> a, Rows<const double> b,
                                 Rows<double> c) {
  Lanes sums[Height][Groups] = {};
  for (int k = 0; k < inner; ++k) {
    for (int i = 0; i < Height; ++i) {
      const Lanes factor = broadcast(a.data[i * a.stride + k]);
      for (int g = 0; g < Groups; ++g)
        sums[i][g] = sums[i][g] + factor * load(b.data + k * b.stride + g * lane_count);
    }
  }
  for (int i = 0; i < Height; ++i) {
    for (int g = 0; g < Groups; ++g) {
      double* const target = c.data + i * c.stride + g * lane_count;
      store(target, load(target) + sums[i][g]);
    }
  }
}

template <int Groups>
SECONDSHEET_INLINE void add_strip(int rows, int inner, Rows<const double> a, Rows<const double> b,
                                  Rows<double> c) {
  const auto step = [&](int height) {
    a.data += height * a.stride;
    c.data += height * c.stride;
  };
  for (; rows >= 4; rows -= 4, step(4)) add_tile<4, Groups>(inner, a, b, c);
  for (; rows >= 2; rows -= 2, step(2)) add_tile<2, Groups>(inner, a, b, c);
  if (rows == 1) add_tile<1, Groups>(inner, a, b, c);
}

}  // namespace

void add_matrix_product(int rows, int inner, int width, Rows<const double> a, Rows<const double> b,
                        Rows<double> c) {
  vectorised([&] {
    int j = 0;
    for (; j + 2 * lane_count <= width; j += 2 * lane_count)
      add_strip<2>(rows, inner, a, {b.data + j, b.stride}, {c.data + j, c.stride});
    if (j < width) add_strip<1>(rows, inner, a, {b.data + j, b.stride}, {c.data + j, c.stride});
  });
}

}  // namespace secondsheet
