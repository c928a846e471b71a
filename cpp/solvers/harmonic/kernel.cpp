#include "solvers/harmonic/kernel.hpp"

#include <algorithm>

#include "numerics/simd.hpp"
#include "solvers/harmonic/expansion.hpp"
#include "solvers/harmonic/product_integration.hpp"

namespace secondsheet::harmonic {
namespace {

void fill_row(const Exchange& exchange, const Basis& basis, Parts<double> radius,
              SplitView<const double> nodes, int count, SplitView<double> values,
              SplitView<double> steps) {
  const double beta = exchange.beta;
  const double strength = exchange.strength;
  SECONDSHEET_INDEPENDENT
  for (int j = 0; j < count; ++j) {
    Expansion expansion = expand_exchange(radius, nodes[j], beta);
    values.set(j, expansion.leading * strength);
    steps.set(j, expansion.ratio);
  }
  start_powers(basis, count, values, steps);
}

// Row i of the triangle, for `Block` harmonics at once: each entry serves (i, j) and (j, i).
template <int Block>
void apply_row(int i, int stride, SplitView<const double> values, SplitView<const double> steps,
               SplitView<const double> x, SplitView<double> y, SplitView<double> next) {
  ComplexLanes sums[Block] = {};
  ComplexLanes own[Block];
  for (int n = 0; n < Block; ++n) own[n] = broadcast(joined(x[n * stride + i]));
  for (int j = 0; j <= i; j += lane_count) {
    ComplexLanes value = values.lanes(j);
    const ComplexLanes step = steps.lanes(j);
    for (int n = 0; n < Block; ++n) {
      sums[n].add_product(value, x.lanes(n * stride + j));
      ComplexLanes mirrored = y.lanes(n * stride + j);
      mirrored.add_product(value, own[n]);
      y.set(n * stride + j, mirrored);
      value = value * step;
    }
    next.set(j, value);
  }
  for (int n = 0; n < Block; ++n) y.set(n * stride + i, y[n * stride + i] + parts(total(sums[n])));
}

}  // namespace

Kernel::Kernel(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
               const std::vector<double>& depths)
    : size_(grid.size), stride_(grid.stride), harmonics_(basis.size), scratch_(grid.stride) {
  std::size_t entries = 0;
  for (int i = 0; i < size_; ++i) entries += padded(i + 1);
  ProductIntegrator integrator(basis);
  std::vector<double> shortfall(stride_);
  for (const Exchange& exchange : exchanges) {
    Triangle triangle{SplitArray(entries), SplitArray(entries)};
    vectorised([&] {
      SplitView<double> values = triangle.values.view();
      SplitView<double> steps = triangle.steps.view();
      for (int i = 0; i < size_; ++i) {
        const int count = padded(i + 1);
        fill_row(exchange, basis, grid.nodes.view()[i], grid.nodes.view(), count, values, steps);
        values.set(i, values[i] * 0.5);
        for (int j = i + 1; j < count; ++j) values.set(j, Parts<double>{0, 0});
        values = values + count;
        steps = steps + count;
      }
    });
    triangles_.push_back(std::move(triangle));

    for (const Panel& panel : grid.panels) {
      ProductIntegrator::find_near(panel, exchange.beta, grid.nodes.view(), depths.data(), stride_,
                                   shortfall.data());
      Corrections near{panel.first, padded(panel.order), {}, SplitArray()};
      for (int i = 0; i < size_; ++i) {
        if (shortfall[i] > 0) near.rows.push_back(i);
      }
      const std::ptrdiff_t block = harmonics_ * near.width;
      near.entries.reset(near.rows.size() * block);
      SplitView<double> target = near.entries.view();
      for (const int i : near.rows) {
        integrator.correct(panel, exchange, grid.nodes[i], depths[i], target);
        target = target + block;
      }
      corrections_.push_back(std::move(near));
    }
  }
}

void Kernel::apply(SplitView<const double> x, SplitView<double> y) const {
  std::fill_n(y.re, harmonics_ * stride_, 0.0);
  std::fill_n(y.im, harmonics_ * stride_, 0.0);
  vectorised([&] {
    const int stride = stride_;
    const int harmonics = harmonics_;
    const SplitView<double> scratch = scratch_.view();
    for (const Triangle& triangle : triangles_) {
      std::ptrdiff_t offset = 0;
      for (int i = 0; i < size_; offset += padded(++i)) {
        SplitView<const double> values = triangle.values.view() + offset;
        const SplitView<const double> steps = triangle.steps.view() + offset;
        int n = 0;
        for (; n + 2 <= harmonics; n += 2, values = scratch) {
          apply_row<2>(i, stride, values, steps, x + n * stride, y + n * stride, scratch);
        }
        if (n < harmonics) {
          apply_row<1>(i, stride, values, steps, x + n * stride, y + n * stride, scratch);
        }
      }
    }
    for (const Corrections& near : corrections_) {
      SplitView<const double> entries = near.entries.view();
      for (const int i : near.rows) {
        for (int n = 0; n < harmonics; ++n, entries = entries + near.width) {
          ComplexLanes sum{};
          for (int j = 0; j < near.width; j += lane_count) {
            sum = sum + entries.lanes(j) * x.lanes(n * stride + near.first + j);
          }
          y.set(n * stride + i, y[n * stride + i] + parts(total(sum)));
        }
      }
    }
  });
}

SplitArray kernel_row(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
                      Complex radius, std::optional<double> depth) {
  SplitArray row(static_cast<std::size_t>(basis.size) * grid.stride);
  SplitArray values(grid.stride);
  SplitArray steps(grid.stride);
  for (const Exchange& exchange : exchanges) {
    vectorised([&] {
      fill_row(exchange, basis, parts(radius), grid.nodes.view(), grid.stride, values.view(),
               steps.view());
      for (int j = 0; j < grid.stride; j += lane_count) {
        ComplexLanes value = values.view().lanes(j);
        for (int at = j; at < basis.size * grid.stride; at += grid.stride) {
          row.view().set(at, row.view().lanes(at) + value);
          value = value * steps.view().lanes(j);
        }
      }
    });
    if (!depth) continue;
    ProductIntegrator integrator(basis);
    for (const Panel& panel : grid.panels) {
      const int width = padded(panel.order);
      SplitArray correction(static_cast<std::size_t>(basis.size) * width);
      integrator.correct(panel, exchange, radius, *depth, correction.view());
      for (int n = 0; n < basis.size; ++n) {
        for (int j = 0; j < panel.order; ++j) {
          const int at = n * grid.stride + panel.first + j;
          row.set(at, row[at] + correction[n * width + j]);
        }
      }
    }
  }
  return row;
}

}  // namespace secondsheet::harmonic
