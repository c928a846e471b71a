// The matrix G, which is diagonal in r and mixes the harmonics and the structures.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/harmonic/grid.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"
#include "secondsheet/solvers/harmonic/numerator.hpp"

namespace secondsheet::harmonic {

/// r³ dr ∫ dz √(1 - z²) φ_nl φ_n'l D₁D₂ for one basis, from the moments of each channel.
class Denominators {
 public:
  Denominators(const std::vector<Moments>& moments, const Grid& grid, const Basis& basis,
               const Layout& layout);

  void apply(const Layout& layout, SplitView<const double> x, SplitView<double> y) const;

 private:
  SplitArray matrix_;  ///< [group of lanes][n][n' ≤ n][lane]
};

/// r³ dr G_an,bn'(r): the numerator first, on a basis wide enough to be exact, and then D₁D₂.
class TwoBodyPropagator {
 public:
  /// `grid` and `layout` must outlive it.
  TwoBodyPropagator(const std::vector<Monomial>& numerator, const std::vector<Moments>& moments,
                    const Grid& grid, const std::vector<Basis>& bases, const Layout& layout);

  /// y = r³ dr G x. Each structure takes `layout.size` entries.
  void apply(SplitView<const double> x, SplitView<double> y) const;

  /// Factors s_an(r) such that the matrix is at most about s_an s_bn' in size; 0 at padding.
  [[nodiscard]] Buffer<double> scales(const std::vector<Moments>& moments,
                                      const std::vector<Basis>& bases) const;

 private:
  const Grid& grid_;
  const Layout& layout_;
  std::optional<Numerator> numerator_;
  std::vector<Denominators> denominators_;
  std::vector<int> own_;  ///< the denominators of each structure
};

}  // namespace secondsheet::harmonic
