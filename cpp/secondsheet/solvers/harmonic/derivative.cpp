#include "secondsheet/solvers/harmonic/derivative.hpp"

#include <algorithm>
#include <utility>

#include "secondsheet/numerics/flush_to_zero.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/harmonic/kernel_row.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr int vertex_degrees = 6;  // the lowest degrees that two vertices join, at any anisotropy

// y += factor x, over one harmonic. For use inside `vectorised`.
SECONDSHEET_INLINE void add_row(Complex factor, SplitView<const double> x, int count,
                                SplitView<double> y) {
  ComplexLanes lanes = broadcast(factor);
  for (int i = 0; i < count; i += lane_count) {
    ComplexLanes sum = y.lanes(i);
    sum.add_product(lanes, x.lanes(i));
    y.set(i, sum);
  }
}

}  // namespace

std::vector<Basis> Derivative::inner_bases(const DerivativeTerms& group,
                                           const std::vector<Basis>& bases) {
  std::vector<Basis> inner;
  inner.reserve(group.inner.size());
  for (const Structure structure : group.inner)
    inner.push_back({structure.l, bases[0].step, 0, structure.parity < 0});
  int size = 1;
  for (const std::vector<Monomial>* vertex : {&group.before, &group.after}) {
    for (const Monomial& term : *vertex) {
      const int top = bases[term.column].top_degree() + term.axial + term.transverse;
      size = std::max(size, (top - inner[term.row].degree(0)) / bases[0].step + 1);
    }
  }
  for (Basis& basis : inner) basis.size = size;
  return inner;
}

Demand Derivative::inner_demand(Demand demand, const std::vector<Basis>& inner) {
  demand.available = inner[0].size;
  demand.leading = 1 + vertex_degrees / inner[0].step;
  for (double& fall : demand.falls) fall = std::max(fall, 1.0);
  return demand;
}

Derivative::Derivative(const DerivativeTerms& group, const Grid& grid,
                       const std::vector<Basis>& bases, std::vector<Basis> inner,
                       std::shared_ptr<const KernelMatrix> kernel, double furthest)
    : group_(group),
      grid_(grid),
      inner_(std::move(inner)),
      kernel_(std::move(kernel)),
      layout_(Buffer<int>(grid.stride / lane_count, inner_[0].size), inner_[0].size),
      harmonics_(bases[0].size),
      rows_(static_cast<int>(bases.size()) * harmonics_),
      before_(Numerator::project(group.before, bases, inner_)),
      after_(Numerator::project(group.after, bases, inner_)) {
  for (Numerator::Entry& entry : after_) {
    entry.factor *= (bases[entry.column].degree(entry.column_index) + 1.0) /
                    (inner_[entry.row].degree(entry.row_index) + 1.0);
  }
  for (const std::vector<Numerator::Entry>* vertex : {&before_, &after_}) {
    for (const Numerator::Entry& entry : *vertex) powers_ = std::max(powers_, entry.radial + 1);
  }
  radii_.reset(static_cast<std::size_t>(powers_) * grid.stride);
  for (int i = 0; i < grid.stride; ++i) {
    Complex power = modulus(grid.nodes[i]) < furthest ? 1 : 0;
    for (int k = 0; k < powers_; ++k, power *= grid.nodes[i])
      radii_.set(k * grid.stride + i, power);
  }
}

SplitArray Derivative::before(SplitView<const double> weighed) const {
  const int stride = grid_.stride;
  SplitArray products = SplitArray::unset(static_cast<std::size_t>(powers_) * rows_ * stride);
  SplitArray inner(inner_.size() * layout_.size);
  vectorised([&] {
    for (int k = 0, at = 0; k < powers_; ++k) {
      for (int row = 0; row < rows_; ++row) {
        for (int i = 0; i < stride; i += lane_count, at += lane_count)
          products.view().set(
              at, weighed.lanes(row * stride + i) * radii_.view().lanes(k * stride + i));
      }
    }
    for (const Numerator::Entry& entry : before_) {
      const int from = entry.radial * rows_ + entry.column * harmonics_ + entry.column_index;
      add_row(entry.factor, products.view() + from * stride, stride,
              inner.view() + (entry.row * layout_.size + entry.row_index * stride));
    }
  });
  return inner;
}

// A polynomial is a symmetric matrix in the harmonics, so the entries serve in reverse too.
void Derivative::add_after(SplitView<const double> inner, SplitView<double> y) const {
  const int stride = grid_.stride;
  SplitArray sums(static_cast<std::size_t>(powers_) * rows_ * stride);
  vectorised([&] {
    for (const Numerator::Entry& entry : after_) {
      const int to = entry.radial * rows_ + entry.column * harmonics_ + entry.column_index;
      add_row(entry.factor, inner + (entry.row * layout_.size + entry.row_index * stride), stride,
              sums.view() + to * stride);
    }
    for (int k = 0, at = 0; k < powers_; ++k) {
      for (int row = 0; row < rows_; ++row) {
        for (int i = 0; i < stride; i += lane_count, at += lane_count) {
          ComplexLanes sum = y.lanes(row * stride + i);
          sum.add_product(sums.view().lanes(at), radii_.view().lanes(k * stride + i));
          y.set(row * stride + i, sum);
        }
      }
    }
  });
}

void Derivative::add_image(SplitView<const double> weighed, SplitView<double> y) const {
  [[maybe_unused]] const FlushToZero flush;
  const SplitArray inner = before(weighed);
  SplitArray image = SplitArray::unset(inner.size());
  kernel_->apply(layout_, inner.view(), image.view());
  add_after(image.view(), y);
}

void Derivative::add_source(const Equation& equation, const External& external, double depth,
                            SplitView<double> y) const {
  const OnShell& state = equation.on_shell(external);
  const std::vector<Complex> angular =
      harmonics_on_shell(inner_, state, equation.through(group_, group_.before, external));
  KernelRow row(group_.terms, grid_, inner_, external.channel, state.radius(), depth);
  const SplitView<double> entries = row.entries.view();
  for (int n = 0, at = 0; n < static_cast<int>(angular.size()); ++n) {
    for (int i = 0; i < grid_.stride; ++i, ++at) entries.set(at, entries[at] * parts(angular[n]));
  }
  add_after(entries, y);
}

void Derivative::add_harmonics(SplitView<const double> weighed, int channel, Complex radius,
                               double depth, bool levels_off,
                               std::vector<Complex>& harmonics) const {
  const SplitArray inner = before(weighed);
  const KernelRow row(group_.terms, grid_, inner_, channel, radius, depth, true, levels_off);
  std::vector<Complex> sums(inner_.size() * inner_[0].size);
  for (std::size_t at = 0; at < inner.size(); ++at)
    sums[at / grid_.stride] += joined(row.entries.view()[at] * inner.view()[at]);
  std::vector<Complex> powers{1.0};
  while (powers.size() < powers_) powers.push_back(powers.back() * radius);
  for (const Numerator::Entry& entry : after_) {
    harmonics[entry.column * harmonics_ + entry.column_index] +=
        entry.factor * powers[entry.radial] * sums[entry.row * inner_[0].size + entry.row_index];
  }
}

}  // namespace secondsheet::harmonic
