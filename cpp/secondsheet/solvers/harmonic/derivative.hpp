// Exchanges whose vertices hold momenta: a polynomial, a convolution, and another polynomial.
//
// At large momenta the convolutions cancel as Λ²/r². They do so only if each has all the harmonics
// that the first polynomial makes, at every node. So nothing is cut off in between, and the
// amplitudes must have every harmonic at every node.
#pragma once

#include <memory>
#include <vector>

#include "secondsheet/solvers/harmonic/kernel_matrix.hpp"
#include "secondsheet/solvers/harmonic/numerator.hpp"

namespace secondsheet::harmonic {

/// All that it adds to lacks the factor 2/(n + 1), as the image of a `KernelMatrix` does.
class Derivative {
 public:
  /// Those of the inner structures, for amplitudes with these `bases`.
  static std::vector<Basis> inner_bases(const DerivativeTerms& group,
                                        const std::vector<Basis>& bases);

  /// That of the convolutions, which may drop only what the kernel itself makes small.
  static Demand inner_demand(Demand demand, const std::vector<Basis>& inner);

  /// `kernel` is that of the group's terms on the `inner` bases. The vertices vanish past the
  /// radius `furthest`. `group` and `grid` must outlive it.
  Derivative(const DerivativeTerms& group, const Grid& grid, const std::vector<Basis>& bases,
             std::vector<Basis> inner, std::shared_ptr<const KernelMatrix> kernel, double furthest);

  /// Adds the kernel times χ to y.
  void add_image(SplitView<const double> weighed, SplitView<double> y) const;

  /// Adds the kernel with one leg in an external state.
  void add_source(const Equation& equation, const External& external, double depth,
                  SplitView<double> y) const;

  /// Adds each harmonic of each structure of the kernel times χ, at a channel's `radius`.
  void add_harmonics(SplitView<const double> weighed, int channel, Complex radius, double depth,
                     bool levels_off, std::vector<Complex>& harmonics) const;

 private:
  [[nodiscard]] SplitArray before(SplitView<const double> weighed) const;
  void add_after(SplitView<const double> inner, SplitView<double> y) const;

  const DerivativeTerms& group_;
  const Grid& grid_;
  std::vector<Basis> inner_;
  std::shared_ptr<const KernelMatrix> kernel_;
  Layout layout_;  ///< of an inner structure
  int harmonics_;  ///< of an outer structure
  int rows_;       ///< the harmonics of all outer structures
  std::vector<Numerator::Entry> before_;
  std::vector<Numerator::Entry> after_;  ///< with the factor 2/(n + 1) of the inner degree
  int powers_ = 1;
  SplitArray radii_;  ///< r^k as [k][node]
};

}  // namespace secondsheet::harmonic
