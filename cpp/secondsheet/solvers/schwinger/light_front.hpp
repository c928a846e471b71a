// The valence wave function ψ(x, k⊥) = ∫ da H exp(-a(k⊥² + s)), and its integrals.
#pragma once

#include "secondsheet/solvers/schwinger/weight.hpp"

namespace secondsheet::schwinger {

/// All values have the weight's own norm. Each comes with the same sum over moduli.
class LightFront {
 public:
  using Value = std::array<double, 2>;

  LightFront(const State& state, const Weight& weight, const Needs& needs, double depth);

  [[nodiscard]] Value wave_function(double x, double k) const;
  /// ∫ d²k⊥ ψ / π.
  [[nodiscard]] Value amplitude(double x) const;
  /// ∫ d²k⊥ x(1 - x) ψ² / 16π³, and the same over x.
  [[nodiscard]] Value longitudinal(double x) const;
  [[nodiscard]] Value transverse(double k) const;
  [[nodiscard]] Value at_equal_times(double k) const;

  /// The integral over x of one of these.
  [[nodiscard]] Value integral(Value (LightFront::*function)(double) const) const;

 private:
  /// H da at the nodes.
  [[nodiscard]] std::vector<double> sampled(double x) const;
  [[nodiscard]] Value laplace(const std::vector<double>& samples, double exponent, int power) const;

  const State& state_;
  const Weight& weight_;
  double step_;
  std::vector<double> nodes_;
  std::vector<Stencil> stencils_;
  std::vector<std::vector<double>> on_grid_;  // `sampled` at the grid's nodes in x
};

}  // namespace secondsheet::schwinger
