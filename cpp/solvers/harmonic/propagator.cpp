#include "solvers/harmonic/propagator.hpp"

#include <algorithm>

#include "numerics/simd.hpp"
#include "solvers/harmonic/expansion.hpp"

namespace secondsheet::harmonic {
namespace {

struct Series {
  SplitArray coefficients;     // of U_k(z) in r³ dr G₀, as [k][node]
  std::vector<double> size;    // of the terms of the first one
  std::vector<double> growth;  // the largest |w|, or 1
};

// The product of two series Σ w^k U_k is Σ U_k (w₁^k + w₁^(k-1) w₂ + ... + w₂^k) / (1 - w₁w₂).
void add_pair(const PropagatorPole& first, const PropagatorPole& second,
              const Kinematics& kinematics, const Grid& grid, int terms, Series& series) {
  const int stride = grid.stride;
  SplitArray scratch(3 * static_cast<std::size_t>(stride));
  const SplitView<double> leading = scratch.view();
  const SplitView<double> w1 = leading + stride;
  const SplitView<double> w2 = w1 + stride;
  const SplitView<const double> nodes = grid.nodes.view();
  const SplitView<const double> weights = grid.weights.view();
  Parts<double> residue = parts(first.residue * second.residue);
  Parts<double> share1 = parts(kinematics.share[0]), mass1 = parts(first.mass);
  Parts<double> share2 = parts(kinematics.share[1]), mass2 = parts(second.mass);
  double* const size = series.size.data();
  double* const growth = series.growth.data();
  SECONDSHEET_INDEPENDENT
  for (int i = 0; i < stride; ++i) {
    Expansion one = expand_pole(share1, nodes[i], mass1);
    Expansion two = expand_pole(share2, nodes[i], mass2);
    Parts<double> term = residue * weights[i] * one.leading * two.leading *
                         reciprocal(Parts<double>{1, 0} + one.ratio * two.ratio);
    leading.set(i, term);
    w1.set(i, one.ratio * -1.0);
    w2.set(i, two.ratio);
    size[i] += std::sqrt(term.re * term.re + term.im * term.im);
    const double norm1 = one.ratio.re * one.ratio.re + one.ratio.im * one.ratio.im;
    const double norm2 = two.ratio.re * two.ratio.re + two.ratio.im * two.ratio.im;
    const double larger = std::sqrt(norm1 > norm2 ? norm1 : norm2);
    growth[i] = growth[i] > larger ? growth[i] : larger;
  }
  const SplitView<double> coefficients = series.coefficients.view();
  for (int i = 0; i < stride; i += lane_count) {
    ComplexLanes power = leading.lanes(i);
    ComplexLanes sum = power;
    for (int at = i; at < terms * stride; at += stride) {
      coefficients.set(at, coefficients.lanes(at) + sum);
      power = power * w2.lanes(i);
      sum = sum * w1.lanes(i) + power;
    }
  }
}

}  // namespace

TwoBodyPropagator::TwoBodyPropagator(const Model& model, const Kinematics& kinematics,
                                     const Grid& grid, const Basis& basis)
    : stride_(grid.stride),
      harmonics_(basis.size),
      matrix_(static_cast<std::size_t>(stride_) * harmonics_ * (harmonics_ + 1) / 2),
      scales_(static_cast<std::size_t>(stride_) * harmonics_) {
  const int terms = 2 * basis.top_degree() + 1;
  Series series{SplitArray(static_cast<std::size_t>(terms) * stride_), std::vector<double>(stride_),
                std::vector<double>(stride_, 1.0)};
  const std::vector<double>& products = basis.triple_products();
  SplitArray column(static_cast<std::size_t>(terms) * lane_count);
  vectorised([&] {
    for (const PropagatorPole& first : model.propagators[0]) {
      for (const PropagatorPole& second : model.propagators[1]) {
        add_pair(first, second, kinematics, grid, terms, series);
      }
    }
    SplitView<double> entry = matrix_.view();
    const SplitView<double> coefficients = column.view();
    for (int i = 0; i < stride_; i += lane_count) {
      for (int k = 0; k < terms; ++k) {
        coefficients.set(k * lane_count, series.coefficients.view().lanes(k * stride_ + i));
      }
      const double* product = products.data();
      for (int row = 0; row < harmonics_; ++row) {
        for (int other = 0; other <= row; ++other, entry = entry + lane_count) {
          const int n = basis.degree(row);
          const int m = basis.degree(other);
          ComplexLanes sum{};
          for (int k = n - m; k <= n + m; k += 2) {
            sum = sum + coefficients.lanes(k * lane_count) * broadcast(*product++);
          }
          entry.set(0, sum);
        }
      }
    }
  });
  for (int i = 0; i < stride_; ++i) {
    const double growth = series.growth[i];
    double scale = std::sqrt(series.size[i]);
    for (int n = 0; n < basis.l; ++n) scale *= growth;
    for (int n = 0; n < harmonics_; ++n) {
      scales_[n * stride_ + i] = scale;
      scale *= basis.step == 2 ? growth * growth : growth;
    }
  }
}

void TwoBodyPropagator::apply(SplitView<const double> x, SplitView<double> y) const {
  vectorised([&] {
    const int stride = stride_;
    SplitView<const double> entry = matrix_.view();
    for (int i = 0; i < stride; i += lane_count) {
      for (int row = i; row < harmonics_ * stride; row += stride) {
        const ComplexLanes own = x.lanes(row);
        ComplexLanes sum{};
        for (int other = i; other < row; other += stride, entry = entry + lane_count) {
          const ComplexLanes value = entry.lanes(0);
          sum = sum + value * x.lanes(other);
          ComplexLanes mirrored = y.lanes(other);
          mirrored.add_product(value, own);
          y.set(other, mirrored);
        }
        y.set(row, sum + entry.lanes(0) * own);
        entry = entry + lane_count;
      }
    }
  });
}

}  // namespace secondsheet::harmonic
