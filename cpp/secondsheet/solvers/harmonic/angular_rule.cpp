#include "secondsheet/solvers/harmonic/angular_rule.hpp"

#include "secondsheet/numerics/matrix_product.hpp"

namespace secondsheet::harmonic {

Complex weight_of_pole(Complex w, int order) {
  const bool crossed = std::norm(w) > 1;
  const Complex power = std::pow(crossed ? 1.0 / w : w, 2 * order + 2);
  return pi * (1.0 / w - w) * (crossed ? -1.0 : power) / (1.0 - power);
}

AngularRule::AngularRule(const Components& components, int order, bool folded)
    : components_(components),
      size_(folded ? order / 2 : order),
      synthesis_(static_cast<std::size_t>(size_) * components.count),
      analysis_(synthesis_.size()) {
  for (int k = 0; k < size_; ++k) {
    const double angle = chebyshev_angle(k, order);
    const double weight = (folded ? 2 : 1) * pi / (order + 1) * std::pow(std::sin(angle), 2);
    int component = 0;
    for (const Basis& basis : components.bases) {
      for (const double value : basis.values(std::cos(angle))) {
        synthesis_[k * components.count + component] = value;
        analysis_[component++ * size_ + k] = weight * value;
      }
    }
  }
}

SplitArray AngularRule::values_of(const SplitArray& harmonics) const {
  const int stride = static_cast<int>(harmonics.size()) / components_.count;
  SplitArray values(components_.bases.size() * size_ * stride);
  for (int s = 0; s < static_cast<int>(components_.bases.size()); ++s) {
    const int start = components_.starts[s];
    const SplitView<const double> from = harmonics.view() + start * stride;
    const SplitView<double> to = values.view() + s * size_ * stride;
    for (const auto& [source, target] : {std::pair{from.re, to.re}, std::pair{from.im, to.im}}) {
      add_matrix_product(size_, components_.bases[s].size, stride,
                         {&synthesis_[start], components_.count}, {source, stride},
                         {target, stride});
    }
  }
  return values;
}

SplitArray AngularRule::harmonics_of(const SplitArray& values) const {
  const int structures = static_cast<int>(components_.bases.size());
  const int stride = static_cast<int>(values.size()) / (structures * size_);
  SplitArray harmonics(static_cast<std::size_t>(components_.count) * stride);
  for (int s = 0; s < structures; ++s) {
    const int start = components_.starts[s];
    const SplitView<const double> from = values.view() + s * size_ * stride;
    const SplitView<double> to = harmonics.view() + start * stride;
    for (const auto& [source, target] : {std::pair{from.re, to.re}, std::pair{from.im, to.im}}) {
      add_matrix_product(components_.bases[s].size, size_, stride,
                         {&analysis_[start * size_], size_}, {source, stride}, {target, stride});
    }
  }
  return harmonics;
}

}  // namespace secondsheet::harmonic
