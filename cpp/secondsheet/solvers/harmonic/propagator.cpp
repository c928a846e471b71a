#include "secondsheet/solvers/harmonic/propagator.hpp"

#include <algorithm>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::harmonic {
namespace {

// The leading terms, and then the ratios.
SplitArray expand(const PropagatorPole& pole, Complex share, const Grid& grid) {
  SplitArray terms = SplitArray::unset(2 * static_cast<std::size_t>(grid.stride));
  vectorised([&] {
    const int stride = grid.stride;
    const SplitView<double> target = terms.view();
    const SplitView<const double> nodes = grid.nodes.view();
    Parts<double> centre = parts(share), mass = parts(pole.mass), residue = parts(pole.residue);
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < stride; ++i) {
      Expansion expansion = expand_pole(centre, nodes[i], mass);
      target.set(i, expansion.leading * residue);
      target.set(stride + i, expansion.ratio);
    }
  });
  return terms;
}

void add_pair(const SplitArray& first, const SplitArray& second, const Grid& grid,
              PropagatorSeries& series) {
  series.pairs.push_back(SplitArray::unset(3 * static_cast<std::size_t>(grid.stride)));
  vectorised([&] {
    const int stride = grid.stride;
    const SplitView<double> target = series.pairs.back().view();
    const SplitView<const double> one = first.view();
    const SplitView<const double> two = second.view();
    const SplitView<const double> weights = grid.weights.view();
    double* const sizes = series.sizes.data();
    double* const ratios = series.ratios.data();
    SECONDSHEET_INDEPENDENT
    for (int i = 0; i < stride; ++i) {
      Parts<double> w1 = one[stride + i];
      Parts<double> w2 = two[stride + i];
      Parts<double> term = weights[i] * one[i] * two[i] * reciprocal(Parts<double>{1, 0} + w1 * w2);
      target.set(i, term);
      target.set(stride + i, w1 * -1.0);
      target.set(2 * stride + i, w2);
      sizes[i] += std::sqrt(term.re * term.re + term.im * term.im);
      const double norm1 = w1.re * w1.re + w1.im * w1.im;
      const double norm2 = w2.re * w2.re + w2.im * w2.im;
      const double norm = norm1 > norm2 ? norm1 : norm2;
      ratios[i] = ratios[i] > norm ? ratios[i] : norm;
    }
  });
}

// The coefficients of U_k at one group of lanes, for k = 0, step, ... below `terms`. With a step of
// 2 the odd ones cancel in the sum over the pairs.
void sum_series(const PropagatorSeries& series, int node, int terms, int step,
                SplitView<double> coefficients) {
  for (int k = 0; k < terms; k += step) coefficients.set(k * lane_count, ComplexLanes{});
  for (const SplitArray& pair : series.pairs) {
    ComplexLanes sum = pair.view().lanes(node);
    ComplexLanes w1 = pair.view().lanes(series.stride + node);
    ComplexLanes w2 = pair.view().lanes(2 * series.stride + node);
    ComplexLanes added = sum * w2;
    if (step == 2) {
      added = added * (w1 + w2);
      w1 = w1 * w1;
      w2 = w2 * w2;
    }
    for (int k = 0; k < terms; k += step) {
      coefficients.set(k * lane_count, coefficients.lanes(k * lane_count) + sum);
      ComplexLanes next = added;
      next.add_product(sum, w1);
      sum = next;
      added = added * w2;
    }
  }
}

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

PropagatorSeries::PropagatorSeries(const Model& model, const Kinematics& kinematics,
                                   const Grid& grid)
    : stride(grid.stride), sizes(stride, 0.0), ratios(stride, 0.0) {
  std::array<std::vector<SplitArray>, 2> poles;
  for (int particle = 0; particle < (kinematics.even ? 1 : 2); ++particle) {
    for (const PropagatorPole& pole : model.propagators[particle]) {
      poles[particle].push_back(expand(pole, kinematics.share[particle], grid));
    }
  }
  for (const SplitArray& first : poles[0]) {
    check_interrupt();
    for (const SplitArray& second : poles[kinematics.even ? 0 : 1]) {
      add_pair(first, second, grid, *this);
    }
  }
}

TwoBodyPropagator::TwoBodyPropagator(const PropagatorSeries& series, const Basis& basis,
                                     const Layout& layout)
    : layout_(layout), scales_(layout.size) {
  std::size_t entries = 0;
  for (const int kept : layout.kept) entries += entries_of(kept);
  matrix_ = SplitArray::unset(entries);
  const double* products = basis.degree(0) > 0 ? basis.triple_products().data() : nullptr;
  SplitArray coefficients = SplitArray::unset((2 * basis.top_degree() + 1) * lane_count);
  vectorised([&] {
    SplitView<double> entry = matrix_.view();
    for (int i = 0; i < series.stride; i += lane_count) {
      const int kept = layout.kept[i / lane_count];
      sum_series(series, i, 2 * basis.degree(kept - 1) + 1, basis.step, coefficients.view());
      if (products == nullptr) {
        sum_diagonals(basis, kept, coefficients.view(), entry);
      } else {
        sum_products(basis, kept, products, coefficients.view(), entry);
      }
      entry = entry + entries_of(kept);

      Lanes scale;
      Lanes growth;
      for (int lane = 0; lane < lane_count; ++lane) {
        scale[lane] = std::sqrt(series.sizes[i + lane]);
        growth[lane] = std::sqrt(std::max(1.0, series.ratios[i + lane]));
      }
      for (int n = 0; n < basis.degree(0); ++n) scale = scale * growth;
      if (basis.step == 2) growth = growth * growth;
      for (int n = 0; n < kept; ++n, scale = scale * growth)
        store(&scales_[layout.spans[n].base + i], scale);
    }
  });
}

void TwoBodyPropagator::apply(SplitView<const double> x, SplitView<double> y) const {
  vectorised([&] {
    const Layout::Span* spans = layout_.spans.data();
    SplitView<const double> entry = matrix_.view();
    for (int i = 0; i < spans[0].to; i += lane_count) {
      const int kept = layout_.kept[i / lane_count];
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

}  // namespace secondsheet::harmonic
