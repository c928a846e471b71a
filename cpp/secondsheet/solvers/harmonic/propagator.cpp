#include "secondsheet/solvers/harmonic/propagator.hpp"

#include <algorithm>

#include "secondsheet/numerics/flush_to_zero.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::harmonic {
namespace {

// For l = 0 every triple product is 1, so an entry is the one diagonally before it and a term for
// each degree by which the step raises n.
void sum_diagonals(const Basis& basis, int harmonics, SplitView<const double> coefficients,
                   SplitView<double> entry) {
  const int step = basis.step;
  for (int row = 0; row < harmonics; ++row) {
    for (int other = 0; other <= row; ++other, entry = entry + lane_count) {
      const int top = step * (row + other) * lane_count;
      ComplexLanes sum = coefficients.lanes(top);
      if (other > 0) sum = sum + entry.lanes(-(row + 1) * lane_count);
      if (other > 0 && step == 2) sum = sum + coefficients.lanes(top - 2 * lane_count);
      entry.set(0, sum);
    }
  }
}

void sum_products(const Basis& basis, int harmonics, const double* product,
                  SplitView<const double> coefficients, SplitView<double> entry) {
  for (int row = 0; row < harmonics; ++row) {
    for (int other = 0; other <= row; ++other, entry = entry + lane_count) {
      const int n = basis.degree(row);
      const int m = basis.degree(other);
      ComplexLanes sum{};
      for (int k = n - m; k <= n + m; k += 2) {
        sum.add_product(broadcast(*product++), coefficients.lanes(k * lane_count));
      }
      entry.set(0, sum);
    }
  }
}

int entries_of(int harmonics) { return lane_count * harmonics * (harmonics + 1) / 2; }

}  // namespace

Denominators::Denominators(const std::vector<Moments>& moments, const Grid& grid,
                           const Basis& basis, const Layout& layout) {
  check_interrupt();
  [[maybe_unused]] const FlushToZero flush;
  std::size_t entries = 0;
  for (const int kept : layout.kept) entries += entries_of(kept);
  matrix_ = SplitArray::unset(entries);
  const double* products = basis.degree(0) > 0 ? basis.triple_products().data() : nullptr;
  SplitArray coefficients = SplitArray::unset((2 * basis.top_degree() + 1) * lane_count);
  vectorised([&] {
    SplitView<double> entry = matrix_.view();
    for (int i = 0; i < grid.stride; i += lane_count) {
      const int kept = layout.kept[i / lane_count];
      const int channel = grid.channel_of(i);
      moments[channel].sum(i - grid.start_of(channel), 2 * basis.degree(kept - 1) + 1, basis.step,
                           coefficients.view());
      if (products == nullptr) {
        sum_diagonals(basis, kept, coefficients.view(), entry);
      } else {
        sum_products(basis, kept, products, coefficients.view(), entry);
      }
      entry = entry + entries_of(kept);
    }
  });
}

void Denominators::apply(const Layout& layout, SplitView<const double> x,
                         SplitView<double> y) const {
  vectorised([&] {
    const Layout::Span* spans = layout.spans.data();
    SplitView<const double> entry = matrix_.view();
    for (int i = 0; i < spans[0].to; i += lane_count) {
      const int kept = layout.kept[i / lane_count];
      const SplitView<const double> source = x + i;
      const SplitView<double> target = y + i;
      for (int row = 0; row < kept; ++row, entry = entry + lane_count) {
        ComplexLanes own = source.lanes(spans[row].base);
        ComplexLanes sum{};
        for (int other = 0; other < row; ++other, entry = entry + lane_count) {
          const int at = spans[other].base;
          ComplexLanes value = entry.lanes(0);
          sum = sum + value * source.lanes(at);
          ComplexLanes mirrored = target.lanes(at);
          mirrored.add_product(value, own);
          target.set(at, mirrored);
        }
        target.set(spans[row].base, sum + entry.lanes(0) * own);
      }
    }
  });
}

TwoBodyPropagator::TwoBodyPropagator(const std::vector<Monomial>& numerator,
                                     const std::vector<Moments>& moments, const Grid& grid,
                                     const std::vector<Basis>& bases, const Layout& layout)
    : grid_(grid), layout_(layout) {
  if (!numerator.empty()) numerator_.emplace(numerator, bases, layout);
  const Layout& inner = numerator_ ? numerator_->wide() : layout;
  for (const Basis& basis : bases) {
    const auto is_same = [&](const Basis& other) {
      return other.l == basis.l && other.odd == basis.odd;
    };
    const auto first = std::find_if(bases.begin(), bases.end(), is_same) - bases.begin();
    if (first < static_cast<int>(own_.size())) {
      own_.push_back(own_[first]);
      continue;
    }
    own_.push_back(static_cast<int>(denominators_.size()));
    denominators_.emplace_back(
        moments, grid, Basis{basis.l, basis.step, static_cast<int>(inner.spans.size()), basis.odd},
        inner);
  }
}

void TwoBodyPropagator::apply(SplitView<const double> x, SplitView<double> y) const {
  [[maybe_unused]] const FlushToZero flush;
  const int structures = static_cast<int>(own_.size());
  if (!numerator_) {
    for (int s = 0; s < structures; ++s) {
      denominators_[own_[s]].apply(layout_, x + s * layout_.size, y + s * layout_.size);
    }
    return;
  }
  const Layout& wide = numerator_->wide();
  const SplitArray product = numerator_->times(grid_, x);
  SplitArray image = SplitArray::unset(wide.size);
  for (int s = 0; s < structures; ++s) {
    denominators_[own_[s]].apply(wide, product.view() + s * wide.size, image.view());
    for (std::size_t n = 0; n < layout_.spans.size(); ++n) {
      const auto [from, to, base] = layout_.spans[n];
      std::copy_n(image.view().re + wide.spans[n].base + from, to - from,
                  y.re + s * layout_.size + base + from);
      std::copy_n(image.view().im + wide.spans[n].base + from, to - from,
                  y.im + s * layout_.size + base + from);
    }
  }
}

Buffer<double> TwoBodyPropagator::scales(const std::vector<Moments>& moments,
                                         const std::vector<Basis>& bases) const {
  Buffer<double> scales(bases.size() * layout_.size);
  vectorised([&] {
    for (int i = 0; i < grid_.stride; i += lane_count) {
      const int channel = grid_.channel_of(i);
      const int at = i - grid_.start_of(channel);
      Lanes size = load(&moments[channel].sizes[at]);
      Lanes growth = larger(broadcast(1.0), load(&moments[channel].ratios[at]));
      for (int lane = 0; numerator_ && lane < lane_count; ++lane) {
        size[lane] *= numerator_->size_at(modulus(grid_.nodes[i + lane]));
      }
      for (int lane = 0; lane < lane_count; ++lane) {
        size[lane] = std::sqrt(size[lane]);
        growth[lane] = std::sqrt(growth[lane]);
      }
      const Lanes step = bases[0].step == 2 ? growth * growth : growth;
      for (std::size_t s = 0; s < bases.size(); ++s) {
        Lanes scale = size;
        for (int n = 0; n < bases[s].degree(0); ++n) scale = scale * growth;
        for (int n = 0; n < layout_.kept[i / lane_count]; ++n, scale = scale * step) {
          store(&scales[s * layout_.size + layout_.spans[n].base + i], scale);
        }
      }
    }
  });
  return scales;
}

}  // namespace secondsheet::harmonic
