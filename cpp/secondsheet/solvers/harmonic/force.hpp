// The whole kernel of an equation on one grid: its exchanges, and its separable terms.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "secondsheet/solvers/harmonic/derivative.hpp"
#include "secondsheet/solvers/harmonic/kernel_row.hpp"

namespace secondsheet::harmonic {

/// T = source_norm · c · (1 - cKG₀)⁻¹ source.
inline constexpr double source_norm = 4 * pi * pi * pi;

/// Where an amplitude has its values: a `Layout` for each structure, and then entries that belong
/// to no radial node.
struct Space {
  const Grid& grid;
  const std::vector<Basis>& bases;
  const Layout& layout;
  const std::vector<double>& factors;  ///< of each harmonic: 2/(n + 1), times any fading
  int size;

  /// Calls `visit(harmonic, node, index)` for every entry that has a node. The harmonics are
  /// numbered through all structures.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (int s = 0, n = 0; s < static_cast<int>(bases.size()); ++s) {
      for (const Layout::Span span : layout.spans) {
        for (int i = span.from; i < span.to; ++i) visit(n, i, s * layout.size + span.base + i);
        ++n;
      }
    }
  }
};

/// Whether every harmonic must be kept at every node.
bool needs_full_layout(const Equation& equation);

class Force {
 public:
  /// Gives the kernel of one of the equation's `derivatives`, on these bases.
  using Fill = std::function<std::shared_ptr<const KernelMatrix>(int, const std::vector<Basis>&)>;

  /// `plain` is the kernel of the equation's `terms`, and `scale` the radius beyond which all falls
  /// as a power. The equation and the space must outlive it.
  Force(const Equation& equation, const Space& space, std::shared_ptr<const KernelMatrix> plain,
        const Fill& fill, double scale);

  /// Sets y to the exchanges times χ, without the space's factors.
  void convolve(const SplitArray& weighed, SplitArray& y) const;

  /// The separable terms times χ, but for bare poles that are states of their own.
  [[nodiscard]] SplitArray separable_image(const SplitArray& weighed) const;

  /// The kernel with one leg in an external state, at the nodes. `row` is that of its plain terms.
  [[nodiscard]] SplitArray source(const External& external, const KernelRow& row,
                                  double depth) const;

  [[nodiscard]] const std::vector<Derivative>& derivatives() const { return derivatives_; }

  /// The v of each separable term.
  [[nodiscard]] const std::vector<SplitArray>& form_factors() const { return form_factors_; }

  /// The factor on v v of a separable term; 0 if it is a state of its own.
  [[nodiscard]] Complex weight_of(const Separable& term) const;

 private:
  const Equation& equation_;
  const Space& space_;
  std::shared_ptr<const KernelMatrix> plain_;
  std::vector<Derivative> derivatives_;
  std::vector<SplitArray> form_factors_;
};

}  // namespace secondsheet::harmonic
