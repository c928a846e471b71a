#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"

#include <algorithm>

#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"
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
void KernelMatrix::add_term(const Term& term, const Grid& grid, const Basis& basis,
                            const Demand& demand) {
  const Outline& outline = term.kernel->outline();
  const int tiles = groups_ * (groups_ + 1) / 2;
  Block& block = blocks_.emplace_back();
  block.values = SplitArray::unset(tiles * tile);
  block.steps = SplitArray::unset(tiles * tile);
  block.weights = term.structures;
  for (int n = 0; term.crossed && n < basis.size; ++n)
    block.signs.push_back(term.sign(basis.degree(n)));
  SplitArray inner = SplitArray::unset(groups_ * tile);
  vectorised([&] {
    const SplitView<const double> nodes = grid.nodes.view();
    const SplitView<double> repeated = inner.view();
    for (int i = 0, end = groups_ * tile; i < end; i += lane_count)
      repeated.set(i, nodes.lanes(i / tile * lane_count));
  });
  const auto pairs_of = [&](int group) {
    const int first = group * lane_count;
    return RadiusPairs{
        {grid.nodes[first], grid.nodes[first + 1], grid.nodes[first + 2], grid.nodes[first + 3]},
        inner.view(),
        (group + 1) * tile,
        real_};
  };
  // For any other kernel, a simple pole of the same range shows which harmonics can be dropped.
  for (int group = 0, start = 0; group < groups_; start += ++group) {
    Yukawa::series(outline.range(), pairs_of(group), {spread_.first, basis.step, 1},
                   block.values.view() + start * tile, block.steps.view() + start * tile);
  }
  Buffer<double> diagonal_falls(grid.stride);
  find_harmonics<Entry>(outline, demand, basis.step, block, diagonal_falls);

  const bool tabulated = is_tabulated(term, spread_.offsets.size());
  const auto degrees_of = [&](int group) {
    return spread_.covering(tabulated ? block.harmonics[group * (group + 3) / 2] : 1);
  };
  if (tabulated) {
    std::size_t entries = 0;
    for (int group = 0; group < groups_; ++group)
      entries += (group + 1) * tile * degrees_of(group).count;
    block.values = SplitArray::unset(entries);
    block.steps = SplitArray();
  }
  SplitView<double> row = block.values.view();
  for (int group = 0; group < groups_; ++group) {
    const Degrees degrees = degrees_of(group);
    if (tabulated) {
      check_interrupt();
      term.kernel->harmonics(pairs_of(group), degrees, demand.depth, row);
    }
    vectorised([&] {
      for (int n = 0; n < degrees.count; ++n, row = row + (group + 1) * tile)
        finish_row<Entry>(term, grid, group, row);
    });
  }
  add_corrections(term, grid, demand, diagonal_falls, block);
}

template <class Entry>
void KernelMatrix::find_harmonics(const Outline& outline, const Demand& demand, int step,
                                  Block& block, Buffer<double>& diagonal_falls) {
  const int tiles = groups_ * (groups_ + 1) / 2;
  Buffer<double> falls(tiles);
  vectorised([&] {
    const double* node_falls = demand.falls.data();
    const bool simple = outline.simple;
    const auto fall_at = [&](SplitView<const double> steps, int at) {
      const Lanes fall = squared(steps.get<Entry>(at));
      return simple ? fall : bound_on_fall(step, fall);
    };
    for (int group = 0, start = 0; group < groups_; start += ++group) {
      const SplitView<const double> steps = block.steps.view() + start * tile;
      const int first = group * lane_count;
      for (int row = 0; row < lane_count; ++row) {
        diagonal_falls[first + row] = fall_at(steps, group * tile + row * lane_count)[row] *
                                      node_falls[first + row] * node_falls[first + row];
      }
      for (int column = 0; column <= group; ++column) {
        Lanes most{};
        for (int row = 0; row < lane_count; ++row) {
          most = larger(most, fall_at(steps, column * tile + row * lane_count) *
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
  block.harmonics.resize(tiles);
  for (int group = 0, at = 0; group < groups_; ++group) {
    int harmonics = 0;
    for (int column = 0; column <= group; ++column, ++at) {
      harmonics =
          std::max(harmonics, demand.harmonics(0.5 * (shares[group] + shares[column]), falls[at]));
      block.harmonics[at] = harmonics;
      harmonics_used_[column] = std::max(harmonics_used_[column], harmonics);
    }
  }
}

// Multiplies one degree of a row of tiles by the couplings, and halves the diagonal tile.
template <class Entry>
void KernelMatrix::finish_row(const Term& term, const Grid& grid, int group,
                              SplitView<double> row) const {
  const int own = grid.channel_of(group * lane_count);
  const auto scale = [row](int from, int to, double factor) {
    for (int at = from * tile; factor != 1 && at < to * tile; at += lane_count) {
      row.set(at, row.get<Entry>(at) * broadcast(factor));
    }
  };
  for (int channel = 0; channel <= own; ++channel) {
    scale(grid.start_of(channel) / lane_count, std::min(grid.ends[channel] / lane_count, group + 1),
          term.between(own, channel, grid.channels()));
  }
  scale(group, group + 1, 0.5);
}

void KernelMatrix::add_corrections(const Term& term, const Grid& grid, const Demand& demand,
                                   const Buffer<double>& diagonal_falls, Block& block) {
  // A simple pole's kink that is left to the panel's own rule costs (dr/r)² of the node's share,
  // taken as at least e^-4, and more at higher l, where the kernel is more peaked.
  const Outline& outline = term.kernel->outline();
  const double peaked = 1.5 * rough_log(spread_.covering(1).top() + 1);
  Buffer<double> depths(grid.size);
  vectorised([&] {
    const double most_spared = outline.simple ? -4 : 0;
    const double* spacings = grid.spacings.data();
    const double* shares = demand.shares.data();
    const double own = demand.depth + peaked;
    double* const depth = depths.data();
    const int count = grid.size;
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < count; ++i) {
      const double fine = 2 * rough_log(spacings[i]);
      const double spared = fine > most_spared && most_spared < 0 ? fine : most_spared;
      depth[i] = spacings[i] > 0 ? own + shares[i] + spared : 0.0;
    }
  });
  Buffer<double> shortfalls(grid.stride);
  ProductIntegrator integrator(*term.kernel, real_, demand.levels_off);
  for (const Panel& panel : grid.panels) {
    check_interrupt();
    find_shortfalls(panel, outline, {grid.nodes.view(), grid.size, grid.stride, grid.real},
                    depths.data(), shortfalls.data());
    const auto coupling = [&](int node) {
      return term.between(grid.channel_of(node), panel.channel, grid.channels());
    };
    Corrections near{panel.first, padded(panel.order), {}, SplitArray()};
    int total = 0;
    int most = 0;
    for (int i = 0; i < grid.size; ++i) {
      if (!(shortfalls[i] > 0) || (grid.channels() > 1 && coupling(i) == 0)) continue;
      // The kink of a higher harmonic is sharper, hence the margin.
      const int harmonics = demand.harmonics(shortfalls[i] - demand.depth + 2, diagonal_falls[i]);
      near.rows.push_back({i, harmonics});
      total += spread_.covering(harmonics).count;
      harmonics_used_[i / lane_count] = std::max(harmonics_used_[i / lane_count], harmonics);
      most = std::max(most, harmonics);
    }
    if (near.rows.empty()) continue;
    near.entries = SplitArray::unset(static_cast<std::size_t>(total) * near.width);
    SplitView<double> target = near.entries.view();
    integrator.set_panel(panel);
    for (const NearRow& row : near.rows) {
      const Degrees degrees = spread_.covering(row.harmonics);
      integrator.correct(grid.nodes[row.node], depths[row.node], shortfalls[row.node], degrees,
                         target);
      const double factor = coupling(row.node);
      for (int k = 0; factor != 1 && k < degrees.count * near.width; ++k) {
        target.re[k] *= factor;
        if (!real_) target.im[k] *= factor;
      }
      target = target + degrees.count * near.width;
    }
    for (int i = panel.first; i < panel.first + near.width; ++i) {
      harmonics_used_[i / lane_count] = std::max(harmonics_used_[i / lane_count], most);
    }
    block.corrections.push_back(std::move(near));
  }
}

KernelMatrix::KernelMatrix(const std::vector<Term>& terms, const Grid& grid,
                           const std::vector<Basis>& bases, const Demand& demand)
    : groups_(padded(grid.size) / lane_count),
      real_(grid.real),
      spread_(bases),
      harmonics_used_(grid.stride / lane_count, 0) {
  blocks_.reserve(terms.size());
  for (const Term& term : terms) {
    if (real_) {
      add_term<Lanes>(term, grid, bases[0], demand);
    } else {
      add_term<ComplexLanes>(term, grid, bases[0], demand);
    }
  }
}

std::size_t KernelMatrix::bytes() const {
  std::size_t entries = 0;
  for (const Block& block : blocks_) {
    entries += block.values.size() + block.steps.size();
    for (const Corrections& near : block.corrections) entries += near.entries.size();
  }
  return entries * sizeof(Complex);
}

template <class Entry>
void KernelMatrix::accumulate(const Block& block, const Layout& layout, SplitView<const double> x,
                              SplitView<double> y, SplitView<double> scratch) const {
  const int structures = static_cast<int>(spread_.offsets.size());
  const auto takes_part = [&](int s) { return block.weights.empty() || block.weights[s] != 0; };
  SplitView<const double> row = block.values.view();
  for (int group = 0, start = 0; group < groups_; start += ++group) {
    const int* harmonics = &block.harmonics[start];
    const int length = (group + 1) * tile;
    if (block.steps.size() > 0) {
      SplitView<const double> values = row + start * tile;
      const SplitView<const double> steps = block.steps.view() + start * tile;
      apply_tiles<Entry, true>(0, group, values, steps, x, y, scratch);
      for (int n = 1, from = 0; n < harmonics[group]; ++n, values = scratch) {
        while (harmonics[from] <= n) ++from;
        const int base = layout.spans[n].base;
        apply_tiles<Entry, false>(from, group, values, steps, x + base, y + base, scratch);
      }
      continue;
    }
    for (int n = 0, from = 0; n < harmonics[group]; ++n) {
      while (harmonics[from] <= n) ++from;
      for (int s = 0; s < structures; ++s) {
        if (!takes_part(s)) continue;
        const int base = s * layout.size + layout.spans[n].base;
        apply_tiles<Entry, true>(from, group, row + spread_.place(s, n) * length, row, x + base,
                                 y + base, scratch);
      }
    }
    row = row + spread_.covering(harmonics[group]).count * length;
  }
  for (const Corrections& near : block.corrections) {
    const int width = near.width;
    const int stride = spread_.stride * width;
    SplitView<const double> entries = near.entries.view();
    for (const NearRow near_row : near.rows) {
      for (int s = 0; s < structures; ++s) {
        SplitView<const double> own = entries + spread_.offsets[s] * width;
        for (int n = 0; n < near_row.harmonics; ++n, own = own + stride) {
          const int base = s * layout.size + layout.spans[n].base;
          const SplitView<const double> inner = x + (base + near.first);
          ComplexLanes sum{};
          for (int j = 0; j < width; j += lane_count)
            sum.add_product(own.get<Entry>(j), inner.lanes(j));
          y.set(base + near_row.node, y[base + near_row.node] + parts(total(sum)));
        }
      }
      entries = entries + spread_.covering(near_row.harmonics).count * width;
    }
  }
}

void KernelMatrix::apply(const Layout& layout, SplitView<const double> x,
                         SplitView<double> y) const {
  const int size = layout.size * static_cast<int>(spread_.offsets.size());
  std::fill_n(y.re, size, 0.0);
  std::fill_n(y.im, size, 0.0);
  SplitArray scratch = SplitArray::unset(groups_ * tile);
  SplitArray weighted;
  for (const Block& block : blocks_) {
    const bool plain = block.weights.empty() && block.signs.empty();
    if (!plain) weighted = SplitArray::unset(size);
    const auto run = [&](auto entry) {
      for (int s = 0; s < static_cast<int>(block.weights.size()); ++s) {
        const Lanes weight = broadcast(block.weights[s]);
        for (int i = s * layout.size; i < (s + 1) * layout.size; i += lane_count) {
          weighted.view().set(i, x.lanes(i) * weight);
        }
      }
      for (std::size_t n = 0; n < block.signs.size(); ++n) {
        const auto [from, to, base] = layout.spans[n];
        for (int i = base + from; i < base + to; i += lane_count)
          weighted.view().set(i, x.lanes(i) * broadcast(block.signs[n]));
      }
      accumulate<decltype(entry)>(block, layout, plain ? x : weighted.view(), y, scratch.view());
    };
    if (real_) {
      vectorised([&] { run(Lanes{}); });
    } else {
      vectorised([&] { run(ComplexLanes{}); });
    }
  }
}

}  // namespace secondsheet::harmonic
