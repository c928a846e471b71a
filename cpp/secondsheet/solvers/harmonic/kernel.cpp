#include "secondsheet/solvers/harmonic/kernel.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/exchange_terms.hpp"
#include "secondsheet/solvers/harmonic/product_integration.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr int tile = lane_count * lane_count;

Lanes squared(const Lanes& x) { return x * x; }
Lanes squared(const ComplexLanes& z) { return z.re * z.re + z.im * z.im; }

// One harmonic of the tiles `from` to `group` of a row: each entry serves (i, j) and (j, i).
// Unless it is the first, it is the previous one times the steps, and is kept in `next`.
template <class Entry, bool First>
void apply_tiles(int from, int group, SplitView<const double> previous,
                 SplitView<const double> steps, SplitView<const double> x, SplitView<double> y,
                 SplitView<double> next) {
  ComplexLanes sums[lane_count] = {};
  const SplitView<const double> own = x + group * lane_count;
  for (int column = from; column <= group; ++column) {
    ComplexLanes inner = x.lanes(column * lane_count);
    ComplexLanes mirrored = y.lanes(column * lane_count);
    for (int row = 0; row < lane_count; ++row) {
      const int at = column * tile + row * lane_count;
      Entry value = previous.get<Entry>(at);
      if (!First) {
        value = value * steps.get<Entry>(at);
        next.set(at, value);
      }
      sums[row].add_product(value, inner);
      mirrored.add_product(value, ComplexLanes{broadcast(own.re[row]), broadcast(own.im[row])});
    }
    y.set(column * lane_count, mirrored);
  }
  y.set(group * lane_count,
        y.lanes(group * lane_count) +
            ComplexLanes{totals(sums[0].re, sums[1].re, sums[2].re, sums[3].re),
                         totals(sums[0].im, sums[1].im, sums[2].im, sums[3].im)});
}

}  // namespace

template <class Entry>
void Kernel::add_triangle(const Exchange& exchange, const Grid& grid, const Basis& basis,
                          const Demand& demand, Buffer<double>& diagonal_falls) {
  const int tiles = groups_ * (groups_ + 1) / 2;
  Triangle triangle{SplitArray::unset(tiles * tile), SplitArray::unset(tiles * tile),
                    Buffer<int>(tiles)};
  Buffer<double> falls(tiles);
  vectorised([&] {
    const SplitView<const double> nodes = grid.nodes.view();
    const SplitView<double> inner = scratch_.view();
    for (int i = 0; i < groups_ * lane_count; ++i) {
      inner.set(i * lane_count, nodes.lanes(i / lane_count * lane_count));
    }
    ExchangeTerms<Entry> terms(exchange, basis);
    const double* node_falls = demand.falls.data();
    for (int group = 0, start = 0; group < groups_; start += ++group) {
      const SplitView<double> values = triangle.values.view() + start * tile;
      const SplitView<double> steps = triangle.steps.view() + start * tile;
      const int first = group * lane_count;
      terms.set_outer(nodes + first);
      terms.fill(inner, (group + 1) * tile, values, steps);
      for (int row = 0; row < lane_count; ++row) {
        const int at = group * tile + row * lane_count;
        values.set(at, values.get<Entry>(at) * broadcast(0.5));
        diagonal_falls[first + row] =
            squared(steps.get<Entry>(at))[row] * node_falls[first + row] * node_falls[first + row];
      }
      for (int column = 0; column <= group; ++column) {
        Lanes most{};
        for (int row = 0; row < lane_count; ++row) {
          most = larger(most, squared(steps.get<Entry>(column * tile + row * lane_count)) *
                                  broadcast(node_falls[first + row]));
        }
        falls[start + column] = largest(most * load(node_falls + column * lane_count));
      }
    }
  });
  Buffer<double> shares(groups_);
  for (int group = 0; group < groups_; ++group) {
    shares[group] = largest(load(&demand.shares[group * lane_count]));
  }
  for (int group = 0, at = 0; group < groups_; ++group) {
    int harmonics = 0;
    for (int column = 0; column <= group; ++column, ++at) {
      harmonics =
          std::max(harmonics, demand.harmonics(0.5 * (shares[group] + shares[column]), falls[at]));
      triangle.harmonics[at] = harmonics;
      harmonics_used_[column] = std::max(harmonics_used_[column], harmonics);
    }
  }
  triangles_.push_back(std::move(triangle));
}

template <class Entry>
void Kernel::add_corrections(const Exchange& exchange, const Grid& grid, const Basis& basis,
                             const Demand& demand, const Buffer<double>& diagonal_falls) {
  // A kink that is left to the panel's own rule costs (dr/r)² of the node's share, taken as
  // at least e^-4, and more at higher l, where the kernel is more peaked.
  const double peaked = 1.5 * rough_log(basis.degree(0) + 1);
  Buffer<double> depths(grid.size);
  for (int i = 0; i < grid.size; ++i) {
    depths[i] =
        demand.depth + demand.shares[i] + peaked + std::max(-4.0, 2 * rough_log(grid.spacings[i]));
  }
  Buffer<double> shortfalls(grid.stride);
  ProductIntegrator integrator(exchange, basis, demand.levels_off);
  for (const Panel& panel : grid.panels) {
    check_interrupt();
    find_shortfalls(panel, exchange.beta, grid, depths.data(), shortfalls.data());
    Corrections near{panel.first, padded(panel.order), {}, SplitArray()};
    int total = 0;
    int most = 0;
    for (int i = 0; i < grid.size; ++i) {
      if (!(shortfalls[i] > 0)) continue;
      // The kink of a higher harmonic is sharper, hence the margin.
      const int harmonics = demand.harmonics(shortfalls[i] - demand.depth + 2, diagonal_falls[i]);
      near.rows.push_back({i, harmonics});
      total += harmonics;
      harmonics_used_[i / lane_count] = std::max(harmonics_used_[i / lane_count], harmonics);
      most = std::max(most, harmonics);
    }
    if (near.rows.empty()) continue;
    near.entries = SplitArray::unset(static_cast<std::size_t>(total) * near.width);
    SplitView<double> target = near.entries.view();
    integrator.set_panel(panel);
    for (const NearRow& row : near.rows) {
      integrator.correct<Entry>(grid.nodes[row.node], depths[row.node], shortfalls[row.node],
                                row.harmonics, target);
      target = target + row.harmonics * near.width;
    }
    for (int i = panel.first; i < panel.first + near.width; ++i) {
      harmonics_used_[i / lane_count] = std::max(harmonics_used_[i / lane_count], most);
    }
    corrections_.push_back(std::move(near));
  }
}

Kernel::Kernel(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
               const Demand& demand)
    : groups_(padded(grid.size) / lane_count),
      real_(grid.real),
      harmonics_used_(grid.stride / lane_count, 0),
      scratch_(SplitArray::unset(groups_ * tile)) {
  Buffer<double> diagonal_falls(grid.stride);
  for (const Exchange& exchange : exchanges) {
    if (real_) {
      add_triangle<Lanes>(exchange, grid, basis, demand, diagonal_falls);
      add_corrections<Lanes>(exchange, grid, basis, demand, diagonal_falls);
    } else {
      add_triangle<ComplexLanes>(exchange, grid, basis, demand, diagonal_falls);
      add_corrections<ComplexLanes>(exchange, grid, basis, demand, diagonal_falls);
    }
  }
}

template <class Entry>
void Kernel::accumulate(const Layout& layout, SplitView<const double> x,
                        SplitView<double> y) const {
  const SplitView<double> scratch = scratch_.view();
  for (const Triangle& triangle : triangles_) {
    for (int group = 0, start = 0; group < groups_; start += ++group) {
      const int* harmonics = &triangle.harmonics[start];
      SplitView<const double> values = triangle.values.view() + start * tile;
      const SplitView<const double> steps = triangle.steps.view() + start * tile;
      apply_tiles<Entry, true>(0, group, values, steps, x, y, scratch);
      for (int n = 1, from = 0; n < harmonics[group]; ++n, values = scratch) {
        while (harmonics[from] <= n) ++from;
        const int base = layout.spans[n].base;
        apply_tiles<Entry, false>(from, group, values, steps, x + base, y + base, scratch);
      }
    }
  }
  for (const Corrections& near : corrections_) {
    const int width = near.width;
    SplitView<const double> entries = near.entries.view();
    for (const NearRow row : near.rows) {
      for (int n = 0; n < row.harmonics; ++n, entries = entries + width) {
        const int base = layout.spans[n].base;
        const SplitView<const double> inner = x + (base + near.first);
        ComplexLanes sum{};
        for (int j = 0; j < width; j += lane_count) {
          sum.add_product(entries.get<Entry>(j), inner.lanes(j));
        }
        y.set(base + row.node, y[base + row.node] + parts(total(sum)));
      }
    }
  }
}

void Kernel::apply(const Layout& layout, SplitView<const double> x, SplitView<double> y) const {
  std::fill_n(y.re, layout.size, 0.0);
  std::fill_n(y.im, layout.size, 0.0);
  if (real_) return vectorised([&] { accumulate<Lanes>(layout, x, y); });
  vectorised([&] { accumulate<ComplexLanes>(layout, x, y); });
}

KernelRow::KernelRow(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
                     Complex radius)
    : entries(static_cast<std::size_t>(basis.size) * grid.stride), falls(grid.stride, 0.0) {
  SplitArray terms_of_nodes = SplitArray::unset(2 * static_cast<std::size_t>(grid.stride));
  vectorised([&] {
    const int stride = grid.stride;
    const int end = basis.size * stride;
    const SplitView<double> row = entries.view();
    const SplitView<double> values = terms_of_nodes.view();
    const SplitView<double> steps = values + stride;
    for (const Exchange& exchange : exchanges) {
      ExchangeTerms<ComplexLanes> terms(exchange, basis);
      terms.set_outer(radius);
      terms.fill(grid.nodes.view(), stride, values, steps);
      for (int j = 0; j < stride; j += lane_count) {
        ComplexLanes value = values.lanes(j);
        ComplexLanes step = steps.lanes(j);
        store(&falls[j], larger(load(&falls[j]), squared(step)));
        for (int at = j; at < end; at += stride) {
          row.set(at, row.lanes(at) + value);
          value = value * step;
        }
      }
    }
  });
}

SplitArray corrected_row(const std::vector<Exchange>& exchanges, const Grid& grid,
                         const Basis& basis, Complex radius, double depth, bool levels_off) {
  SplitArray row = KernelRow(exchanges, grid, basis, radius).entries;
  SplitArray correction(static_cast<std::size_t>(basis.size) * max_panel_order);
  for (const Exchange& exchange : exchanges) {
    ProductIntegrator integrator(exchange, basis, levels_off);
    check_interrupt();
    for (const Panel& panel : grid.panels) {
      integrator.set_panel(panel);
      integrator.correct<ComplexLanes>(radius, depth, infinity, basis.size, correction.view());
      for (int n = 0; n < basis.size; ++n) {
        for (int j = 0; j < panel.order; ++j) {
          const int at = n * grid.stride + panel.first + j;
          row.set(at, row[at] + correction[n * padded(panel.order) + j]);
        }
      }
    }
  }
  return row;
}

}  // namespace secondsheet::harmonic
