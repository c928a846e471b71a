#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"

#include <algorithm>

#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/numerics/flush_to_zero.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/product_integration.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr int tile = lane_count * lane_count;
constexpr int tiles_in_cache = 32;  // with their steps, they take 16 kB

Lanes squared(const Lanes& x) { return x * x; }
Lanes squared(const ComplexLanes& z) { return z.re * z.re + z.im * z.im; }

// One harmonic of the tiles `from` to `last` of the row `group`: each entry serves (i, j) and (j,
// i). Unless it is the first, it is the previous one times the steps, and is kept in `next`.
template <class Entry, bool First>
void apply_tiles(int from, int last, int group, SplitView<const double> previous,
                 SplitView<const double> steps, SplitView<const double> x, SplitView<double> y,
                 SplitView<double> next) {
  ComplexLanes sums[lane_count] = {};
  const SplitView<const double> own = x + group * lane_count;
  for (int column = from; column <= last; ++column) {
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

void clear(SplitView<double> entries, int count, bool real) {
  std::fill_n(entries.re, count, 0.0);
  if (!real) std::fill_n(entries.im, count, 0.0);
}

// Structures that have the same degrees and the same weight in every term share their tables.
Spread places_in_sum(const std::vector<const Term*>& terms, const Spread& degrees) {
  Spread places = degrees;
  places.stride = 0;
  for (int s = 0; s < static_cast<int>(degrees.offsets.size()); ++s) {
    const auto is_alike = [&](int other) {
      return degrees.offsets[other] == degrees.offsets[s] &&
             std::all_of(terms.begin(), terms.end(),
                         [&](const Term* term) { return term->on(other) == term->on(s); });
    };
    int first = 0;
    while (!is_alike(first)) ++first;
    places.offsets[s] = first < s ? places.offsets[first] : places.stride++;
  }
  places.widest = places.stride - 1;
  return places;
}

// The first and the last tile of a row that any term couples to it.
std::array<int, 2> coupled_columns(const std::vector<const Term*>& terms, const Grid& grid,
                                   int group) {
  const int own = grid.channel_of(group * lane_count);
  std::array<int, 2> columns{group + 1, -1};
  for (int channel = 0; channel <= own; ++channel) {
    const auto couples = [&](const Term* term) {
      return term->between(own, channel, grid.channels()) != 0;
    };
    if (std::none_of(terms.begin(), terms.end(), couples)) continue;
    columns = {std::min(columns[0], grid.start_of(channel) / lane_count),
               std::min(grid.ends[channel] / lane_count - 1, group)};
  }
  return columns;
}

}  // namespace

int KernelMatrix::tables_for(const Equation& equation, int step) {
  const int structures = static_cast<int>(equation.structures.size());
  const auto count = static_cast<int>(
      std::count_if(equation.terms.begin(), equation.terms.end(),
                    [structures](const Term& term) { return is_tabulated(term, structures); }));
  return (structures == 1 ? count
          : count > 1     ? structures
                          : step) +
         (step + 1) * static_cast<int>(equation.derivatives.size());
}

// Adds `factor` times one term's tables, by degree and each of this `length`, to those of a sum.
template <class Entry>
void KernelMatrix::add_to_sum(const Block& block, const Term& term, double factor, int harmonics,
                              int length, SplitView<const double> own,
                              SplitView<double> sum) const {
  for (int s = 0, next = 0; s < static_cast<int>(spread_.offsets.size()); ++s) {
    if (block.places.offsets[s] != next) continue;
    ++next;
    const Lanes weight = broadcast(factor * term.on(s));
    for (int n = 0; weight[0] != 0 && n < harmonics; ++n) {
      const SplitView<const double> source = own + spread_.place(s, n) * length;
      const SplitView<double> target = sum + block.places.place(s, n) * length;
      for (int i = 0; i < length; i += lane_count)
        target.set(i, target.get<Entry>(i) + source.get<Entry>(i) * weight);
    }
  }
}

template <class Entry>
void KernelMatrix::add_block(const Terms& terms, const Grid& grid, const Basis& basis,
                             const Demand& demand) {
  const Term& term = *terms[0];
  const bool summed = terms.size() > 1;
  Outline outline = term.kernel->outline();
  for (const Term* other : terms) {
    const bool simple = outline.simple && other->kernel->outline().simple;
    if (summed) outline.include(other->kernel->outline());
    outline.simple = simple;
  }
  const int tiles = groups_ * (groups_ + 1) / 2;
  Block& block = blocks_.emplace_back(summed ? places_in_sum(terms, spread_) : spread_);
  block.values = SplitArray::unset(tiles * tile);
  block.steps = SplitArray::unset(tiles * tile);
  if (!summed) block.weights = term.structures;
  block.columns.reserve(groups_);
  for (int group = 0; group < groups_; ++group)
    block.columns.push_back(coupled_columns(terms, grid, group));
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
  const auto harmonics_of = [&](int group) {
    return tabulated ? block.harmonics[group * (group + 3) / 2] : 1;
  };
  if (tabulated) {
    std::size_t entries = 0;
    for (int group = 0; group < groups_; ++group)
      entries += (group + 1) * tile * block.places.covering(harmonics_of(group)).count;
    block.values = SplitArray::unset(entries);
    block.steps = SplitArray();
  }
  SplitArray apart =
      SplitArray::unset(summed ? groups_ * tile * spread_.covering(basis.size).count : 0);
  const Term plain{};
  SplitView<double> row = block.values.view();
  for (int group = 0; group < groups_; ++group) {
    const int harmonics = harmonics_of(group);
    const Degrees degrees = spread_.covering(harmonics);
    const int length = (group + 1) * tile;
    const int entries = block.places.covering(harmonics).count * length;
    const SplitView<double> own = summed ? apart.view() : row;
    if (summed) clear(row, entries, real_);
    for (const Term* one : terms) {
      if (tabulated) {
        check_interrupt();
        one->kernel->harmonics(pairs_of(group), degrees, demand.depth, own);
      }
      vectorised([&] {
        // In a sum, the coupling of a single channel goes with the weights.
        const bool later = summed && grid.channels() == 1;
        for (int n = 0; n < degrees.count; ++n)
          finish_row<Entry>(later ? plain : *one, grid, group, own + n * length);
        if (summed)
          add_to_sum<Entry>(block, *one, later ? one->between(0, 0, 1) : 1, harmonics, length, own,
                            row);
      });
    }
    row = row + entries;
  }
  add_corrections<Entry>(terms, grid, demand, diagonal_falls, block);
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

// A simple pole's kink that is left to the panel's own rule costs (dr/r)² of the node's share,
// taken as at least e^-4, and more at higher l, where the kernel is more peaked.
Buffer<double> KernelMatrix::depths_for(const Outline& outline, const Grid& grid,
                                        const Demand& demand) const {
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
  return depths;
}

template <class Entry>
void KernelMatrix::add_corrections(const Terms& terms, const Grid& grid, const Demand& demand,
                                   const Buffer<double>& diagonal_falls, Block& block) {
  struct Part {
    const Term& term;
    Buffer<double> depths;
    Buffer<double> shortfalls;
    ProductIntegrator integrator;
  };
  std::vector<Part> parts;
  parts.reserve(terms.size());
  for (const Term* term : terms) {
    parts.push_back({*term,
                     depths_for(term->kernel->outline(), grid, demand),
                     Buffer<double>(grid.stride),
                     {*term->kernel, real_, demand.levels_off}});
  }
  const bool summed = terms.size() > 1;
  SplitArray apart =
      SplitArray::unset(summed ? spread_.covering(demand.available).count * max_panel_order : 0);
  for (const Panel& panel : grid.panels) {
    check_interrupt();
    for (Part& part : parts) {
      find_shortfalls(panel, part.term.kernel->outline(),
                      {grid.nodes.view(), grid.size, grid.stride, grid.real}, part.depths.data(),
                      part.shortfalls.data());
    }
    const auto coupling = [&](const Part& part, int node) {
      return part.term.between(grid.channel_of(node), panel.channel, grid.channels());
    };
    Corrections near{panel.first, padded(panel.order), {}, SplitArray()};
    const auto falls = demand.falls.begin() + panel.first;
    const double most_fall = *std::max_element(falls, falls + panel.order);
    int total = 0;
    int most = 0;
    for (int i = 0; i < grid.size; ++i) {
      double shortfall = 0;
      for (const Part& part : parts) {
        if (part.shortfalls[i] > shortfall && coupling(part, i) != 0)
          shortfall = part.shortfalls[i];
      }
      if (shortfall == 0) continue;
      // The kink of a higher harmonic is sharper, hence the margin.
      int harmonics = demand.harmonics(shortfall - demand.depth + 2, diagonal_falls[i]);
      // Where G grows with n on a part of the panel, a polynomial is of no use on the rest.
      const double growth = most_fall / std::max(demand.falls[i], 1.0);
      if (growth > 1.1)
        harmonics = std::min<double>(harmonics, 1 + demand.depth / std::log(growth));
      near.rows.push_back({i, harmonics});
      total += block.places.covering(harmonics).count;
      harmonics_used_[i / lane_count] = std::max(harmonics_used_[i / lane_count], harmonics);
      most = std::max(most, harmonics);
    }
    if (near.rows.empty()) continue;
    near.entries = SplitArray::unset(static_cast<std::size_t>(total) * near.width);
    if (summed) clear(near.entries.view(), total * near.width, real_);
    for (Part& part : parts) {
      part.integrator.set_panel(panel);
      SplitView<double> next = near.entries.view();
      for (const auto [node, harmonics] : near.rows) {
        const SplitView<double> target = next;
        next = next + block.places.covering(harmonics).count * near.width;
        const double factor = coupling(part, node);
        if (!(part.shortfalls[node] > 0) || factor == 0) continue;
        const Degrees degrees = spread_.covering(harmonics);
        part.integrator.correct(grid.nodes[node], part.depths[node], part.shortfalls[node], degrees,
                                summed ? apart.view() : target);
        if (summed) {
          vectorised([&, count = harmonics] {
            add_to_sum<Entry>(block, part.term, factor, count, near.width, apart.view(), target);
          });
        }
        for (int k = 0; !summed && factor != 1 && k < degrees.count * near.width; ++k) {
          target.re[k] *= factor;
          if (!real_) target.im[k] *= factor;
        }
      }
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
  const auto add = [&](const Terms& own) {
    if (real_) return add_block<Lanes>(own, grid, bases[0], demand);
    add_block<ComplexLanes>(own, grid, bases[0], demand);
  };
  blocks_.reserve(terms.size());
  Terms tabulated;
  for (const Term& term : terms) {
    if (is_tabulated(term, bases.size()) && !term.crossed) {
      tabulated.push_back(&term);
    } else {
      add({&term});
    }
  }
  if (!tabulated.empty()) add(tabulated);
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
  const Spread& places = block.places;
  const auto takes_part = [&](int s) { return block.weights.empty() || block.weights[s] != 0; };
  SplitView<const double> row = block.values.view();
  for (int group = 0, start = 0; group < groups_; start += ++group) {
    const int* harmonics = &block.harmonics[start];
    const int length = (group + 1) * tile;
    const int first = block.columns[group][0];
    const int last = block.columns[group][1];
    const int count = first <= last ? harmonics[last] : 0;
    if (block.steps.size() > 0) {
      const SplitView<const double> steps = block.steps.view() + start * tile;
      for (int begin = first; begin <= last; begin += tiles_in_cache) {
        const int end = std::min(begin + tiles_in_cache - 1, last);
        SplitView<const double> values = row + start * tile;
        apply_tiles<Entry, true>(begin, end, group, values, steps, x, y, scratch);
        for (int n = 1, from = begin; n < harmonics[end]; ++n, values = scratch) {
          while (harmonics[from] <= n) ++from;
          const int base = layout.spans[n].base;
          apply_tiles<Entry, false>(from, end, group, values, steps, x + base, y + base, scratch);
        }
      }
      continue;
    }
    for (int n = 0, from = first; n < count; ++n) {
      while (harmonics[from] <= n) ++from;
      for (int s = 0; s < structures; ++s) {
        if (!takes_part(s)) continue;
        const int base = s * layout.size + layout.spans[n].base;
        apply_tiles<Entry, true>(from, last, group, row + places.place(s, n) * length, row,
                                 x + base, y + base, scratch);
      }
    }
    row = row + places.covering(harmonics[group]).count * length;
  }
  for (const Corrections& near : block.corrections) {
    const int width = near.width;
    const int stride = places.stride * width;
    SplitView<const double> entries = near.entries.view();
    for (const NearRow near_row : near.rows) {
      for (int s = 0; s < structures; ++s) {
        SplitView<const double> own = entries + places.offsets[s] * width;
        for (int n = 0; n < near_row.harmonics; ++n, own = own + stride) {
          const int base = s * layout.size + layout.spans[n].base;
          const SplitView<const double> inner = x + (base + near.first);
          ComplexLanes sum{};
          for (int j = 0; j < width; j += lane_count)
            sum.add_product(own.get<Entry>(j), inner.lanes(j));
          y.set(base + near_row.node, y[base + near_row.node] + parts(total(sum)));
        }
      }
      entries = entries + places.covering(near_row.harmonics).count * width;
    }
  }
}

void KernelMatrix::apply(const Layout& layout, SplitView<const double> x,
                         SplitView<double> y) const {
  const int size = layout.size * static_cast<int>(spread_.offsets.size());
  [[maybe_unused]] const FlushToZero flush;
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
